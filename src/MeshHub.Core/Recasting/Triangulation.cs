using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Cuts linear cells into triangles and tetrahedra, and keeps the mesh conforming. Faces are cut first, by a rule that
/// neighbours agree on. A solid then becomes the cone from its lowest corner over the faces that do not touch it (after
/// Dompierre, Labbé, Vallet and Camarero), or, where that would invert a piece, the cone from a new point inside it.
/// </summary>
public sealed class Triangulation
{
    // A piece with less than this share of its cell's volume counts as flat.
    private const double Flat = 1e-9;
    private readonly Mesh mesh;
    private readonly bool[] split;
    private readonly bool someSolidStays;
    private readonly DerivedCells result;
    private readonly FaceSplitter faces;
    private readonly List<int> triangles = [], quads = [];

    private Triangulation(Mesh mesh, ReadOnlySpan<bool> selected)
    {
        (this.mesh, result, faces, split) = (mesh, new(mesh), new(mesh), selected.ToArray());
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            Span<bool> own = split.AsSpan(mesh.Cells.Start(block), block.Count);
            if (block.Type.IsSimplex || block.Type.Order > 1)
                own.Clear();
            else if (block.Type.Shape == CellShape.Polyhedron)
                own.Fill(true);
            someSolidStays |= block.Type is { Dimension: 3, IsSimplex: false } && own.Contains(false);
        }
    }

    /// <summary>
    /// The edit that cuts the selected linear cells, and every polyhedron. A quad towards a solid that stays whole becomes
    /// the base of a pyramid. A face cell on a solid follows that solid, whether selected or not.
    /// </summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="selected">A flag for each cell.</param>
    public static MeshEdit Of(Mesh mesh, ReadOnlySpan<bool> selected)
    {
        var work = new Triangulation(mesh, selected);
        if (!work.split.AsSpan().Contains(true))
            return MeshEdit.None(mesh);
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            CellType type = mesh.Cells.TypeOf(cell);
            if (type == CellShape.Quad || type == CellShape.Polygon)
                work.AddFace(cell);
            else if (work.split[cell])
                work.AddSolid(cell);
            else
                work.result.Keep(cell);
        }
        return work.result.Build();
    }

    private void AddFace(int cell)
    {
        ReadOnlySpan<int> corners = mesh.Cells[cell];
        (int solid, int side) = mesh.Dimension == 3 ? SideCells.OwnerOf(mesh, cell) : (-1, -1);
        if (solid < 0 ? !split[cell] : corners.Length == 4 && StaysWhole(solid, side))
        {
            result.Keep(cell);
            return;
        }
        triangles.Clear();
        faces.Split(corners, ofSolid: solid >= 0, triangles);
        if (triangles.Count == 0)
            triangles.AddRange(corners[..3]);
        for (int k = 0; k < triangles.Count; k += 3)
            result.Add(cell, CellShape.Triangle, triangles[k], triangles[k + 1], triangles[k + 2]);
    }

    private bool StaysWhole(int solid, int side) =>
        someSolidStays && (!split[solid] || (mesh.Cells.Sides[solid][side] is >= 0 and var across && !split[across]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSolid(int cell)
    {
        SplitSides(cell);
        ReadOnlySpan<int> corners = mesh.Cells[cell];
        bool isPyramid = mesh.Cells.TypeOf(cell) == CellShape.Pyramid;
        double volume = mesh.Measure(cell);

        // A pyramid's own apex sees both halves of its base, however that is cut.
        int apex = corners[isPyramid ? 4 : faces.Lowest(corners)];
        if (quads.Contains(apex) || !Sees(mesh.Points[apex], apex, volume))
            apex = AddInnerPoint(cell, volume);
        for (int k = 0; k < triangles.Count; k += 3)
        {
            if (triangles[k] != apex && triangles[k + 1] != apex && triangles[k + 2] != apex)
                result.Add(cell, CellShape.Tetrahedron, triangles[k], triangles[k + 2], triangles[k + 1], apex);
        }
        for (int k = 0; k < quads.Count; k += 4)
            result.Add(cell, CellShape.Pyramid, quads[k], quads[k + 3], quads[k + 2], quads[k + 1], apex);
    }

    private void SplitSides(int cell)
    {
        triangles.Clear();
        quads.Clear();
        Span<int> buffer = stackalloc int[16];
        for (int side = 0; side < mesh.Cells.SideCount(cell); side++)
        {
            ReadOnlySpan<int> face = mesh.Cells.Side(cell, side, buffer);
            if (face.Length == 4 && StaysWhole(cell, side))
                quads.AddRange(face);
            else
                faces.Split(face, ofSolid: true, triangles);
        }
    }

    // Whether every piece of the cone from a position has the sign of the cell, so an inverted cell stays inverted.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Sees(Vec3 position, int apex, double volume)
    {
        ReadOnlySpan<Vec3> x = mesh.Points;
        ReadOnlySpan<int> t = CollectionsMarshal.AsSpan(triangles);
        for (; !t.IsEmpty; t = t[3..])
        {
            bool touches = t[0] == apex || t[1] == apex || t[2] == apex;
            if (!touches && !(Simplex.Volume(x[t[0]], x[t[2]], x[t[1]], position) / volume > Flat))
                return false;
        }
        return true;
    }

    private int AddInnerPoint(int cell, double volume)
    {
        ReadOnlySpan<int> corners = mesh.Cells[cell];
        Vec3 center = mesh.Center(corners);
        if (Sees(center, -1, volume))
            return result.AddPoint(center, corners);
        double[] weights = new double[corners.Length];
        if (PolyhedronKernel.Find(mesh.Points, corners, CollectionsMarshal.AsSpan(triangles), Math.Sign(volume),
            weights) is { } inner)
            return result.AddPoint(inner, corners, weights);

        // A cell that was flat or inverted has no validity to keep.
        return mesh.Quality(cell, default) <= 0 ? result.AddPoint(center, corners) : throw new MeshHubException(
            $"{mesh.Cells.TypeOf(cell)} {mesh.CellNumber(cell)} cannot be cut into tetrahedra: no inner point sees all faces");
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>How much an analysis does about the two faces of a crack in a solid.</summary>
internal enum SolidCracks
{
    /// <summary>Nothing, as suits work that keeps the cells.</summary>
    Ignored,
    /// <summary>It looks for their points, so that the host checks the result.</summary>
    Noticed,
    /// <summary>Each step on one face is made on the other too.</summary>
    Tied,
}

/// <summary>
/// Sorts the boundary, the interfaces and the lower-dimensional cells of a mesh into patches: surfaces and curves that
/// are smooth and carry one label throughout. A point has the rank of the least patch that holds it: 2 on a surface, 1 on a
/// curve, 3 inside a solid. It may slide or collapse within that patch only, and at rank 0 not at all.
/// </summary>
internal sealed partial class Features
{
    private readonly Mesh mesh;
    private readonly double creaseCosine;
    private readonly EdgeMap lineIndex = new();
    private readonly List<Line> lines = [];
    private readonly List<int> lineOfCell = [], lineCells = [];
    private ulong[] faceKeys = [];
    private int[] faceEntities = [];

    /// <param name="mesh">A mesh of faces or solids, with no groups of sides.</param>
    /// <param name="limits">The locks and the feature angle.</param>
    /// <param name="selected">The cells that may change; empty for all.</param>
    /// <param name="held">Places where the cells stay as they are, whatever is selected.</param>
    /// <param name="cracks">What to do about the <see cref="Lips"/> in a solid. Those in a mesh of faces are always tied.</param>
    public Features(Mesh mesh, RemeshLimits limits, ReadOnlyArray<bool> selected, Box[] held, SolidCracks cracks)
    {
        (this.mesh, Part) = (mesh, limits.Part);
        creaseCosine = Math.Cos((limits.FeatureAngle ?? 35) * Math.PI / 180) - 1e-12;
        (Periodicity, PlaneNormal, Skin) = (new(mesh), mesh.PlaneNormal(), mesh.Cells);
        (Curved, Seams) = (CurvedEdges.Of(mesh), Seams.Of(mesh));
        (Selected, ElementTypes) = (selected, limits.TakesQuads ? ElementTypes.Of(mesh) : null);
        Labels = new(ElementTypes?.Merge(mesh) ?? mesh, Periodicity, Curved, Seams);
        (Ranks, PointPatches) = (Arrays.Filled(mesh.Points.Length, (byte)3), Arrays.Filled(mesh.Points.Length, -1));
        Frozen = new bool[mesh.Cells.Count];

        Skin? shared = mesh.Dimension == 3 ? CollectFaces(BorderSides.Of(mesh.Cells, Labels)) : null;

        // Both are mostly work for one thread.
        (Geometry, _) = Work.Both(() => mesh.Classification is null ? null : new BoundaryMap(mesh, shared), () => Skin.Sides);
        if (FindLips(cracks) is [_, ..] lips)
        {
            lips.ForEach(Periodicity.Tie);
            Labels = new(ElementTypes?.Merge(mesh) ?? mesh, Periodicity, Curved, Seams);
        }
        Faces = Skin.OfDimension(2);
        FacePatches = new int[Skin.Count];
        LabelFaces(shared is not null);
        CollectLineCells();
        CollectSeams();
        CollectSetEdges();
        JoinSurfaces();
        RankSurfacePoints();
        RankCurvePoints();
        PinSetBorders();
        Hold(held);
        Freeze(limits);
        PinCurvedEdges();
        PinLinked();
        JoinCurves();
        LineCells = RowsOf(lineOfCell, lineCells, lines.Count);
    }

    public Mesh Mesh => mesh;

    /// <summary>See <see cref="RemeshLimits.Part"/>.</summary>
    public MeshPart? Part { get; }

    public Labels Labels { get; }

    public Periodicity Periodicity { get; }

    /// <summary>Null if no cell is of second order.</summary>
    public CurvedEdges? Curved { get; }

    /// <summary>Null if there is no field on cell nodes.</summary>
    public Seams? Seams { get; }

    /// <summary>Null unless the quads of a deck are remeshed.</summary>
    public ElementTypes? ElementTypes { get; }

    /// <summary>The cells that the user lets change; empty for all.</summary>
    public ReadOnlyArray<bool> Selected { get; }

    public BoundaryMap? Geometry { get; }

    /// <summary>The normal of a planar mesh, else zero.</summary>
    public Vec3 PlaneNormal { get; }

    /// <summary>
    /// The faces of the surfaces: in a mesh of faces its own cells, in one of solids each boundary or interface side once.
    /// </summary>
    public CellList Skin { get; private set; }

    /// <summary>The cells of <see cref="Skin"/> that are faces.</summary>
    public int[] Faces { get; }

    public int[] FacePatches { get; }

    /// <summary>In a mesh of solids, the mesh's own cells that lie on each face of the skin.</summary>
    public IndexLists FaceCells { get; private set; }

    /// <summary>In a mesh of solids, the cells behind and in front of each face that is a border; -1 for none.</summary>
    public (int Behind, int InFront)[] FaceSolids { get; private set; } = [];

    /// <summary>Each side of a face at which its surface ends, with the one of <see cref="Lines"/> that it is.</summary>
    public List<(int Face, int Line)> Rims { get; } = [];

    /// <summary>The edges of the curves, each once.</summary>
    public ReadOnlySpan<Line> Lines => CollectionsMarshal.AsSpan(lines);

    /// <summary>The mesh's own cells that lie on each of <see cref="Lines"/>.</summary>
    public IndexLists LineCells { get; }

    public int PatchCount { get; private set; }

    public byte[] Ranks { get; }

    /// <summary>The patch of each point of rank 1 or 2.</summary>
    public int[] PointPatches { get; }

    /// <summary>The cells that must stay as they are. Their points have rank 0.</summary>
    public bool[] Frozen { get; }

    /// <summary>The faces and lines that lie on no cell of the highest dimension, such as beams. They are frozen.</summary>
    public List<int> Loose { get; } = [];

    /// <summary>Whether a face can have a periodic image: one on the skin of a solid, or in a shell with links.</summary>
    public bool HasPeriodicFaces => mesh.Dimension == 3 || (Periodicity.HasLinks && PlaneNormal == default);

    /// <summary>The dimension of the least patch that holds an edge, or else that of the mesh.</summary>
    public int RankOf(int a, int b)
    {
        if (lineIndex[a, b] >= 0)
            return 1;
        foreach (int face in mesh.Dimension == 3 ? Skin.PointCells[a] : default)
        {
            if (Skin.Corners(face).Contains(b))
                return 2;
        }
        return mesh.Dimension;
    }

    /// <summary>Whether a face of the skin lies on the geometry.</summary>
    public bool IsOnGeometry(int face) => faceEntities.Length > 0 && faceEntities[face] >= 0;

    private static IndexLists RowsOf(List<int> rows, List<int> values, int count)
    {
        IndexLists positions = IndexLists.ByKey(CollectionsMarshal.AsSpan(rows), count);
        return positions with { Values = Arrays.Gather<int>(values.ToArray(), positions.Values) };
    }

    private List<(int Master, int Copy)[]> FindLips(SolidCracks cracks)
    {
        bool isSolid = mesh.Dimension == 3;
        if (isSolid && (cracks == SolidCracks.Ignored || Part is not null))
            return [];
        bool[] isOnBorder = isSolid ? Skin.UsedPoints() : FreeSides.Corners(mesh.Cells, FreeSides.Unshared(mesh.Cells));
        return DoubledPoints.Places(mesh, Arrays.IndicesOf(isOnBorder)) is { } places && (!isSolid || cracks == SolidCracks.Tied)
            ? Lips.WithinParts(mesh, places)
            : [];
    }

    // A side between two regions is taken from the one with the lesser key, so that a whole interface faces one way.
    // Returns the faces as the map of the geometry takes them, if they are just those that it would find.
    private Skin? CollectFaces(BorderSide[] borders)
    {
        CellList cells = mesh.Cells;
        var skin = new CellListBuilder();
        var known = new FaceIndex(borders.Length + cells.CountOf(2));
        List<ulong> keys = new(borders.Length);
        List<(int, int)> solids = new(borders.Length);
        List<int> faceOfCell = [], faceCells = [];
        int Enter(ReadOnlySpan<int> loop, ulong key)
        {
            int face = known.Enter(loop);
            if (face == keys.Count)
            {
                skin.Add(ReferenceCell.SideShape(loop.Length), loop);
                keys.Add(0);
                solids.Add((-1, -1));
            }
            keys[face] += key;
            return face;
        }

        Span<int> buffer = stackalloc int[16];
        borders = Part?.WithoutCuts(cells, borders) ?? borders;
        for (int i = 0; i < borders.Length; i++)
        {
            BorderSide ahead = borders[Math.Min(i + FaceIndex.Ahead, borders.Length - 1)];
            known.Prefetch(cells.Side(ahead.Cell, ahead.Side, buffer));
            (int cell, int side, int across) = borders[i];
            (ulong own, ulong other) = (Labels.OfCell(cell), across < 0 ? ulong.MaxValue : Labels.OfCell(across));
            if (own < other && Enter(cells.Side(cell, side, buffer), Labels.Mix(own) + other) is var face)
                solids[face] = (cell, Math.Max(across, -1));
            Frozen[cell] |= across == SideTable.NonManifold;
        }
        int[] faces = cells.OfDimension(2);
        for (int i = 0; i < faces.Length; i++)
        {
            known.Prefetch(cells.Corners(faces[Math.Min(i + FaceIndex.Ahead, faces.Length - 1)]));
            int cell = faces[i], before = keys.Count, face = Enter(cells.Corners(cell), Labels.OfCell(cell));
            if (Frozen[cell] = face >= before && SideCells.OwnerOf(mesh, cell).Cell < 0)
                Loose.Add(cell);
            faceOfCell.Add(face);
            faceCells.Add(cell);
        }
        (Skin, int[] added) = skin.Build(mesh.Points.Length);
        int[] addedToFace = Arrays.Invert(added, added.Length);
        faceKeys = Arrays.Gather<ulong>(keys.ToArray(), added);
        FaceSolids = Array.ConvertAll(added, face => solids[face]);
        FaceCells = RowsOf(faceOfCell.ConvertAll(face => addedToFace[face]), faceCells, Skin.Count);
        bool isPlain = mesh.Classification is { Buried.IsEmpty: true } && Part is null && Curved is null && Seams is null &&
            !Array.Exists(borders, border => border.Across == SideTable.NonManifold);
        return isPlain && Skin.Blocks is [{ Type.IsSimplex: true } triangles]
            ? new(IndexLists.OfEqualLength(triangles.Nodes, 3), FaceSolids.Select(pair => pair.Behind >= 0 && pair.InFront < 0))
            : null;
    }

    private void LabelFaces(bool mapSharesSkin)
    {
        bool solid = mesh.Dimension == 3;
        faceKeys = solid ? faceKeys : new ulong[Skin.Count];
        faceEntities = Geometry is null ? [] : new int[Skin.Count];
        Work.ForRanges(Faces.Length, (start, end) =>
        {
            foreach (int face in Faces.AsSpan(start..end))
            {
                faceKeys[face] += solid ? Labels.Shared(Skin.Corners(face)) : Labels.OfCell(face);
                if (Geometry is null)
                    continue;
                faceEntities[face] = mapSharesSkin ? Geometry.EntityOfFace(face) : Geometry.EntityOf(Skin.Corners(face));
                faceKeys[face] = Labels.Mix(faceKeys[face] + (ulong)faceEntities[face]);
            }
        });
    }

    private void CollectLineCells()
    {
        CellList cells = mesh.Cells;
        foreach (int cell in cells.OfDimension(1))
        {
            (int a, int b) = (cells[cell][0], cells[cell][1]);
            bool isEdge = false;

            // Most lines are on a border, which spares a mesh of solids the table of the cells at each point.
            foreach (int face in mesh.Dimension == 3 ? Skin.PointCells[a] : default)
                isEdge |= FaceSolids[face].Behind >= 0 && Skin.Corners(face).Contains(b);
            foreach (int other in isEdge ? default : cells.PointCells[a])
                isEdge |= cells.TypeOf(other).Dimension == mesh.Dimension && cells.Corners(other).Contains(b);
            if (Frozen[cell] = !isEdge || a == b)
                Loose.Add(cell);
            LineAt(a, b).Key += Labels.OfCell(cell);
            lineOfCell.Add(lineIndex[a, b]);
            lineCells.Add(cell);
        }
    }

    // The labels part the charts, but a seam may also have one chart on both sides, as round a tube.
    private void CollectSeams()
    {
        Span<int> buffer = stackalloc int[4];
        foreach ((int cell, int side, _) in mesh.Dimension == 2 ? Seams?.Sides ?? [] : [])
        {
            ReadOnlySpan<int> ends = mesh.Cells.Side(cell, side, buffer);
            LineAt(ends[0], ends[1]);
        }
    }

    private ref Line LineAt(int a, int b)
    {
        int index = lineIndex[a, b];
        if (index < 0)
        {
            lineIndex[a, b] = index = lines.Count;
            lines.Add(new() { A = a, B = b, Key = Labels.Shared(a, b), Entity = Geometry?.EntityOf(a, b) ?? -1 });
        }
        return ref CollectionsMarshal.AsSpan(lines)[index];
    }

    // Faces that meet smoothly make a surface. Every other edge of a face belongs to a curve.
    private void JoinSurfaces()
    {
        SideTable sides = Skin.Sides;
        bool[] smooth = new bool[Skin.NodeOffset(Skin.Count)];
        Work.ForRanges(Faces.Length, (start, end) =>
        {
            foreach (int face in Faces.AsSpan(start..end))
                MarkSmoothSides(face, sides[face], smooth.AsSpan(Skin.NodeOffset(face)));
        });
        var surfaces = new DisjointSets(Skin.Count);
        List<(int Face, int Side)> borders = [];
        foreach (int face in Faces)
        {
            ReadOnlySpan<int> across = sides[face];
            for (int side = 0, row = Skin.NodeOffset(face); side < across.Length; side++)
            {
                if (!smooth[row + side])
                    borders.Add((face, side));
                else if (across[side] < face)
                    surfaces.Join(face, across[side]);
            }
        }
        foreach (int face in Faces)
            FacePatches[face] = surfaces.Find(face) is var first && first == face ? PatchCount++ : FacePatches[first];
        foreach ((int face, int side) in borders)
        {
            ReadOnlySpan<int> loop = Skin.Corners(face);
            LineAt(loop[side], loop[(side + 1) % loop.Length]).Key += Labels.Mix(~(ulong)FacePatches[face] << 20);
            Rims.Add((face, lineIndex[loop[side], loop[(side + 1) % loop.Length]]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkSmoothSides(int face, ReadOnlySpan<int> across, Span<bool> smooth)
    {
        ReadOnlySpan<int> loop = Skin.Corners(face);
        bool judgeByAngle = PlaneNormal == default && !IsOnGeometry(face);
        Vec3 normal = judgeByAngle ? NormalOf(face) : default;
        for (int side = 0; side < across.Length; side++)
        {
            int other = across[side], a = loop[side], b = loop[(side + 1) % loop.Length];
            if (other < 0 || faceKeys[other] != faceKeys[face] || lineIndex[a, b] >= 0)
                continue;
            ReadOnlySpan<int> beside = Skin.Corners(other);
            smooth[side] = beside[(beside.IndexOf(b) + 1) % beside.Length] == a && !(judgeByAngle && (Curved is null
                ? IsBend(normal, NormalOf(other))
                : IsBend(Curved.NormalAtSide(loop, side), Curved.NormalAtSide(beside, beside.IndexOf(b)))));
        }
    }

    private Vec3 NormalOf(int face) => CellMeasures.AreaVector(mesh.Points, Skin.Corners(face)).Normalized();

    // A face or edge of no size has no direction, and so makes no crease.
    private bool IsBend(Vec3 first, Vec3 second) => first.Dot(second) < creaseCosine && first != default && second != default;

    /// <summary>An edge of a curve.</summary>
    public struct Line
    {
        public int A, B, Patch, Entity;
        public ulong Key;
    }
}

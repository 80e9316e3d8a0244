using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static MeshHub.SkinSides;

namespace MeshHub;

/// <summary>
/// The vertices of a mesh that may lie on a geometry, with what the classifier needs to know of the mesh around them.
/// </summary>
internal sealed class BoundaryVertices
{
    /// <summary>In a mesh that is only the skin of another, the role of the points that are not just on an interface.</summary>
    public const string Outside = "meshhub:outside";

    private const double CreaseCosine = 0.82;
    private readonly Mesh mesh;
    private readonly Dictionary<int, Vec3> creaseWays = [];

    /// <summary>Finds them for a geometry whose highest dimension is <paramref name="geometryDimension"/>.</summary>
    /// <remarks>With <paramref name="isOnSkin"/>, only those points count, and the mesh has all their cells.</remarks>
    public BoundaryVertices(Mesh mesh, int geometryDimension, bool[]? isOnSkin = null)
    {
        this.mesh = mesh;
        int count = mesh.Points.Length;
        (IsOutside, IsOnCrease, IsOnChord, Sizes) = (new bool[count], new bool[count], new bool[count], new double[count]);
        Shortest = Arrays.Filled(count, double.PositiveInfinity);
        Dimension = Math.Min(mesh.Dimension, mesh.Dimension == 3 ? 2 : Math.Max(geometryDimension, 1));
        int[] marks = isOnSkin is null ? Mark() : Array.ConvertAll(isOnSkin, flag => flag ? 0 : -1);
        Skin = new(mesh, Math.Max(Dimension, 1), marks);
        Measure();
        if (Dimension == 2 && mesh.Dimension == 2)
            MarkBorder(marks);
        if (mesh.Groups.FirstOrDefault(group => group.Role == Outside) is { } outside)
            IsOutside = Arrays.FlagsOf(outside.Members, count);
        if (Dimension > geometryDimension)
            Array.Clear(IsOutside);
        Points = Arrays.IndicesOf(Array.ConvertAll(marks, mark => mark >= 0));
        double extent = Box.Of(mesh.Points).Diagonal;
        foreach (int point in Points)
            Sizes[point] = Sizes[point] > 0 ? Sizes[point] : 1e-3 * extent;
    }

    /// <summary>The dimension of the pieces of <see cref="Skin"/>.</summary>
    public int Dimension { get; }

    public Skin Skin { get; }

    /// <summary>The vertices of free sides, interfaces and lower-dimensional cells, ascending.</summary>
    public int[] Points { get; }

    /// <summary>For each point, whether it is on the outside of the mesh, and so has to be on a whole geometry.</summary>
    public bool[] IsOutside { get; }

    /// <summary>For each point, whether the skin bends sharply there, or ends.</summary>
    public bool[] IsOnCrease { get; }

    /// <summary>For each point, whether a crease runs straight through it, as when an edge was split and not snapped.</summary>
    public bool[] IsOnChord { get; }

    /// <summary>In a mesh of solids, the edges that have more than two free faces.</summary>
    public List<(int A, int B)> Crowded { get; } = [];

    /// <summary>For each of <see cref="Points"/>, the mean length of the skin's edges at it.</summary>
    public double[] Sizes { get; }

    /// <summary>For each point, the length of the shortest of those edges that has any; infinite where there is none.</summary>
    public double[] Shortest { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Mark()
    {
        CellList cells = mesh.Cells;
        int[] marks = Arrays.Filled(mesh.Points.Length, -1), regions = MaterialFields.RegionsOf(mesh);
        Span<int> buffer = stackalloc int[16];
        CellBlock? tetrahedra = cells.Blocks.Where(block => block.Type.Dimension == 3).ToArray() is
            [{ Type.Shape: CellShape.Tetrahedron } only] ? only : null;
        if (tetrahedra is not null)
            MarkUnmatched(tetrahedra, regions.AsSpan(cells.Start(tetrahedra), tetrahedra.Count), marks);
        foreach (int cell in cells.Blocks.Where(block => block != tetrahedra)
            .SelectMany(block => Enumerable.Range(cells.Start(block), block.Count)))
        {
            if (cells.TypeOf(cell).Dimension <= Dimension)
            {
                foreach (int point in cells.Corners(cell))
                    marks[point] = 0;
                continue;
            }
            ReadOnlySpan<int> neighbours = cells.Sides[cell];
            for (int side = 0; side < neighbours.Length; side++)
            {
                if (neighbours[side] >= 0 && regions[neighbours[side]] == regions[cell])
                    continue;
                foreach (int point in cells.Side(cell, side, buffer))
                    marks[point] = 0;
            }
        }
        return marks;
    }

    // Each face has a digest of its corners and region. Within a region the two at each face cancel, so a point is left with a
    // remainder only where a face is free or on an interface. That spares the table of all sides.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MarkUnmatched(CellBlock tetrahedra, ReadOnlySpan<int> regions, int[] marks)
    {
        ulong[] remainders = new ulong[marks.Length];
        ReadOnlySpan<int> nodes = tetrahedra.Nodes;
        for (int i = 0, width = tetrahedra.Type.NodeCount; i < regions.Length; i++)
        {
            ReadOnlySpan<int> corners = nodes.Slice(i * width, 4);
            ulong a = Digest(~(ulong)corners[0]), b = Digest(~(ulong)corners[1]);
            ulong c = Digest(~(ulong)corners[2]), d = Digest(~(ulong)corners[3]), sum = a + b + c + d + (ulong)regions[i];
            (a, b, c, d) = (Digest(sum - a), Digest(sum - b), Digest(sum - c), Digest(sum - d));
            remainders[corners[0]] ^= b ^ c ^ d;
            remainders[corners[1]] ^= a ^ c ^ d;
            remainders[corners[2]] ^= a ^ b ^ d;
            remainders[corners[3]] ^= a ^ b ^ c;
        }
        for (int point = 0; point < marks.Length; point++)
            marks[point] = remainders[point] != 0 ? 0 : marks[point];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure()
    {
        int[] edges = new int[Sizes.Length];
        var directions = new Vec3[Skin.Pieces.Count];
        var joints = new EdgeMap();
        joints.Reserve(Skin.Pieces.Values.Length / 2);
        List<(int First, int Free)> met = new(Skin.Pieces.Values.Length / 2);
        for (int piece = 0; piece < Skin.Pieces.Count; piece++)
        {
            ReadOnlySpan<int> loop = Skin.Pieces[piece];
            Vec3 extent = loop.Length == 2
                ? mesh.Points[loop[1]] - mesh.Points[loop[0]]
                : CellMeasures.AreaVector(mesh.Points, loop);
            directions[piece] = extent.Normalized();
            for (int k = 0; k < loop.Length; k++)
            {
                int point = loop[k], next = loop[(k + 1) % loop.Length], jointEnd = loop.Length == 2 ? point : next;
                double length = (mesh.Points[next] - mesh.Points[point]).Length;
                Sizes[point] += length;
                if (length > 0)
                    (Shortest[point], Shortest[next]) = (Math.Min(Shortest[point], length), Math.Min(Shortest[next], length));
                edges[point]++;
                IsOutside[point] |= Skin.IsFree(piece);

                // Faces join at an edge, and edges at a point.
                int joint = joints[point, jointEnd];
                if (joint < 0)
                {
                    joints[point, jointEnd] = joint = met.Count;
                    met.Add((piece, 0));
                }
                else if (Math.Abs(directions[piece].Dot(directions[met[joint].First])) < CreaseCosine)
                {
                    MarkCrease(point, jointEnd);
                }
                if (Skin.IsFree(piece) && ++CollectionsMarshal.AsSpan(met)[joint].Free == 3 && mesh.Dimension == 3)
                    Crowded.Add((point, jointEnd));
            }
        }
        for (int point = 0; point < Sizes.Length; point++)
            Sizes[point] /= Math.Max(edges[point], 1);

        // The sides at a hanging node only look free.
        foreach (int point in mesh.Hanging.Children)
            IsOutside[point] = false;
        foreach (int point in mesh.Hanging.Parents.Values)
            IsOutside[point] = false;
    }

    private void MarkBorder(int[] marks)
    {
        var border = new Skin(mesh, 1, marks);
        for (int piece = 0; piece < border.Pieces.Count; piece++)
        {
            if (border.IsFree(piece))
                MarkCrease(border.Pieces[piece][0], border.Pieces[piece][1]);
        }
    }

    private void MarkCrease(int a, int b)
    {
        foreach ((int point, int other) in (ReadOnlySpan<(int, int)>)[(a, b), (b, a)])
        {
            Vec3 way = (mesh.Points[other] - mesh.Points[point]).Normalized();
            IsOnCrease[point] = true;
            if (!creaseWays.TryAdd(point, way))
                IsOnChord[point] |= way.Dot(creaseWays[point]) < -0.9999;
        }
    }
}

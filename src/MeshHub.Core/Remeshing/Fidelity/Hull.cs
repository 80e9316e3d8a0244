using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>The triangles and segments of all the patches of a mesh at one moment, each with its patch.</summary>
internal sealed class Hull(ReadOnlyArray<Vec3> points, int capacity)
{
    public ReadOnlyArray<Vec3> Points => points;

    public List<Corners> Pieces { get; } = new(capacity);

    public List<int> Patches { get; } = new(capacity);

    /// <summary>That of the analysed cells, with their points at the given positions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Hull Of(Features features, ReadOnlyArray<Vec3> points)
    {
        var hull = new Hull(points, features.Faces.Length + features.Lines.Length);
        foreach (int face in features.Faces)
            hull.AddFace(features, face, 0);
        foreach (Features.Line line in features.Lines)
            hull.Add(new(line.A, line.B), line.Patch);
        return hull;
    }

    /// <summary>That of a mesh in the making. After its vertices come the old points, for the faces that it lacks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Hull Of(WorkMesh work)
    {
        Features features = work.Features;
        int[] foreign = work.Foreign.Count == 0 ? []
            : Array.FindAll(features.Faces, face => features.Skin.TypeOf(face) is not { IsSimplex: true, Order: 1 } &&
                (work.Dimension == 3 || work.Foreign.BinarySearch(face) >= 0));
        var hull = new Hull(foreign.Length == 0 ? work.Points : [.. work.Points, .. features.Mesh.Points],
            work.Dimension == 2 ? work.CellCount : features.Faces.Length);
        for (int cell = 0; cell < work.CellCount; cell++)
        {
            if (work.Nodes[cell] is { A: >= 0, D: < 0 } c && work.Cells[cell].Patch >= 0)
                hull.Add(c, work.Cells[cell].Patch);
        }
        foreach (int face in foreign)
            hull.AddFace(features, face, work.Points.Length);
        return hull;
    }

    public Box BoxOf(int piece)
    {
        Corners c = Pieces[piece];
        return Box.Of(points, [c.A, c.B, c.C < 0 ? c.A : c.C]);
    }

    public Box BoxOf((int First, int Second) pair) => BoxOf(pair.First).Including(BoxOf(pair.Second));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Corners piece, int patch)
    {
        Pieces.Add(piece);
        Patches.Add(patch);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddFace(Features features, int face, int offset)
    {
        ReadOnlySpan<int> loop = features.Skin.Corners(face);
        for (int k = 2; k < loop.Length; k++)
            Add(new(offset + loop[0], offset + loop[k - 1], offset + loop[k]), features.FacePatches[face]);
    }
}

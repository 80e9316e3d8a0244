namespace MeshHub;

/// <summary>The steps of a <see cref="LocalEditor"/> as repair takes them: each to be rid of one simplex of the mesh.</summary>
internal sealed class RepairEditor(Mesh mesh, IStageContext context, double floor, double? deviation = null)
{
    private readonly LocalEditor editor = new(mesh, context, new() { Deviation = deviation });

    /// <summary>Whether the corners of a simplex are still joined to each other.</summary>
    public bool Exists(int[] corners) =>
        Array.TrueForAll(corners, corner => editor.Neighbors(corner).Intersect(corners).Count() == corners.Length - 1);

    /// <summary>The edges of a simplex, the shortest first.</summary>
    public static (int A, int B)[] Edges(Mesh mesh, int[] corners) => [.. corners
        .SelectMany((a, k) => corners.Skip(k + 1).Select(b => (a, b)))
        .OrderBy(edge => (mesh.Points[edge.a] - mesh.Points[edge.b]).LengthSquared)];

    /// <summary>Flips one of its edges or faces, if no cell then is worse than both those it replaces and a quality.</summary>
    public bool Flip(int[] corners, double quality)
    {
        editor.MinQuality = quality;
        return Edges(mesh, corners).Reverse().Any(edge => editor.Flip(edge.A, edge.B)) || (corners.Length == 4 &&
            Enumerable.Range(0, 4).Any(k => editor.Flip(corners[k], corners[(k + 1) % 4], corners[(k + 2) % 4])));
    }

    /// <summary>Collapses one of its edges on the same terms, at an end that may go.</summary>
    public bool Collapse(int[] corners, double quality, Func<int, bool> mayGo)
    {
        editor.MinQuality = quality;
        return Edges(mesh, corners).Any(edge =>
            (mayGo(edge.A) && editor.Collapse(edge.A, edge.B)) || (mayGo(edge.B) && editor.Collapse(edge.B, edge.A)));
    }

    /// <summary>Merges a vertex into the nearest neighbour that will have it.</summary>
    public bool Remove(int point, Func<int, bool> mayStay)
    {
        editor.MinQuality = floor;
        return editor.Neighbors(point).Where(mayStay)
            .OrderBy(other => (editor.Position(other) - editor.Position(point)).LengthSquared)
            .Any(other => editor.Collapse(point, other));
    }

    /// <summary>Splits an edge, and moves the new vertex towards the middle of its neighbours while that does no harm.</summary>
    public bool Split(int a, int b)
    {
        editor.MinQuality = floor;
        if (editor.Split(a, b) is not (>= 0 and var middle))
            return false;
        editor.MinQuality = 1;
        int[] around = editor.Neighbors(middle);
        Vec3 center = around.Aggregate(default(Vec3), (sum, other) => sum + editor.Position(other)) / around.Length;
        foreach (double share in (double[])[0.5, 0.25, 0.125])
            editor.Move(middle, editor.Position(middle) + (share * (center - editor.Position(middle))));
        return true;
    }

    /// <summary>The changed mesh, snapped anew.</summary>
    public Mesh Finish() => editor.Finish();
}

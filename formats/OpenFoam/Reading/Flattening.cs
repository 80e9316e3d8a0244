namespace MeshHub.Formats.OpenFoam;

/// <summary>
/// The back of a mesh that is one cell thick between empty patches, as a flat mesh: the reverse of <see cref="Extrusion"/>.
/// The cells keep their labels, and each face across the thickness becomes an edge.
/// </summary>
internal sealed class Flattening
{
    private readonly FaceMesh solid;
    private readonly int[] edgeOfFace, flatOfPoint;

    public Flattening(FaceMesh solid, List<Patch> patches, InputFile file)
    {
        this.solid = solid;
        MeshHubException Unfit() => file.Error("--openfoam-flat needs a mesh that is one cell thick between empty patches");
        List<Patch> empty = patches.FindAll(patch => patch.Type == "empty" && patch.Faces.Length > 0);
        Vec3 up = empty.Count > 0 ? Extrusion.Forwards(solid.Normal(empty[0].Faces[0]).Normalized()) : throw Unfit();
        bool[] isBack = new bool[solid.Points.Length];
        edgeOfFace = new int[solid.Count];
        (Patch? back, Patch? front, int caps) = (null, null, 0);
        foreach ((Patch patch, int face) in empty.SelectMany(patch => patch.Faces.Select(face => (patch, face))))
        {
            double along = solid.Normal(face).Normalized().Dot(up);
            if (Math.Abs(along) < 0.9)
                continue;
            (back, front, edgeOfFace[face], caps) = (along < 0 ? patch : back, along > 0 ? patch : front, -1, caps + 1);
            foreach (int point in along < 0 ? solid[face] : [])
                isBack[point] = true;
        }
        KeptPoints = Arrays.IndicesOf(isBack);
        flatOfPoint = Arrays.Invert(KeptPoints, isBack.Length);
        if (caps != 2 * solid.CellCount || back is null || front is null || ListEdges() is not { } flat)
            throw Unfit();
        Faces = flat;
        double[] heights = [.. solid.Points.Select(point => point.Dot(up))];
        Layer = new(heights.Max() - heights.Min(), back.Name, front.Name);
    }

    public FaceMesh Faces { get; }

    /// <summary>For each point of the flat mesh, its label in the files.</summary>
    public int[] KeptPoints { get; }

    /// <summary>What it takes to extrude the flat mesh as it was.</summary>
    public Layer Layer { get; }

    /// <summary>The halves of edges that some halves of faces have become. The back and the front become none.</summary>
    public int[] Halves(int[] halves) =>
        [.. halves.Where(half => edgeOfFace[half >> 1] >= 0).Select(half => (2 * edgeOfFace[half >> 1]) + (half & 1))];

    public int[] Points(int[] points) => [.. points.Select(point => flatOfPoint[point]).Where(point => point >= 0)];

    /// <summary>The patches on edges, without those that were only back and front.</summary>
    public List<Patch> Patches(List<Patch> patches) =>
    [
        .. from patch in patches
           let edges = patch.Faces.Select(face => edgeOfFace[face]).Where(edge => edge >= 0).ToArray()
           where edges.Length > 0 || patch.Faces.Length == 0
           select patch with { Faces = edges },
    ];

    // Each face that is no cap must be a quad with two corners in a row on the back.
    private FaceMesh? ListEdges()
    {
        List<int> nodes = [], cells = [];
        for (int face = 0; face < solid.Count; face++)
        {
            if (edgeOfFace[face] < 0)
                continue;
            Span<int> corners = solid[face];
            edgeOfFace[face] = cells.Count / 2;
            cells.AddRange(solid.Owner(face), solid.Neighbour(face));
            for (int k = 0; k < corners.Length; k++)
            {
                (int a, int b) = (flatOfPoint[corners[k]], flatOfPoint[corners[(k + 1) % corners.Length]]);
                if (a >= 0 && b >= 0)
                    nodes.AddRange(a, b);
            }
            if (corners.Length != 4 || nodes.Count != cells.Count)
                return null;
        }
        int[] offsets = [.. Enumerable.Range(0, (nodes.Count / 2) + 1).Select(edge => 2 * edge)];
        return new(2, Arrays.Gather(solid.Points, KeptPoints), offsets, [.. nodes], [.. cells], solid.CellCount);
    }
}

namespace MeshHub.Formats;

/// <summary>
/// The node that turns a beam about its axis, kept as two cell fields. The direction towards it is what counts, since that
/// stays right when the beam is cut, the mesh is moved or the node is dropped. Its number only lets a writer use it again.
/// </summary>
/// <param name="format">Starts the names of the fields. Solvers differ on which axis of the section the node gives.</param>
internal sealed class BeamOrientation(string format)
{
    private readonly List<(int Cell, int From, int Node)> beams = [];
    private readonly List<(int Cell, Vec3 Direction)> given = [];

    private string DirectionField => $"{format}:orientation";

    private string NodeField => $"{format}:orientation-node";

    public bool Owns(Field field) => field.Location == FieldLocation.Cell &&
        ((field.Name == DirectionField && field.Components == 3) || (field.Name == NodeField && field.Components == 1));

    /// <summary>Notes the numbers of a beam's first node and of the one that orients it, which is 0 if there is none.</summary>
    public void Add(int cell, int from, int node)
    {
        if (node != 0)
            beams.Add((cell, from, node));
    }

    /// <summary>Notes a direction that a file gives in place of a node.</summary>
    public void Add(int cell, Vec3 direction) => given.Add((cell, direction));

    /// <summary>Adds the fields to a connected mesh, if any beam has such a node.</summary>
    public void AddFields(NumberedMesh mesh)
    {
        if (beams.RemoveAll(beam => mesh.Points[beam.Node] < 0) is > 0 and var missing)
            mesh.Losses.Lose("skipped orientation nodes that do not exist, of", "beams", missing);
        if (beams.Count + given.Count == 0)
            return;
        double[] directions = Arrays.Filled(3 * mesh.Count, double.NaN);
        long[] nodes = new long[mesh.Count];
        foreach ((int cell, int from, int node) in beams)
        {
            nodes[cell] = node;
            (directions[3 * cell], directions[(3 * cell) + 1], directions[(3 * cell) + 2]) =
                mesh.Builder.Points[mesh.Points[node]] - mesh.Builder.Points[mesh.Points[from]];
        }
        foreach ((int cell, Vec3 direction) in given)
            (directions[3 * cell], directions[(3 * cell) + 1], directions[(3 * cell) + 2]) = direction;
        mesh.Builder.Fields.Add(Field.Real(DirectionField, FieldLocation.Cell, directions, 3));
        mesh.Builder.Fields.Add(Field.Labels(NodeField, FieldLocation.Cell, nodes));
    }

    /// <summary>
    /// The number of the node that orients each beam that has one, and the nodes to write: the mesh's points, then a new
    /// one for each beam whose old node is gone or no longer in its plane.
    /// </summary>
    public (Dictionary<int, long> OfCell, NodeList Nodes) Place(Mesh mesh, long highest)
    {
        Dictionary<int, long> ofCell = [];
        var nodes = new NodeList(mesh);
        if (Find(mesh, DirectionField) is not { } directions)
            return (ofCell, nodes);
        FieldStep? known = Find(mesh, NodeField);
        var points = new NumberMap([.. Enumerable.Range(0, mesh.Points.Length).Select(mesh.PointNumber)]);
        foreach (int cell in mesh.Cells.OfDimension(1))
        {
            var direction = new Vec3(directions[3 * cell], directions[(3 * cell) + 1], directions[(3 * cell) + 2]);
            if (!direction.IsFinite)
                continue;
            Vec3 from = mesh.Points[mesh.Cells[cell][0]], axis = mesh.Points[mesh.Cells[cell][1]] - from;
            int point = known is null ? -1 : points[(long)known[cell]];
            bool serves = point >= 0 &&
                (axis.Cross(mesh.Points[point] - from).Normalized() - axis.Cross(direction).Normalized()).Length < 1e-7;
            ofCell[cell] = serves ? mesh.PointNumber(point) : nodes.Add(from + direction);
        }
        return nodes.Highest <= highest
            ? (ofCell, nodes)
            : throw new MeshHubException($"the nodes that orient the beams would need numbers above {highest}");
    }

    private FieldStep? Find(Mesh mesh, string name) =>
        mesh.Fields.FirstOrDefault(field => field.Name == name && Owns(field))?.Last;
}

/// <summary>The points of a mesh, followed by nodes that only its file has.</summary>
internal sealed class NodeList(Mesh mesh)
{
    private readonly List<Vec3> added = [];

    public int Count => mesh.Points.Length + added.Count;

    /// <summary>The highest number of any node.</summary>
    public long Highest => HighestOfMesh + added.Count;

    private long HighestOfMesh { get; } = mesh.PointNumbers.IsEmpty ? mesh.Points.Length : mesh.PointNumbers.Max();

    public (long Number, Vec3 Position) this[int node] => node - mesh.Points.Length is >= 0 and var extra
        ? (HighestOfMesh + extra + 1, added[extra])
        : (mesh.PointNumber(node), mesh.Points[node]);

    /// <summary>The coordinates of a range of nodes, ready to be written.</summary>
    public RealColumns Coordinates(int start, int end)
    {
        double[] values = new double[3 * (end - start)];
        for (int i = 0; i < end - start; i++)
            (values[3 * i], values[(3 * i) + 1], values[(3 * i) + 2]) = this[start + i].Position;
        return new(values);
    }

    /// <summary>Adds a node and returns its number.</summary>
    public long Add(Vec3 position)
    {
        added.Add(position);
        return Highest;
    }
}

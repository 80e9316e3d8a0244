namespace MeshHub;

/// <summary>
/// Splits, collapses, flips and moves in a mesh of triangles or tetrahedra, one step at a time. A step is refused if it
/// would invert a cell, change the topology, lose a corner, crease, group border or interface, or touch what is locked or not
/// selected. A step on a periodic face is made on its images too. For one thread.
/// </summary>
/// <remarks>
/// Points keep the mesh's numbers while editing, and new ones are numbered on from there. Cells of second order are edited by
/// their corners: a mid-node has no neighbours, and <see cref="Finish"/> puts one on each new edge.
/// </remarks>
public sealed class LocalEditor
{
    private readonly Mesh given;
    private readonly IStageContext context;
    private readonly WorkMesh mesh;
    private readonly LocalOperators cavity;
    private readonly List<int> pointToVertex, vertexToPoint;

    /// <summary>Starts to edit a mesh within a running stage.</summary>
    public LocalEditor(Mesh mesh, IStageContext context, RemeshLimits? limits = null)
    {
        Remesher.RequireFacesOrSolids(mesh);
        (given, this.context, limits) = (mesh, context, (limits ?? new()) with { TakesCurved = true });
        this.mesh = new(Remesher.Analyse(mesh, limits, Restraint.None, context, SolidCracks.Noticed), limits, Restraint.None);
        cavity = new(this.mesh) { Rules = RulesFor(0) };
        vertexToPoint = [.. this.mesh.Vertices.Select(vertex => vertex.Origin)];
        pointToVertex = [.. Arrays.Invert([.. vertexToPoint], mesh.Points.Length)];
    }

    /// <summary>
    /// A step may lower the least quality of the cells it touches to this, and no further. At 1 it may not lower it at all.
    /// </summary>
    public double MinQuality
    {
        get;
        set => (field, cavity.Rules) = (value, RulesFor(value));
    }

    /// <summary>The number of points so far, counting those that were collapsed.</summary>
    public int PointCount => pointToVertex.Count;

    /// <summary>Where a point is now.</summary>
    public Vec3 Position(int point) => pointToVertex[point] < 0 ? given.Points[point] : mesh.Points[pointToVertex[point]];

    /// <summary>The points that share an edge with a point; none once it has been collapsed.</summary>
    public int[] Neighbors(int point) =>
        Gather(point) ? Array.ConvertAll(cavity.Ring.ToArray(), vertex => vertexToPoint[vertex]) : [];

    /// <summary>The triangles or tetrahedra at a point: the corners of one after another, each starting at that point.</summary>
    public int[] CellsAt(int point)
    {
        List<int> corners = [];
        foreach (int slot in pointToVertex[point] is >= 0 and var vertex ? mesh.Top(vertex) : WorkMesh.Star.Empty)
        {
            for (int k = 0; k <= mesh.Dimension; k++)
                corners.Add(vertexToPoint[mesh.Turned(slot)[k]]);
        }
        return [.. corners];
    }

    /// <summary>Where <see cref="Move"/> would put a point that is sent to a position. One that is fixed stays.</summary>
    public Vec3 Closest(int point, Vec3 position) => pointToVertex[point] is >= 0 and var vertex && mesh.Vertices[vertex].Rank > 0
        ? cavity.FootOf(vertex, position).Position
        : Position(point);

    /// <summary>Splits an edge in the middle, on the boundary if it lies there. Returns the new point, or -1.</summary>
    public int Split(int a, int b)
    {
        if (!GatherEdge(a, b) || cavity.Split(pointToVertex[a], pointToVertex[b]) is not (>= 0 and var middle))
            return -1;
        for (int vertex = middle; vertex < cavity.FreeVertices.Next; vertex++)
        {
            vertexToPoint.AddRange(Enumerable.Repeat(-1, vertex - vertexToPoint.Count));
            vertexToPoint.Add(pointToVertex.Count);
            pointToVertex.Add(vertex);
        }
        return vertexToPoint[middle];
    }

    /// <summary>Removes a point by merging it into a neighbour, which stays where it is.</summary>
    public bool Collapse(int point, int into) =>
        GatherEdge(point, into) && cavity.Collapse(pointToVertex[point], pointToVertex[into]);

    /// <summary>
    /// Replaces an edge: between triangles by the other diagonal, among tetrahedra by the best faces across it.
    /// </summary>
    public bool Flip(int a, int b) => GatherEdge(a, b) && cavity.FlipEdge(pointToVertex[a], pointToVertex[b]);

    /// <summary>Replaces the face between two tetrahedra by the edge that crosses it.</summary>
    public bool Flip(int a, int b, int c) => mesh.Dimension == 3 && b != c && GatherEdge(a, b) && GatherEdge(a, c) &&
        cavity.FlipFace(pointToVertex[a], pointToVertex[b], pointToVertex[c]);

    /// <summary>Moves a point to a position; one on a surface or curve goes to the closest place on that.</summary>
    public bool Move(int point, Vec3 position) => Gather(point) && cavity.Move(pointToVertex[point], position);

    /// <summary>
    /// The edited mesh, with its groups, fields and periodic pairs, and its boundary on the geometry. The user is told if the
    /// steps have changed the measure of a body or group by more than 1%, or made surfaces pass through each other.
    /// </summary>
    public Mesh Finish()
    {
        if (cavity.Changes == 0)
            return given;
        mesh.Fidelity.Review(() => Hull.Of(mesh)).Report(context);
        return SideCells.Detach(new Export(mesh).Run(context));
    }

    private static Rules RulesFor(double quality) => new() { Tolerable = WorkMesh.CostOfQuality(quality), MustGain = false };

    private bool Gather(int point) => pointToVertex[point] is >= 0 and var vertex && mesh.IsUsed(vertex) && cavity.Gather(vertex);

    private bool GatherEdge(int a, int b) => Gather(a) && cavity.Ring.Contains(pointToVertex[b]);
}

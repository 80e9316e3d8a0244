namespace MeshHub;

/// <summary>
/// Turns a <see cref="WorkMesh"/> back into a mesh. The points and cells that survive come first, in their old order and
/// with their old numbers. No step may follow once the cells have been looked at, unless they are discarded.
/// </summary>
internal sealed class Export(WorkMesh work)
{
    private readonly Features features = work.Features;
    private readonly Mesh old = work.Features.Mesh;
    private int[] vertexToPoint = [], oldToNew = [];
    private CellCollector? draft;
    private MidNodeMending? mending;

    public WorkMesh Work => work;

    /// <summary>The corners of each changed cell that is too curved for a solver, wherever its mid-nodes go.</summary>
    public int[][] Unfit() => features.Curved is not null && Draft().Cells is var cells
        ? Array.ConvertAll(mending!.Unfit, cell => cells.Corners(cell).ToArray())
        : [];

    /// <summary>Forgets the cells and their mid-nodes, so that more steps can be taken.</summary>
    public void Discard()
    {
        draft?.MidNodes?.Discard();
        (draft, mending) = (null, null);
    }

    public Mesh Run(IStageContext context)
    {
        work.ReleaseMemory();

        // Unless they add mid-nodes, the cells are collected while the geometry places the points.
        int firstMidNode = features.Curved is null ? work.VertexCount : Draft().MidNodes!.First;
        mending?.Straighten(context);
        (int[] vertices, Arrival[] arrivals, Placement[] places) = ([], [], []);
        MeshHub.Work.For(2, task =>
        {
            if (task == 1)
            {
                Draft();
                return;
            }
            vertices = OrderPoints(firstMidNode);
            arrivals = Arrivals(vertices);
            places = arrivals.Length == 0 ? [] : work.Shape.Places(arrivals);
        });
        CellCollector cells = Draft();
        bool sameCells = cells.Cells.Count == old.Cells.Count && !cells.IsNew.AsSpan().Contains(true) &&
            vertices.Length == old.Points.Length && !oldToNew.AsSpan().Contains(-1);
        if (sameCells && arrivals.Length == 0)
            return old;

        Vec3[] points = Arrays.Gather<Vec3>(work.Points, vertices);
        MeshEdit edit = new(points, old.Cells);
        if (features.Curved is not null || work.HasQuads)
        {
            bool Settles(int i) => places[i].Entity < 0 && mending?.IsOffItsPatch(vertices[arrivals[i].Point]) != true;
            var locator = new CurvedLocator(features, work.Shape, work.Foreign);
            edit = edit with { PointParents = locator.Blend(arrivals, points, Settles) };
        }

        // Values on cell nodes follow only an edit that names its cells.
        if (!sameCells || features.Seams is not null)
        {
            edit = edit with
            {
                Cells = cells.Renumbered(vertexToPoint, vertices.Length),
                KeptPoints = Array.ConvertAll(vertices, vertex => work.Vertices[vertex].Origin),
                CellParents = cells.Parents,
            };
            edit = CellOverlaps.AreNeeded(old) ? CellOverlaps.Of(old, features.Labels, edit, cells.IsNew, features.Seams) : edit;
        }
        work.ReleaseMemory();
        Mesh linked = old with { Periodic = features.Periodicity.Links(vertexToPoint) };
        Mesh result = work.Shape.Apply(linked, edit, arrivals, places, context);
        return features.ElementTypes?.SortByShape(result) ?? result;
    }

    /// <summary>After the run, the number in the result of a point of the work mesh's <see cref="Hull"/>.</summary>
    public int PointOf(int point) => point < work.Points.Length ? vertexToPoint[point] : oldToNew[point - work.Points.Length];

    private CellCollector Draft()
    {
        draft ??= new(work);
        mending ??= draft.MidNodes is null ? null : new(work, draft);
        return draft;
    }

    private Arrival[] Arrivals(int[] vertices)
    {
        int[] moved = Array.FindAll(vertices, vertex => work.Vertices[vertex].IsMoved);
        var arrivals = new Arrival[moved.Length];
        for (int i = 0; i < moved.Length; i++)
            arrivals[i] = Arrive(moved[i]);
        return arrivals;
    }

    private Arrival Arrive(int vertex)
    {
        WorkMesh.Vertex data = work.Vertices[vertex];
        Vec3 at = work.Points[vertex];
        return new(vertexToPoint[vertex], at,
            data.Piece < 0 ? new(at, -1, -1, default) : work.Shape.Project(at, data.Patch, data.Anchor, data.Piece));
    }

    private int[] OrderPoints(int firstMidNode)
    {
        int[] oldToVertex = work.VerticesOfPoints();
        int[] vertices =
        [
            .. oldToVertex.Where(vertex => vertex >= 0),
            .. Enumerable.Range(0, work.VertexCount)
                .Where(vertex => work.Vertices[vertex].Origin < 0 && (vertex >= firstMidNode || work.IsUsed(vertex))),
        ];
        vertexToPoint = Arrays.Invert(vertices, work.VertexCount);
        oldToNew = Array.ConvertAll(oldToVertex, vertex => vertex < 0 ? -1 : vertexToPoint[vertex]);
        return vertices;
    }
}

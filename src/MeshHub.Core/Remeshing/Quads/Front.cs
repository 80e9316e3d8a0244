namespace MeshHub;

/// <summary>
/// Lays the inner vertices of a mesh of triangles out in rows, so that the triangles become halves of squares. Each placed vertex
/// proposes its four neighbours along the cross field, from the curves inwards, and a place is taken unless another is too near
/// (Baudouin, Remacle, Marchandise, Henrotte and Geuzaine).
/// </summary>
/// <param name="mesh">The mesh, which has about the wanted size, and whose curves are divided.</param>
/// <param name="placing">The steps.</param>
/// <param name="isPaved">For each patch, whether it is to have quads.</param>
internal sealed class Front(WorkMesh mesh, Placing placing, bool[] isPaved)
{
    // The least distance between two vertices along either direction, in steps. Where fronts meet, the gap is up to one more.
    private const double Clearance = 0.68;

    private const int LongestWalk = 24;

    private readonly CrossField field = new(mesh);
    private readonly Queue<(int Vertex, double Pace)> waiting = [];
    private readonly List<(int Patch, Vec3 Step)> proposals = [];

    public void Run()
    {
        for (int vertex = 0; vertex < mesh.VertexCount; vertex++)
        {
            ref WorkMesh.Vertex data = ref mesh.Vertices[vertex];
            if (mesh.IsUsed(vertex) && (data.IsPlaced = data.Rank < 2 || !isPaved[data.Patch]))
                waiting.Enqueue((vertex, PaceAt(vertex)));
        }
        Drain();

        // What no front reaches, such as a closed surface, starts one of its own.
        for (int seed = 0, count = mesh.VertexCount; seed < count; seed++)
        {
            if (!mesh.IsUsed(seed) || mesh.Vertices[seed].IsPlaced || IsBesidePlaced(seed))
                continue;
            placing.Settle(seed);
            waiting.Enqueue((seed, 1));
            Drain();
        }
        placing.RemoveSpare(2);
    }

    private void Drain()
    {
        while (waiting.TryDequeue(out (int Vertex, double Pace) next))
        {
            Work.ThrowIfCancelled();
            Advance(next.Vertex, next.Pace);
        }
    }

    // A curve holds a whole number of edges, which are a little off the size. The rows that start from it keep to their length,
    // so that they meet those from the other sides of a square.
    private double PaceAt(int vertex)
    {
        (double sum, int count) = (0, 0);
        foreach (int slot in mesh.Lower(vertex))
            (sum, count) = (sum + mesh.Length(mesh.Nodes[slot >> 2].A, mesh.Nodes[slot >> 2].B), count + 1);
        return count > 0 && sum / count is > 0.8 and < 1.25 ? sum / count : 1;
    }

    private bool IsBesidePlaced(int vertex)
    {
        bool found = false;
        foreach (int slot in mesh.Top(vertex))
            found |= mesh.Vertices[mesh.Turned(slot).B].IsPlaced;
        return found;
    }

    // Each surface at a curve has a cross of its own, so each triangle there proposes the steps that lead into it.
    private void Advance(int vertex, double pace)
    {
        proposals.Clear();
        bool isInner = mesh.Vertices[vertex].Rank == 2;
        foreach (int slot in mesh.Top(vertex))
        {
            WorkMesh.Cell cell = mesh.Cells[slot >> 2];
            if (cell.IsFrozen || !isPaved[cell.Patch] || (isInner && proposals.Count > 0))
                continue;
            Cross cross = field.At(vertex, isInner ? field.NormalAt(vertex) : mesh.AreaVector(slot >> 2).Normalized());
            for (int k = 0; k < 4; k++)
            {
                if (isInner || Weights(mesh.Turned(slot), mesh.Points[vertex] + cross[k]) is { Y: > -0.05, Z: > -0.05 })
                    proposals.Add((cell.Patch, pace * cross[k]));
            }
        }
        foreach ((int patch, Vec3 step) in proposals)
        {
            Vec3 place = mesh.Points[vertex] + step;
            if (!place.IsFinite)
                continue;
            if (mesh.Shape.Flat[patch] == default)
                place = mesh.Shape.Project(place, patch, mesh.Vertices[vertex].Anchor, mesh.Vertices[vertex].Piece).Position;
            if (Locate(vertex, patch, place) is >= 0 and var cell && IsClear(vertex, cell, place, pace * Clearance) &&
                Take(cell, place) is >= 0 and var taken)
                waiting.Enqueue((taken, pace));
        }
    }

    // The weights of a triangle's corners at the foot of a position.
    private Vec3 Weights(Corners c, Vec3 position)
    {
        Vec3 u = mesh.Points[c.B] - mesh.Points[c.A], v = mesh.Points[c.C] - mesh.Points[c.A], to = position - mesh.Points[c.A];
        Vec3 normal = u.Cross(v) / u.Cross(v).LengthSquared;
        double second = to.Cross(v).Dot(normal), third = u.Cross(to).Dot(normal);
        return new(1 - second - third, second, third);
    }

    private static int Least(Vec3 w) => w.X <= w.Y && w.X <= w.Z ? 0 : w.Y <= w.Z ? 1 : 2;

    // The triangle that holds a place, by a walk from a vertex; -1 if that meets a curve or a frozen cell.
    private int Locate(int from, int patch, Vec3 place)
    {
        (int cell, int previous, double best) = (-1, -1, double.NegativeInfinity);
        foreach (int slot in mesh.Top(from))
        {
            if (mesh.Cells[slot >> 2].Patch == patch && Weights(mesh.Turned(slot), place) is var w && Math.Min(w.Y, w.Z) > best)
                (cell, best) = (slot >> 2, Math.Min(w.Y, w.Z));
        }
        for (int step = 0; step < LongestWalk && cell >= 0 && !mesh.Cells[cell].IsFrozen; step++)
        {
            Corners c = mesh.Nodes[cell];
            Vec3 weights = Weights(c, place);
            int k = Least(weights), next = weights[k] > -1e-9 ? cell : mesh.Across(cell, c[(k + 1) % 3], c[(k + 2) % 3]);

            // Above a ridge, a place is beyond the triangles on both sides.
            if (next == cell || (next == previous && next >= 0))
                return cell;
            (previous, cell) = (cell, next);
        }
        return -1;
    }

    private bool IsClear(int from, int cell, Vec3 place, double clearance)
    {
        Cross cross = field.At(from, mesh.AreaVector(cell).Normalized());
        for (int k = 0; k < 3; k++)
        {
            foreach (int slot in mesh.Top(mesh.Nodes[cell][k]))
            {
                Corners c = mesh.Turned(slot);
                if (mesh.Cells[slot >> 2].Patch == mesh.Cells[cell].Patch && (IsNear(c.B) || IsNear(c.C)))
                    return false;
            }
        }
        return true;

        // Of two sizes that meet, the lesser counts.
        bool IsNear(int other)
        {
            if (!mesh.Vertices[other].IsPlaced)
                return false;
            Vec3 away = mesh.Points[other] - place;
            (double x, double y) = cross.Steps(away);
            double ratio = mesh.MetricAt(other).Square(away) / cross.Metric.Square(away);
            return Math.Max(Math.Abs(x), Math.Abs(y)) * (ratio > 1 ? Math.Sqrt(Math.Sqrt(ratio)) : 1) < clearance;
        }
    }

    // Returns the vertex that has come to the place, or -1.
    private int Take(int cell, Vec3 place)
    {
        Corners c = mesh.Nodes[cell];
        Vec3 weights = Vec3.Max(Weights(c, place), default);
        weights /= weights.X + weights.Y + weights.Z;
        double size = weights.Dot(new(mesh.Sizes[c.A], mesh.Sizes[c.B], mesh.Sizes[c.C]));
        Metric metric = (weights.X * mesh.MetricAt(c.A)) + (weights.Y * mesh.MetricAt(c.B)) + (weights.Z * mesh.MetricAt(c.C));

        // The nearest corner that can come, or else a vertex on the nearest edge that can be split.
        int nearest = Least(-weights), farthest = Least(weights), taken = -1;
        farthest = farthest == nearest ? (nearest + 1) % 3 : farthest;
        ReadOnlySpan<int> order = [nearest, 3 - nearest - farthest, farthest];
        for (int i = 0; i < 3 && taken < 0; i++)
            taken = placing.Move(c[order[i]], 2, place) ? c[order[i]] : -1;
        for (int i = 2; i >= 0 && taken < 0; i--)
        {
            (int a, int b) = (c[(order[i] + 1) % 3], c[(order[i] + 2) % 3]);
            if (mesh.Find(mesh.Lower(a), 1, b) >= 0 || placing.Split(a, b) is not (>= 0 and var middle))
                continue;
            field.Adopt(middle);
            if (!placing.Move(middle, 2, place))
                return -1;
            taken = middle;
        }
        if (taken < 0)
            return -1;
        mesh.Sizes[taken] = size;
        mesh.Metrics?[taken] = metric;
        field.Adopt(taken);
        return taken;
    }
}

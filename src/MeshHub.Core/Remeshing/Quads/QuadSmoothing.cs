namespace MeshHub;

/// <summary>
/// Moves the vertices of paired triangles for the sake of the quads that those make: first to where the edges at a vertex pull
/// alike, and then, among poor cells, to wherever nearby is better.
/// </summary>
internal sealed class QuadSmoothing(WorkMesh mesh, LocalOperators cavity)
{
    // The search for a better place is for vertices with a corner below this quality.
    private const double Poor = 0.8;

    // A step below this share of the size is not worth taking.
    private const double Rest = 0.005;

    private static readonly Rules Moving = new() { Tolerable = WorkMesh.CostOfQuality(0.2), MustGain = false };

    public void Run(int sweeps)
    {
        cavity.Rules = Moving;
        foreach (ref WorkMesh.Vertex data in mesh.Vertices.AsSpan(0, mesh.VertexCount))
            data.Stale |= Pass.Move;
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            Work.ThrowIfCancelled();
            for (int vertex = 0; vertex < mesh.VertexCount; vertex++)
            {
                if (mesh.Vertices[vertex] is not { Rank: > 0 } data || (data.Stale & Pass.Move) == 0 || !mesh.IsUsed(vertex))
                    continue;
                mesh.Vertices[vertex].Stale &= ~Pass.Move;
                Relax(vertex);
            }
        }
    }

    private void Relax(int vertex)
    {
        (double energy, double least) = Judge(vertex);
        (int rank, Metric metric) = (mesh.Vertices[vertex].Rank, mesh.MetricAt(vertex));
        if (rank == 2 && Pull(vertex) is var pull && metric.Square(pull) > Rest * Rest)
            _ = Try(vertex, pull, ref energy) || Try(vertex, pull / 2, ref energy);
        if (least >= Poor)
            return;
        Vec3 tangent = mesh.Shape.Tangent(mesh.Vertices[vertex].Patch, mesh.Vertices[vertex].Piece);
        Cross cross = rank == 2 ? Cross.Of(metric, tangent, default)
            : new(tangent / Math.Sqrt(metric.Square(tangent)), default, metric);
        foreach (double share in (ReadOnlySpan<double>)[0.12, 0.04])
        {
            for (int k = 0; k < rank; k++)
                _ = Try(vertex, share * cross[k], ref energy) || Try(vertex, -share * cross[k], ref energy);
        }
    }

    // The step to where the edges balance, each as stiff as it is short in the wanted size.
    private Vec3 Pull(int vertex)
    {
        (Vec3 sum, double total) = (default, 0);
        foreach (int slot in mesh.Top(vertex))
        {
            int other = mesh.Turned(slot).B;
            if (mesh.Mates![slot >> 2] is >= 0 and var mate && mesh.Nodes[mate].Has(vertex) && mesh.Nodes[mate].Has(other))
                continue;
            Vec3 edge = mesh.Points[other] - mesh.Points[vertex];
            double stiffness = mesh.Length(vertex, other) / edge.Length;
            (sum, total) = (sum + (stiffness * edge), total + stiffness);
        }
        return sum / total;
    }

    private bool Try(int vertex, Vec3 step, ref double energy)
    {
        (Vec3 from, WorkMesh.Vertex data) = (mesh.Points[vertex], mesh.Vertices[vertex]);
        if (!step.IsFinite)
            return false;
        mesh.Points[vertex] = mesh.Shape.Flat[data.Patch] is var flat && flat != default
            ? ReferenceShape.SlideFlat(from, from + step, data.Rank, flat)
            : mesh.Shape.Project(from + step, data.Patch, data.Anchor, data.Piece).Position;
        double trial = Judge(vertex).Energy;
        mesh.Points[vertex] = from;
        if (!(trial < energy - 1e-6) || !cavity.Gather(vertex) || !cavity.Move(vertex, from + step))
            return false;
        energy = trial;
        return true;
    }

    // The sum over the corners of the cells at a vertex of the inverse square of their quality, and the least quality.
    private (double Energy, double Least) Judge(int vertex)
    {
        (double energy, double least) = (0, 1);
        Span<double> corners = stackalloc double[4];
        foreach (int slot in mesh.Top(vertex))
        {
            int cell = slot >> 2, mate = mesh.Mates![cell];
            if (mate > cell && mesh.Nodes[mate].Has(vertex))
                continue;
            if (mate >= 0)
                Pairing.CornerQualities(mesh, mesh.Nodes[cell].JoinedTo(mesh.Nodes[mate]), corners);
            else
                corners.Fill(1 / Math.Cbrt(mesh.Cost(mesh.Nodes[cell])));
            foreach (double quality in corners[..(mate >= 0 ? 4 : 2)])
            {
                energy += quality > 0.01 ? 1 / (quality * quality) : 1e4 * (2 - quality);
                least = Math.Min(least, quality);
            }
        }
        return (energy, least);
    }
}

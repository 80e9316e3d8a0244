namespace MeshHub;

/// <summary>
/// Turns triangles of the wanted size into quads of that size, and a few triangles. The vertices are laid out anew in rows that
/// follow the curves, so that the triangles pair into near squares. Every step is one of the <see cref="LocalOperators"/>, so all
/// that remeshing keeps is kept here too.
/// </summary>
/// <param name="mesh">The mesh, as adaptation leaves it.</param>
/// <param name="staysWithin">Whether curves get edges that are shorter than the size rather than longer.</param>
internal sealed class Paving(WorkMesh mesh, bool staysWithin)
{
    private const int Rounds = 3, SweepsInRound = 4;

    // Until the last round, a quad may be this poor, since smoothing may yet save it.
    private const double Promising = 0.25;

    // How much the size grows for each unit of distance from a place that is finer than was asked.
    private const double Growth = 0.35;

    public void Run()
    {
        mesh.Compact();
        AcceptFinerPlaces();
        var sweeper = new Sweeper(mesh);
        sweeper.Alone(new(), cavity =>
        {
            var placing = new Placing(mesh, cavity);
            new CurveSpacing(mesh, placing, staysWithin).Run();
            new Front(mesh, placing, Pairing.PavedPatches(mesh.Features)).Run();
        });
        var pairing = new Pairing(mesh);
        for (int round = 0; round < Rounds; round++)
        {
            sweeper.Renew(Pass.Flip);
            sweeper.Flip(new() { Concern = WorkMesh.CostOfQuality(0.8) });
            pairing.Run(round + 1 < Rounds ? Promising : Pairing.LeastQuality);
            sweeper.Alone(new(), cavity => new QuadSmoothing(mesh, cavity).Run(SweepsInRound));
        }
        pairing.Review();
    }

    // Where tolerances or close features have kept the triangles finer than the size, quads cannot be any larger.
    private void AcceptFinerPlaces()
    {
        double[] factors = Arrays.Filled(mesh.VertexCount, 1.0);
        for (int vertex = 0; vertex < factors.Length; vertex++)
        {
            (double sum, double longest, int count, bool isCurved) = (0, 0, 0, false);
            bool onCurve = mesh.Vertices[vertex].Rank < 2;
            foreach (int slot in onCurve ? mesh.Lower(vertex) : mesh.Top(vertex))
            {
                Corners c = onCurve ? mesh.Nodes[slot >> 2] : mesh.Turned(slot);
                double length = mesh.Length(c.A, c.B);
                (sum, longest, count) = (sum + length, Math.Max(longest, length), count + 1);
                isCurved |= mesh.Cells[slot >> 2].Patch is >= 0 and var patch && mesh.Shape.Flat[patch] == default;
            }
            if (count > 0 && sum > 0 && sum < 0.8 * count && (isCurved || longest < 0.8))
                factors[vertex] = sum / count;
        }
        Spread(factors);
        for (int vertex = 0; vertex < factors.Length; vertex++)
        {
            mesh.Sizes[vertex] *= factors[vertex];
            mesh.Metrics?[vertex] = 1 / (factors[vertex] * factors[vertex]) * mesh.Metrics[vertex];
        }
        mesh.Reprice();
    }

    // The size comes back gradually around such a place.
    private void Spread(double[] factors)
    {
        var cavity = new LocalOperators(mesh);
        var queue = new Queue<int>(Enumerable.Range(0, factors.Length).Where(vertex => factors[vertex] < 1));
        while (queue.TryDequeue(out int vertex))
        {
            cavity.Gather(vertex);
            foreach (int other in cavity.Ring)
            {
                if (factors[vertex] + (Growth * mesh.Length(vertex, other)) is var most && most < 0.98 * factors[other])
                {
                    factors[other] = most;
                    queue.Enqueue(other);
                }
            }
        }
    }
}

namespace MeshHub;

/// <summary>
/// The steps that bring the vertices of a mesh of triangles to the places where the corners of quads are wanted: a vertex that
/// has no place yet moves there, or a new one does, and those that are left over go.
/// </summary>
internal sealed class Placing(WorkMesh mesh, LocalOperators cavity)
{
    private static readonly Rules Pushing = new() { Tolerable = WorkMesh.CostOfQuality(0.15), MustGain = false },
        Flipping = new() { Concern = WorkMesh.CostOfQuality(0.8) };

    private readonly List<int> around = [];

    /// <summary>Moves a vertex that has no place yet to one on its patch, with its periodic images.</summary>
    public bool Move(int vertex, int rank, Vec3 position)
    {
        cavity.Rules = Pushing;
        if (mesh.Vertices[vertex] is not { IsPlaced: false } data || data.Rank != rank || !cavity.Gather(vertex) ||
            !((position - mesh.Points[vertex]).LengthSquared < 1e-20 * mesh.Sizes[vertex] * mesh.Sizes[vertex] ||
            cavity.Move(vertex, position)))
            return false;
        Settle(vertex);
        return true;
    }

    /// <summary>Splits an edge, and returns the new vertex or -1.</summary>
    public int Split(int a, int b)
    {
        cavity.Rules = Pushing;
        return cavity.Split(a, b);
    }

    /// <summary>Takes a vertex and its periodic images as placed, where they are.</summary>
    public void Settle(int vertex)
    {
        mesh.Vertices[vertex].IsPlaced = true;
        if (mesh.Vertices[vertex].IsTied && !mesh.Features.Periodicity.IsFixed(vertex))
        {
            foreach ((int image, _) in mesh.Features.Periodicity.Orbit(vertex, mesh.Points[vertex], mesh.Points))
                mesh.Vertices[image].IsPlaced = true;
        }
        FlipAround(vertex);
    }

    /// <summary>Collapses the vertices of a rank that have found no place, where a placed one is near.</summary>
    public void RemoveSpare(int rank)
    {
        const int Passes = 3;
        List<int> others = [];
        int vertex = 0;
        Comparison<int> byDistance = (a, b) => mesh.Length(vertex, a).CompareTo(mesh.Length(vertex, b));
        for (int pass = 0; pass < Passes; pass++)
        {
            for (vertex = 0; vertex < mesh.VertexCount; vertex++)
            {
                if (mesh.Vertices[vertex].IsPlaced || mesh.Vertices[vertex].Rank != rank || !mesh.IsUsed(vertex))
                    continue;
                cavity.Gather(vertex);
                others.Clear();
                others.AddRange(cavity.Ring);
                others.Sort(byDistance);
                Remove(vertex, others);
            }
        }
    }

    private void Remove(int vertex, List<int> others)
    {
        bool isSpare = false;
        foreach (int other in others)
            isSpare |= mesh.Vertices[other].IsPlaced && mesh.Length(vertex, other) < 1;
        foreach (int other in isSpare ? others : [])
        {
            cavity.Rules = Pushing;
            if (!cavity.Collapse(vertex, other))
                continue;
            FlipAround(other);
            return;
        }
    }

    private void FlipAround(int vertex)
    {
        cavity.Rules = Flipping;
        cavity.Gather(vertex);
        around.Clear();
        around.Add(vertex);
        around.AddRange(cavity.Ring);
        foreach (int other in around)
        {
            cavity.Gather(other);
            cavity.FlipAt(other);
        }
    }
}

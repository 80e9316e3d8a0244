namespace MeshHub;

// Questions about the cells at an edge, and about the mesh as a whole, for the passes that are not pressed for time.
internal sealed partial class WorkMesh
{
    /// <summary>
    /// The dimension and patch of the least face or line that holds an edge, frozen or not. Inside a solid they are 3 and -1.
    /// </summary>
    public (int Rank, int Patch) PatchOf(int a, int b)
    {
        (int rank, int patch) = (3, -1);
        foreach (Star cells in (ReadOnlySpan<Star>)[Lower(a), Dimension == 2 ? Top(a) : Star.Empty])
        {
            foreach (int slot in cells)
            {
                if (Nodes[slot >> 2] is var c && c.Has(b) && c.Dimension < rank && Cells[slot >> 2].Patch >= 0)
                    (rank, patch) = (c.Dimension, Cells[slot >> 2].Patch);
            }
        }
        return (rank, patch);
    }

    /// <summary>The first cell of a list that has a dimension and holds a vertex, other than a given cell; or -1.</summary>
    public int Find(Star cells, int dimension, int vertex, int except = -1)
    {
        foreach (int slot in cells)
        {
            if (Nodes[slot >> 2] is var c && c.Has(vertex) && c.Dimension == dimension && slot >> 2 != except)
                return slot >> 2;
        }
        return -1;
    }

    /// <summary>In a mesh of triangles, the one beyond an edge of another; -1 for none, or at a curve.</summary>
    public int Across(int cell, int a, int b) => Find(Lower(a), 1, b) >= 0 ? -1 : Find(Top(a), 2, b, except: cell);

    /// <summary>The normal of a triangle, as long as its area.</summary>
    public Vec3 AreaVector(int cell) => Simplex.AreaVector(Points[Nodes[cell].A], Points[Nodes[cell].B], Points[Nodes[cell].C]);

    /// <summary>The metric at a vertex, or that of its size.</summary>
    public Metric MetricAt(int vertex) => Metrics?[vertex] ?? Metric.OfSize(Sizes[vertex]);

    /// <summary>For each point of the mesh, the vertex that it is now, or -1.</summary>
    public int[] VerticesOfPoints() =>
        Arrays.Invert(Array.ConvertAll(Vertices[..VertexCount], vertex => vertex.Origin), Features.Mesh.Points.Length);

    /// <summary>How many cells of highest dimension the result would have.</summary>
    public int CountResultCells() => CountTopCells() + CountForeignTopCells() - ((Mates?.Count(mate => mate >= 0) ?? 0) / 2);
}

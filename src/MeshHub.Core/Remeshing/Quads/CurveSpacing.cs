namespace MeshHub;

/// <summary>
/// Divides each curve of a mesh of triangles evenly, into the whole number of edges that is nearest to its length in the wanted
/// size. Opposite sides of a rectangle then agree, and the rows of quads that start from them meet.
/// </summary>
/// <param name="mesh">The mesh, which has about that size.</param>
/// <param name="placing">The steps.</param>
/// <param name="staysWithin">Whether the number is rounded up.</param>
internal sealed class CurveSpacing(WorkMesh mesh, Placing placing, bool staysWithin)
{
    public void Run()
    {
        foreach (int[] curve in Curves())
        {
            // The images of a periodic curve have been divided with it.
            if (!Array.Exists(curve[1..^1], vertex => mesh.Vertices[vertex].IsPlaced))
                Divide(curve);
        }
        placing.RemoveSpare(1);
    }

    // The vertices along each curve. A loop starts and ends at the same one.
    private List<int[]> Curves()
    {
        List<int[]> curves = [];
        bool[] traced = new bool[mesh.CellCount];
        for (int rank = 0; rank < 2; rank++)
        {
            for (int vertex = 0; vertex < mesh.VertexCount; vertex++)
            {
                foreach (int slot in mesh.Vertices[vertex].Rank == rank ? mesh.Lower(vertex) : WorkMesh.Star.Empty)
                {
                    if (!traced[slot >> 2] && !mesh.Cells[slot >> 2].IsFrozen)
                        curves.Add(Trace(vertex, slot >> 2, traced));
                }
            }
        }
        return curves;
    }

    private int[] Trace(int first, int line, bool[] traced)
    {
        List<int> curve = [first];
        while (line >= 0 && !traced[line])
        {
            traced[line] = true;
            int next = mesh.Nodes[line].A + mesh.Nodes[line].B - curve[^1];
            curve.Add(next);
            line = mesh.Vertices[next].Rank == 1 ? mesh.Find(mesh.Lower(next), 1, next, except: line) : -1;
        }
        return [.. curve];
    }

    private void Divide(int[] curve)
    {
        Vec3[] points = Arrays.Gather<Vec3>(mesh.Points, curve);
        double[] along = new double[curve.Length];
        for (int i = 1; i < curve.Length; i++)
            along[i] = along[i - 1] + mesh.Length(curve[i - 1], curve[i]);
        int count = Math.Max((int)(along[^1] + (staysWithin ? 1 - 1e-6 : 0.5 + 1e-6)), curve[0] == curve[^1] ? 4 : 1);
        placing.Settle(curve[0]);

        // The edge from `behind`, which has come as far as `reached`, to curve[ahead] holds the next place.
        (int behind, double reached, int ahead, int segment) = (curve[0], 0, 1, 1);
        for (int k = 1; k < count; k++)
        {
            double wanted = along[^1] * k / count;
            for (; along[ahead] < wanted; ahead++)
                (behind, reached) = (curve[ahead], along[ahead]);
            while (along[segment] < wanted)
                segment++;
            Vec3 place = points[segment - 1] +
                ((wanted - along[segment - 1]) / (along[segment] - along[segment - 1]) * (points[segment] - points[segment - 1]));

            bool prefersBehind = wanted - reached < along[ahead] - wanted;
            if (prefersBehind && placing.Move(behind, 1, place))
                reached = wanted;
            else if (placing.Move(curve[ahead], 1, place))
                (behind, reached) = (curve[ahead++], wanted);
            else if (placing.Move(behind, 1, place))
                reached = wanted;
            else if (placing.Split(behind, curve[ahead]) is >= 0 and var middle)
                (behind, reached) = (middle, placing.Move(middle, 1, place) ? wanted : (reached + along[ahead]) / 2);
        }
    }
}

using System.Runtime.InteropServices;

namespace MeshHub.Formats;

/// <summary>Collects polyhedra face by face. Faces keep their order, so a face's position is its side.</summary>
internal sealed class PolyhedronBuilder(ReadOnlyArray<Vec3> points)
{
    private readonly int[] positions = Arrays.Filled(points.Length, -1);
    private readonly List<int> nodes = [], faces = [0], starts = [], queue = [];
    private readonly Dictionary<long, int> edges = [];
    private readonly List<int> across = [], senses = [];
    private IndexListsBuilder allNodes = new(), allFaces = new();

    /// <summary>Adds a face to the present cell; the other way round if <paramref name="inwards"/>.</summary>
    public void AddFace(ReadOnlySpan<int> loop, bool inwards = false)
    {
        faces[0]++;
        starts.Add(faces.Count);
        faces.Add(loop.Length);
        foreach (int point in loop)
        {
            if (positions[point] < 0)
            {
                positions[point] = nodes.Count;
                nodes.Add(point);
            }
            faces.Add(positions[point]);
        }
        if (inwards)
            Turn(starts.Count - 1);
    }

    /// <summary>Ends the present cell. With <paramref name="orient"/>, faces given either way round turn outwards.</summary>
    public void EndCell(bool orient = false)
    {
        if (orient)
        {
            FindNeighbours();
            AgreeAcrossEdges();
            bool inverted = Volume() < 0;
            for (int face = 0; inverted && face < starts.Count; face++)
                Turn(face);
        }
        allNodes.Add(CollectionsMarshal.AsSpan(nodes));
        allFaces.Add(CollectionsMarshal.AsSpan(faces));
        foreach (int point in nodes)
            positions[point] = -1;
        nodes.Clear();
        starts.Clear();
        CollectionsMarshal.SetCount(faces, 1);
        faces[0] = 0;
    }

    /// <summary>The cells that were ended since the last call.</summary>
    public CellBlock Build()
    {
        var block = new CellBlock(CellShape.Polyhedron, allNodes.Build(), allFaces.Build());
        (allNodes, allFaces) = (new(), new());
        return block;
    }

    private Span<int> Loop(int face) => CollectionsMarshal.AsSpan(faces).Slice(starts[face] + 1, faces[starts[face]]);

    private void Turn(int face) => Loop(face)[1..].Reverse();

    // Beside each corner in `faces` goes the face across the edge that starts there: from 1, and negative if it runs along
    // that edge the same way, so that one of the two has to turn.
    private void FindNeighbours()
    {
        edges.Clear();
        CollectionsMarshal.SetCount(across, faces.Count);
        for (int face = 0; face < starts.Count; face++)
        {
            Span<int> loop = Loop(face);
            for (int k = 0; k < loop.Length; k++)
            {
                int from = loop[k], to = loop[(k + 1) % loop.Length], slot = starts[face] + 1 + k;
                long edge = ((long)Math.Min(from, to) * nodes.Count) + Math.Max(from, to);
                across[slot] = 0;
                if (!edges.Remove(edge, out int other))
                {
                    edges[edge] = slot;
                    continue;
                }
                int sense = faces[other] == from ? -1 : 1;
                (across[slot], across[other]) = (sense * ~starts.BinarySearch(other), sense * (face + 1));
            }
        }
    }

    // By topology, since a face of a concave cell may look towards the cell's centre.
    private void AgreeAcrossEdges()
    {
        CollectionsMarshal.SetCount(senses, starts.Count);
        CollectionsMarshal.AsSpan(senses).Clear();
        queue.Clear();
        queue.Add(0);
        senses[0] = 1;
        for (int next = 0; next < queue.Count; next++)
        {
            int face = queue[next];
            foreach (int other in CollectionsMarshal.AsSpan(across).Slice(starts[face] + 1, faces[starts[face]]))
            {
                if (other == 0 || senses[Math.Abs(other) - 1] != 0)
                    continue;
                senses[Math.Abs(other) - 1] = senses[face] * Math.Sign(other);
                queue.Add(Math.Abs(other) - 1);
            }
            if (senses[face] < 0)
                Turn(face);
        }
    }

    // Six times the volume.
    private double Volume()
    {
        Vec3 origin = points[nodes[0]];
        double volume = 0;
        for (int face = 0; face < starts.Count; face++)
        {
            Span<int> loop = Loop(face);
            Vec3 first = points[nodes[loop[0]]] - origin;
            for (int k = 2; k < loop.Length; k++)
                volume += first.Dot((points[nodes[loop[k - 1]]] - origin).Cross(points[nodes[loop[k]]] - origin));
        }
        return volume;
    }
}

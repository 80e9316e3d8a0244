namespace MeshHub;

/// <summary>
/// Polyhedra as files list them: the number of faces, then for each face its number of corners and their points.
/// </summary>
public static class FaceStreams
{
    /// <summary>The stream of each polyhedron in a block.</summary>
    public static IndexLists Of(CellBlock polyhedra)
    {
        int[] streams = polyhedra.Faces.Values.ToArray();
        for (int cell = 0; cell < polyhedra.Count; cell++)
        {
            ReadOnlySpan<int> nodes = polyhedra[cell];
            for (int at = polyhedra.Faces.Offsets[cell] + 1; at < polyhedra.Faces.Offsets[cell + 1]; at += streams[at] + 1)
            {
                foreach (ref int corner in streams.AsSpan(at + 1, streams[at]))
                    corner = nodes[corner];
            }
        }
        return polyhedra.Faces with { Values = streams };
    }

    /// <summary>
    /// The nodes, which start with those listed, and the faces as <see cref="CellBlock.Faces"/> has them. Null for a
    /// malformed stream.
    /// </summary>
    public static (int[] Nodes, int[] Faces)? Parse(ReadOnlySpan<int> listed, ReadOnlySpan<int> stream, int pointCount)
    {
        if (stream is not [> 0, ..])
            return null;
        List<int> nodes = [.. listed];
        Dictionary<int, int> positions = [];
        for (int k = 0; k < listed.Length; k++)
            positions.TryAdd(listed[k], k);
        int[] faces = stream.ToArray();
        int at = 1;
        for (int face = 0; face < faces[0]; face++, at += faces[at] + 1)
        {
            if (at >= faces.Length || faces[at] < 3 || faces[at] >= faces.Length - at)
                return null;
            foreach (ref int corner in faces.AsSpan(at + 1, faces[at]))
            {
                if ((uint)corner >= pointCount)
                    return null;
                if (positions.TryAdd(corner, nodes.Count))
                    nodes.Add(corner);
                corner = positions[corner];
            }
        }
        return ([.. nodes], faces[..at]);
    }

    /// <summary>
    /// The mesh with the nodes of each polyhedron in the order that <see cref="Parse"/> finds them when none are listed. A
    /// format that holds only the streams writes this, so that values on the nodes of cells come back to the same nodes.
    /// </summary>
    public static Mesh InStreamOrder(Mesh mesh)
    {
        if (mesh.Cells.Find(CellShape.Polyhedron) is not { } old)
            return mesh;
        IndexLists streams = Of(old);
        IndexListsBuilder nodes = new(), faces = new();
        int first = mesh.Cells.NodeOffset(mesh.Cells.Start(old)), end = first + old.Nodes.Length;
        List<int> rows = [];
        for (int cell = 0; cell < old.Count; cell++)
        {
            (int[] points, int[] positions) = Parse([], streams[cell], mesh.Points.Length) ?? (old[cell].ToArray(), [0]);
            nodes.Add(points);
            faces.Add(positions);
            foreach (int point in points)
                rows.Add(first + old.NodeOffset(cell) + old[cell].IndexOf(point));
        }
        var sorted = new CellBlock(CellShape.Polyhedron, nodes.Build(), faces.Build());
        return mesh with
        {
            Cells = new(mesh.Points.Length, mesh.Cells.Blocks.Select(block => block == old ? sorted : block)),
            Fields = [.. mesh.Fields.Select(field => field.Location != FieldLocation.CellNode ? field : field.Gather(
                [.. Arrays.Sequence(first), .. rows, .. Arrays.Sequence(mesh.Cells.NodeOffset(mesh.Cells.Count) - end, end)]))],
        };
    }
}

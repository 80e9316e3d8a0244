namespace MeshHub;

/// <summary>A covered cell, face or edge with all its nodes. The parts of one patch join smoothly.</summary>
internal readonly record struct CoveredPart(CellType Type, int[] Nodes, int Patch);

// The record of what has been found, and the nodes of sides and edges.
public sealed partial class NodeCover
{
    private const int Nowhere = 4;
    private readonly List<int[]> bodies = [];

    // With each face and edge, the least dimension of a covered part that it lies in.
    private readonly List<(CoveredPart Part, int Within)> faceParts = [], edgeParts = [];
    private readonly EdgeMap edgesOfFaces = new(), listedEdges = new();
    private int patchCount;

    /// <summary>
    /// The covered parts up to some dimension, without those that lie in others, and without beams. Where the bodies are
    /// left out their surfaces take their place, and where the faces are left out, their creases.
    /// </summary>
    internal List<CoveredPart> Parts(int highest)
    {
        List<CoveredPart> parts = [.. faceParts.Where(face => highest >= 2 && face.Within > highest).Select(face => face.Part)];
        for (int body = 0; highest == 3 && body < bodies.Count; body++)
            parts.AddRange(bodies[body]
                .Select(cell => new CoveredPart(cells.TypeOf(cell), cells[cell].ToArray(), patchCount + body)));
        CoveredPart[] lines = [.. edgeParts.Where(edge => edge.Within > highest).Select(edge => edge.Part)];
        var curves = new DisjointSets(lines.Length);
        foreach (var meeting in lines.SelectMany((line, row) => (IEnumerable<(int At, int To, int Row)>)
            [(line.Nodes[0], line.Nodes[1], row), (line.Nodes[1], line.Nodes[0], row)]).GroupBy(end => end.At))
        {
            Vec3 Direction(int to) => (mesh.Points[to] - mesh.Points[meeting.Key]).Normalized();
            if (meeting.ToArray() is [var one, var other] && Direction(one.To).Dot(Direction(other.To)) < -CreaseCosine)
                curves.Join(one.Row, other.Row);
        }
        parts.AddRange(lines.Select((line, row) => line with { Patch = patchCount + bodies.Count + curves.Find(row) }));
        return parts;
    }

    private void CoverFace(int cell, int side, int patch)
    {
        (CellType type, int[] nodes) = SideOf(cell, side);
        faceParts.Add((new(type, nodes, patch), side >= 0 && coveredCell[cell] ? 3 : Nowhere));
        if (side < 0)
            coveredCell[cell] = true;
        else
            coveredSides.Add((cell, side));
        for (int k = 0, count = type.CornerCount > 0 ? type.CornerCount : nodes.Length; k < count; k++)
            edgesOfFaces[nodes[k], nodes[(k + 1) % count]] = edges[nodes[k], nodes[(k + 1) % count]] = Covered;
        Touch(type, nodes);
    }

    private void CoverEdge(int cell, int edge, bool isBeam = false)
    {
        (CellType type, int[] nodes) = EdgeOf(cell, edge);
        (int a, int b) = (nodes[0], nodes[1]);
        if (!isBeam && listedEdges[a, b] < 0)
            edgeParts.Add((new(type, nodes, 0), edgesOfFaces[a, b] >= 0 ? 2 : InCoveredCell(a, b) ? 3 : Nowhere));
        listedEdges[a, b] = edges[a, b] = Covered;
        Touch(type, nodes);
    }

    private void Touch(CellType type, ReadOnlySpan<int> nodes)
    {
        foreach (int node in nodes)
            dimensionAt[node] = Math.Max(dimensionAt[node], (byte)type.Dimension);
        if (type.Order == 1)
            return;
        int[][] supports = maps.Supports(type);
        for (int k = type.CornerCount; k < nodes.Length; k++)
        {
            if (cornersOfMidNode.ContainsKey(nodes[k]))
                continue;
            int[] corners = cornersOfMidNode[nodes[k]] = new int[supports[k].Length];
            for (int c = 0; c < corners.Length; c++)
                corners[c] = nodes[supports[k][c]];
        }
    }

    private ReadOnlySpan<int> Corners(ReadOnlySpan<int> points)
    {
        if (cornersOfMidNode.Count == 0 || points.Length < 2)
            return points;
        List<int> corners = [];
        foreach (int point in points)
        {
            foreach (int corner in cornersOfMidNode.TryGetValue(point, out int[]? around) ? around : (ReadOnlySpan<int>)[point])
            {
                if (!corners.Contains(corner))
                    corners.Add(corner);
            }
        }
        return System.Runtime.InteropServices.CollectionsMarshal.AsSpan(corners);
    }

    private (CellType Type, int[] Nodes) SideOf(int cell, int side)
    {
        CellType type = cells.TypeOf(cell);
        if (side < 0)
            return (type, cells[cell].ToArray());
        if (type.Order == 1 && cells.Side(cell, side, stackalloc int[16]).ToArray() is var corners)
            return (ReferenceCell.SideShape(corners.Length), corners);
        (CellType sideType, int[] positions) = maps.OfSide(type, side);
        return (sideType, Array.ConvertAll(positions, position => cells[cell][position]));
    }

    private (CellType Type, int[] Nodes) EdgeOf(int cell, int edge)
    {
        CellType type = cells.TypeOf(cell);
        (int a, int b) = Ends(cell, edge);
        if (type.Order == 1)
            return (CellShape.Line, [a, b]);
        if (!edgeNodes.TryGetValue(type, out int[][]? along))
            edgeNodes[type] = along = NodeMaps.AlongEdges(type);
        return (new(CellShape.Line, type.Order), [a, b, .. along[edge][1..^1].Select(position => cells[cell][position])]);
    }

    // A polyhedron's edges are counted face by face, and so come twice.
    private int EdgeCount(int cell) => cells.TypeOf(cell).Shape switch
    {
        CellShape.Polygon => cells[cell].Length,
        CellShape.Polyhedron => FaceStream(cell).Length - 1 - cells.SideCount(cell),
        var shape => ReferenceCell.Edges(shape).Length / 2,
    };

    private (int A, int B) Ends(int cell, int edge)
    {
        ReadOnlySpan<int> nodes = cells[cell], table = ReferenceCell.Edges(cells.TypeOf(cell).Shape);
        if (cells.TypeOf(cell).Shape == CellShape.Polygon)
            return (nodes[edge], nodes[(edge + 1) % nodes.Length]);
        if (!table.IsEmpty)
            return (nodes[table[2 * edge]], nodes[table[(2 * edge) + 1]]);
        ReadOnlySpan<int> face = FaceStream(cell)[1..];
        for (; edge >= face[0]; face = face[(face[0] + 1)..])
            edge -= face[0];
        return (nodes[face[1 + edge]], nodes[face[1 + ((edge + 1) % face[0])]]);
    }

    private ReadOnlySpan<int> FaceStream(int cell) => cells.BlockOf(cell) is var block
        ? block.Faces[cell - cells.Start(block)] : [];

    private int EdgeBetween(int cell, int a, int b)
    {
        int edge = EdgeCount(cell) - 1;
        while (edge >= 0 && Ends(cell, edge) != (a, b) && Ends(cell, edge) != (b, a))
            edge--;
        return edge;
    }
}

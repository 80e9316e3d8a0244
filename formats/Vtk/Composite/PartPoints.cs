namespace MeshHub.Formats.Vtk;

/// <summary>
/// Decides which points of several parts are one. A part of lower dimension that lies wholly on the points of a body is that
/// body's boundary, and shares them. Bodies that touch may be in contact, so they are joined only on global ids.
/// </summary>
internal sealed class PartPoints
{
    private static readonly string[] IdNames = ["GlobalNodeIds", "GlobalNodeId", "GlobalPointIds", "GlobalIds"];
    private readonly Mesh[] parts;
    private readonly int[] starts, bodyOfPoint;
    private readonly PointWelder positions = new();
    private readonly IndexLists atPosition;

    /// <summary>The parts must be in order of falling dimension.</summary>
    public PartPoints(Mesh[] parts)
    {
        (this.parts, starts) = (parts, [.. parts.Select(part => part.Points.Length), 0]);
        NewIndices = new int[Arrays.CountsToOffsets(starts)];
        (Hosts, InHost) = (Arrays.Filled(parts.Length, -1), new int[parts.Length][]);
        int bodies = parts.Count(part => part.Dimension == parts[0].Dimension);
        int[] positionOfPoint = new int[starts[bodies]];
        bodyOfPoint = new int[starts[bodies]];
        for (int point = 0, body = 0; point < positionOfPoint.Length; point++)
        {
            body += point == starts[body + 1] ? 1 : 0;
            (positionOfPoint[point], bodyOfPoint[point]) = (positions.Add(parts[body].Points[point - starts[body]]), body);
        }
        atPosition = IndexLists.ByKey(positionOfPoint, positions.Count);

        int count = NumberBodies(bodies, positionOfPoint);
        for (int part = bodies; part < parts.Length; part++)
        {
            FindHost(part);
            for (int point = 0; point < parts[part].Points.Length; point++)
                NewIndices[starts[part] + point] =
                    Hosts[part] < 0 ? count++ : NewIndices[starts[Hosts[part]] + InHost[part][point]];
        }
    }

    /// <summary>The index in the whole mesh of each point, counted through all parts.</summary>
    public int[] NewIndices { get; }

    /// <summary>For each part, the body whose points it shares, or -1.</summary>
    public int[] Hosts { get; }

    /// <summary>For a part with a host, the host's index for each of its points.</summary>
    public int[][] InHost { get; }

    /// <summary>The number of points that lie on one of an earlier body, and stay apart from it.</summary>
    public int Touching { get; private set; }

    private int NumberBodies(int bodies, int[] positionOfPoint)
    {
        Field?[] ids = Array.ConvertAll(parts[..bodies], part => part.Fields.FirstOrDefault(field =>
            field is { Location: FieldLocation.Point, IsInteger: true, Components: 1 } && IdNames.Contains(field.Name)));
        bool hasIds = !ids.Contains(null);
        Dictionary<(long Id, int Position), int> known = [];
        int count = 0;
        for (int point = 0; point < positionOfPoint.Length; point++)
        {
            int body = bodyOfPoint[point], position = positionOfPoint[point];
            if (hasIds && atPosition[position].Length > 1)
            {
                (long, int) key = (ids[body]!.Last.Integers[point - starts[body]], position);
                NewIndices[point] = known.TryAdd(key, count) ? count++ : known[key];
                continue;
            }
            NewIndices[point] = count++;
            Touching += bodyOfPoint[atPosition[position][0]] != body ? 1 : 0;
        }
        return count;
    }

    private void FindHost(int part)
    {
        int[] own = [.. parts[part].Points.Select(positions.Add)];
        if (own.AsSpan().ContainsAnyExceptInRange(0, atPosition.Count - 1))
            return;
        foreach (int body in atPosition[own[0]].ToArray().Select(point => bodyOfPoint[point]).Distinct())
        {
            int[] shared = Array.ConvertAll(own, position => OnlyPointAt(position, body));
            if (shared.Contains(-1))
                continue;
            (Hosts[part], InHost[part]) = (body, shared);
            return;
        }
    }

    // A body with two points there has a crack, and nothing tells which side is meant.
    private int OnlyPointAt(int position, int body)
    {
        int found = -1;
        foreach (int point in atPosition[position])
        {
            if (bodyOfPoint[point] == body && found >= 0)
                return -1;
            found = bodyOfPoint[point] == body ? point - starts[body] : found;
        }
        return found;
    }
}

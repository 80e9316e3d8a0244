namespace MeshHub.Formats.Su2;

/// <summary>
/// Divides a mesh into the zones of a file. There are several if the groups that reading made for zones still hold every
/// element once and share no points. Points that neither an element nor a marker uses are in no zone, since SU2 refuses them.
/// </summary>
internal sealed class Su2Zones
{
    private const int None = -1;
    private readonly Mesh mesh;
    private readonly int[] zoneOfPoint;

    public Su2Zones(Mesh mesh, OutputFile file)
    {
        (this.mesh, zoneOfPoint) = (mesh, Arrays.Filled(mesh.Points.Length, None));
        Group[] zones = [.. mesh.Groups.Where(group => group.Role == Su2Format.ZoneRole && !group.Members.IsEmpty)];
        int[][] listed = Array.ConvertAll(zones, zone => CellsOf(mesh, zone, mesh.Dimension));
        if (zones.Length > 1 && AreApart(listed))
        {
            (Groups, Elements) = (zones, listed);
        }
        else
        {
            (Groups, Elements) = ([], [mesh.Cells.OfDimension(mesh.Dimension)]);
            PutAllInOne();
            file.Lose("zones that share points or leave cells out cannot be kept apart: merged into one zone",
                zones.Length > 1 ? zones.Select(zone => Listing.Quoted(zone.Label)) : []);
        }
        int[] counts = new int[Elements.Length];
        PointNumbers = Arrays.Allocate<int>(zoneOfPoint.Length);
        for (int point = 0; point < zoneOfPoint.Length; point++)
            PointNumbers[point] = zoneOfPoint[point] == None ? None : counts[zoneOfPoint[point]]++;
        Points = Array.ConvertAll(counts, count => Arrays.Allocate<int>(count));
        for (int point = 0; point < zoneOfPoint.Length; point++)
        {
            if (zoneOfPoint[point] != None)
                Points[zoneOfPoint[point]][PointNumbers[point]] = point;
        }
    }

    /// <summary>The groups that are written as zones; none if there is only one zone.</summary>
    public Group[] Groups { get; }

    public int[][] Elements { get; }

    public int[][] Points { get; }

    /// <summary>The number of each point within its zone.</summary>
    public int[] PointNumbers { get; }

    public static int[] CellsOf(Mesh mesh, Group group, int dimension)
    {
        List<int> cells = [];
        foreach (CellBlock block in mesh.Cells.Blocks.Where(block => block.Type.Dimension == dimension))
        {
            int Place(int cell) => group.Members.Span.BinarySearch(cell) is var found && found < 0 ? ~found : found;
            cells.AddRange(group.Members.Span[Place(mesh.Cells.Start(block))..Place(mesh.Cells.Start(block) + block.Count)]);
        }
        return [.. cells];
    }

    public int ZoneOf(int cell) => zoneOfPoint[mesh.Cells[cell][0]];

    private bool AreApart(int[][] zones)
    {
        if (zones.Sum(zone => zone.Length) != mesh.Cells.CountOf(mesh.Dimension) || Array.Exists(zones, zone => zone is []))
            return false;
        for (int zone = 0; zone < zones.Length; zone++)
        {
            foreach (int cell in zones[zone])
            {
                foreach (int point in mesh.Cells[cell])
                {
                    if (zoneOfPoint[point] != None && zoneOfPoint[point] != zone)
                        return false;
                    zoneOfPoint[point] = zone;
                }
            }
        }
        foreach (int face in mesh.Cells.OfDimension(mesh.Dimension - 1))
        {
            foreach (int point in mesh.Cells[face])
            {
                if (zoneOfPoint[point] == None || zoneOfPoint[point] != ZoneOf(face))
                    return false;
            }
        }
        return true;
    }

    // The host has dropped the unused points, so only the lines of a volume mesh can leave any.
    private void PutAllInOne()
    {
        bool hasLines = mesh.Dimension == 3 && mesh.Cells.CountOf(1) > 0;
        Array.Fill(zoneOfPoint, hasLines ? None : 0);
        foreach (CellBlock block in mesh.Cells.Blocks.Where(block => hasLines && block.Type.Dimension > 1))
        {
            foreach (int point in block.Nodes.Span)
                zoneOfPoint[point] = 0;
        }
    }
}

namespace MeshHub.Formats.Cgns;

/// <summary>
/// Makes one list of the points of all zones. Points that a one-to-one interface pairs become one, so that the mesh has no
/// cracks where the solver had none.
/// </summary>
internal sealed class ZoneJoin(InputFile file, Zone[] zones, Tally tally)
{
    // As a share of the mesh's size: what single precision leaves between two copies of a point.
    private const double Tolerance = 1e-6;
    private readonly Dictionary<string, Zone> named = [];
    private Vec3[] points = [];
    private DisjointSets? sets;
    private double reach;

    /// <summary>Returns the mesh's points, and sets <see cref="Zone.Points"/>.</summary>
    public Vec3[] Join()
    {
        points = Nodes.Join(Array.ConvertAll(zones, zone => zone.Coordinates));
        for (int z = 0, first = 0; z < zones.Length; first += zones[z++].Coordinates.Length)
        {
            zones[z].Points = Arrays.Sequence(zones[z].Coordinates.Length, first);
            named[$"{zones[z].Base.Name}/{zones[z].Node.Name}"] = zones[z];
        }
        foreach (Zone zone in zones)
        {
            foreach (Node link in zone.Node.All("ZoneGridConnectivity_t").SelectMany(folder => folder.Children))
            {
                if (link.Label is "GridConnectivity1to1_t" or "GridConnectivity_t" or "OversetHoles_t" && !Follow(zone, link))
                    tally.Add("left the mesh open at interfaces that are periodic, overset or not point to point", link.Name);
            }
        }
        if (sets is not null)
            return Renumber(sets);
        if (zones.Length > 1)
            file.Warn($"its {zones.Length} zones became one mesh, in which they share no points");
        return points;
    }

    private bool Follow(Zone zone, Node link)
    {
        string name = link.Text.Contains('/') ? link.Text.TrimStart('/') : $"{zone.Base.Name}/{link.Text}";
        bool periodic = link.First("GridConnectivityProperty_t")?.First("Periodic_t") is not null;
        if (periodic || !named.TryGetValue(name, out Zone? donor))
            return false;
        List<int> own, others;
        if (link.Label == "GridConnectivity1to1_t")
            (own, others) = RangePairs(zone, donor, link);
        else if (link.First("GridConnectivityType_t")?.Text == "Abutting1to1" && link.Location == "Vertex" &&
            link.Named("PointListDonor") is { HasData: true } list && !zone.IsStructured && !donor.IsStructured)
        {
            (own, others) = (new Patch(zone, link, asSides: false).Points, [.. donor.ToPoints(list.Data.Indices(), list)]);
        }
        else
            return false;

        reach = reach > 0 ? reach : Tolerance * Box.Of(points).Diagonal;
        if (own.Count != others.Count || own.Where((point, i) => (points[point] - points[others[i]]).Length > reach).Any())
            return false;
        sets ??= new(points.Length);
        for (int i = 0; i < own.Count; i++)
            sets.Join(own[i], others[i]);
        return true;
    }

    // A step along axis a of the zone is one along axis |t[a]| of the donor, backwards where t[a] is negative.
    private static (List<int> Own, List<int> Others) RangePairs(Zone zone, Zone donor, Node link)
    {
        int axes = zone.Sizes.Length;
        int[] range = link.Require("PointRange").Data.Indices(), start = link.Require("PointRangeDonor").Data.Indices();
        int[] transform = link.Named("Transform")?.Data.Indices() ?? Arrays.Sequence(axes, 1), index = new int[3];
        if (donor.Sizes.Length != axes || start.Length != 2 * axes || transform.Length != axes ||
            transform.Any(axis => axis < -axes || axis > axes))
        {
            throw link.Error("has a donor range or a transform that does not fit its zones");
        }
        (List<int> own, List<int> others) = ([], []);
        foreach (int position in IndexBox.Of(range, zone.Sizes, link).Positions(zone.Sizes))
        {
            start.AsSpan(0, axes).CopyTo(index);
            for (int axis = 0; axis < axes; axis++)
            {
                int steps = IndexBox.IndexOf(position, zone.Sizes, axis) + 1 - range[axis];
                if (transform[axis] != 0)
                    index[Math.Abs(transform[axis]) - 1] += Math.Sign(transform[axis]) * steps;
            }
            int other = 0;
            for (int axis = axes - 1; axis >= 0; axis--)
            {
                other = index[axis] >= 1 && index[axis] <= donor.Sizes[axis]
                    ? (other * donor.Sizes[axis]) + index[axis] - 1
                    : throw link.Error("reaches beyond its donor zone");
            }
            own.Add(zone.Points[position]);
            others.Add(donor.Points[other]);
        }
        return (own, others);
    }

    // The first of the points that were joined stands for all.
    private Vec3[] Renumber(DisjointSets joined)
    {
        int[] numbers = Arrays.Filled(points.Length, -1);
        List<Vec3> kept = [];
        foreach (Zone zone in zones)
        {
            foreach (ref int point in zone.Points.AsSpan())
            {
                ref int number = ref numbers[joined.Find(point)];
                if (number < 0)
                {
                    number = kept.Count;
                    kept.Add(points[point]);
                }
                point = number;
            }
        }
        return [.. kept];
    }
}

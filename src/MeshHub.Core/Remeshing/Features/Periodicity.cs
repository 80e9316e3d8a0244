namespace MeshHub;

/// <summary>
/// The periodic pairs of a mesh while it changes. Links with the same map are taken together, since a file may list the
/// rim of a periodic face under its curves. <see cref="Lips"/> count as pairs too, under maps that move nothing, though the
/// mesh has no link for them. For one thread, but for reading.
/// </summary>
internal sealed class Periodicity
{
    // Map 2k takes an original to its copy, and 2k + 1 takes it back. Null stands for a map that is not known.
    private readonly List<Rigid?> maps = [];
    private readonly ReadOnlyArray<PeriodicLink> links;
    private Dictionary<int, List<Twin>> twins = [];

    public Periodicity(Mesh mesh)
    {
        links = mesh.Periodic;
        double tolerance = links.IsEmpty ? 0 : 1e-6 * Box.Of(mesh.Points).Diagonal;
        foreach ((int index, PeriodicLink link) in links.Index().Where(link => !link.Item.Points.IsEmpty))
        {
            bool Fits(Rigid? map) => map is not null && link.Points.Index().All(pair =>
                (map.Apply(mesh.Points[link.MasterPoints[pair.Index]]) - mesh.Points[pair.Item]).Length <= tolerance);
            ReadOnlyArray<double> m = link.Affine;
            Rigid own = m.Length >= 12
                ? new(new(m[0], m[1], m[2]), new(m[4], m[5], m[6]), new(m[8], m[9], m[10]), new(m[3], m[7], m[11]))
                : new(new(1, 0, 0), new(0, 1, 0), new(0, 0, 1), mesh.Points[link.Points[0]] - mesh.Points[link.MasterPoints[0]]);
            int map = maps.FindIndex(known => Fits(known) && known!.TurnsLike(own));
            if (map < 0)
            {
                map = maps.Count;
                maps.AddRange(Fits(own) && Fits(own.Inverse().Inverse()) ? [own, own.Inverse()] : [null, null]);
            }
            for (int i = 0; i < link.Points.Length; i++)
                Pair(link.MasterPoints[i], link.Points[i], map, index);
        }
    }

    /// <summary>Whether the mesh has links, and not only lips.</summary>
    public bool HasLinks => !links.IsEmpty;

    public IEnumerable<int> Points => twins.Keys;

    /// <summary>For each map, the points that it applies to.</summary>
    public IEnumerable<IEnumerable<int>> Sides() => twins
        .SelectMany(point => point.Value.Select(twin => (twin.Map, Point: point.Key)))
        .ToLookup(pair => pair.Map, pair => pair.Point) is var sides
        ? maps.Select((_, map) => sides[map].Distinct())
        : [];

    /// <summary>Pairs the points of two lips.</summary>
    public void Tie((int Master, int Copy)[] lips)
    {
        var same = new Rigid(new(1, 0, 0), new(0, 1, 0), new(0, 0, 1), default);
        maps.AddRange(same, same);
        foreach ((int master, int copy) in lips)
            Pair(master, copy, maps.Count - 2, links.Length);
    }

    /// <summary>Whether a point cannot move, because it is its own image or its images cannot be worked out.</summary>
    public bool IsFixed(int point) => twins[point].Exists(twin => twin.Other == point || maps[twin.Map] is null);

    /// <summary>Whether a point is on the front of a crack, where both lips share it.</summary>
    public bool IsOnFront(int point) =>
        twins.GetValueOrDefault(point)?.Exists(twin => twin.Other == point && twin.Link == links.Length) == true;

    /// <summary>Whether an edge has an image, be it the edge itself, as on an axis or on the front of a crack.</summary>
    public bool HasImage(int a, int b) => Images(a, b).Any();

    /// <summary>A point with a new position, then each of its images with the position that it must take.</summary>
    public List<(int Point, Vec3 Position)> Orbit(int point, Vec3 position, ReadOnlySpan<Vec3> present)
    {
        List<(int Point, Vec3 Position)> orbit = [(point, position)];
        for (int i = 0; i < orbit.Count; i++)
        {
            foreach (Twin twin in twins[orbit[i].Point])
            {
                // Mapping the step, and not the position, keeps a point exactly in its plane.
                if (!orbit.Exists(known => known.Point == twin.Other))
                    orbit.Add((twin.Other,
                        present[twin.Other] + maps[twin.Map]!.Turn(orbit[i].Position - present[orbit[i].Point])));
            }
        }
        return orbit;
    }

    /// <summary>An edge, then each of its images. Null if it has one under a map that is needed and not known.</summary>
    public List<(int A, int B)>? Orbit(int a, int b, bool needsMaps = true)
    {
        List<(int A, int B)> orbit = [(a, b)];
        for (int i = 0; i < orbit.Count; i++)
        {
            foreach ((Twin first, Twin second) in Images(orbit[i].A, orbit[i].B))
            {
                if (needsMaps && maps[first.Map] is null)
                    return null;
                if (!orbit.Contains((first.Other, second.Other)))
                    orbit.Add((first.Other, second.Other));
            }
        }
        return orbit;
    }

    /// <summary>Whether an edge has an image wherever its first end has one, so that this end may collapse along it.</summary>
    public bool Follows(int a, int b) => twins[a].TrueForAll(twin => Images(a, b).Any(image => image.First.Map == twin.Map));

    /// <summary>Pairs the points that split the edges of an orbit.</summary>
    public void PairMiddles(List<(int A, int B)> orbit, int[] middles)
    {
        for (int i = 0; i < orbit.Count; i++)
        {
            // A link that has both ends gets the middle. Where there is none, it goes to the link of higher dimension.
            var images = Images(orbit[i].A, orbit[i].B).Where(image => IsOriginal(image.First, image.Second)).ToArray();
            foreach ((Twin first, Twin second) in images)
            {
                if (first.Link != second.Link &&
                    images.Any(other => other.First.Link == other.Second.Link && other.First.Map == first.Map))
                    continue;
                Twin model = Leading(first, second);
                Pair(middles[i], middles[orbit.IndexOf((first.Other, second.Other))], model.Map, model.Link);
            }
        }
    }

    public void Remove(int point) => twins.Remove(point);

    /// <summary>Takes a point out of its pairs, whether or not its images go too.</summary>
    public void Unpair(int point)
    {
        if (!twins.Remove(point, out List<Twin>? own))
            return;
        foreach (Twin twin in own)
            twins.GetValueOrDefault(twin.Other)?.RemoveAll(back => back.Other == point);
    }

    public void Renumber(int[] oldToNew) => twins = twins.ToDictionary(
        point => oldToNew[point.Key], point => point.Value.ConvertAll(twin => twin with { Other = oldToNew[twin.Other] }));

    /// <summary>The mesh's links with the present pairs, on the given numbers.</summary>
    public PeriodicLink[] Links(int[] numbers)
    {
        var pairs = twins.SelectMany(point => point.Value.Where(twin => twin.IsToCopy)
            .Select(twin => (twin.Link, Copy: numbers[twin.Other], Master: numbers[point.Key])))
                .Order().ToLookup(pair => pair.Link);
        return [.. links.Select((link, i) => link with
        {
            Points = [.. pairs[i].Select(pair => pair.Copy)],
            MasterPoints = [.. pairs[i].Select(pair => pair.Master)],
        })];
    }

    private bool IsOriginal(Twin first, Twin second) => Leading(first, second).IsToCopy;

    private Twin Leading(Twin first, Twin second) =>
        first.Link != second.Link && links[second.Link].Dimension > links[first.Link].Dimension ? second : first;

    private IEnumerable<(Twin First, Twin Second)> Images(int a, int b) =>
        twins.TryGetValue(a, out List<Twin>? firsts) && twins.TryGetValue(b, out List<Twin>? seconds)
            ? firsts.SelectMany(first => seconds.Where(second => second.Map == first.Map).Select(second => (first, second)))
            : [];

    private void Pair(int master, int copy, int map, int link)
    {
        Enter(master, new(copy, map, link, true));
        Enter(copy, new(master, map ^ 1, link, false));
    }

    private void Enter(int point, Twin twin)
    {
        if (!twins.TryGetValue(point, out List<Twin>? known))
            twins[point] = known = [];
        if (!known.Contains(twin))
            known.Add(twin);
    }

    private readonly record struct Twin(int Other, int Map, int Link, bool IsToCopy);

    // The rows of a rotation or reflection, and a shift.
    private sealed record Rigid(Vec3 X, Vec3 Y, Vec3 Z, Vec3 Shift)
    {
        public Vec3 Turn(Vec3 v) => new(X.Dot(v), Y.Dot(v), Z.Dot(v));

        public Vec3 Apply(Vec3 point) => Turn(point) + Shift;

        public bool TurnsLike(Rigid other) => (X - other.X).Length + (Y - other.Y).Length + (Z - other.Z).Length < 1e-6;

        public Rigid Inverse()
        {
            Rigid back = new(new(X.X, Y.X, Z.X), new(X.Y, Y.Y, Z.Y), new(X.Z, Y.Z, Z.Z), default);
            return back with { Shift = -back.Turn(Shift) };
        }
    }
}

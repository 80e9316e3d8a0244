namespace MeshHub.Plugins.Discrete;

/// <summary>
/// The plane, cylinder, cone, sphere or torus that each triangle is a facet of, if any. A surface must hold its vertices to
/// the precision that they have, so that a scan or a spline has none.
/// </summary>
/// <remarks>
/// Sure planes go first. Curved surfaces then grow from seeds, and each one that is taken out makes the seeds beside it
/// cleaner and bears out its neighbours. Seeds thin out where they keep failing, which keeps the time linear.
/// </remarks>
internal sealed class Recognition
{
    // How many triangles a failed seed may rule out as seeds, and how many seeds the close searches may try in any case.
    private const int MostSkipped = 600, CloseSeeds = 1500;

    // The vertices in a seed, and the kinds to try on it, simplest first.
    private static readonly (int Size, Kind[] Kinds)[] Quadrics = [(12, [Kind.Cylinder, Kind.Cone, Kind.Sphere])],
        Tori = [(36, [Kind.Torus]), (16, [Kind.Torus])],
        Small = [(7, [Kind.Cylinder, Kind.Sphere]), (10, [Kind.Cylinder, Kind.Cone]), (14, [Kind.Torus])];

    private readonly Facets facets;
    private readonly Creasing features;
    private readonly Evidence evidence;
    private readonly List<Primitive> surfaces = [];
    private readonly int[] surfaceOf;

    // Triangles that are probably flat faces. A region may take them in, but a seed may not.
    private readonly bool[] isWide;

    // For each triangle, a bit for each kind that it was an accident of in this search.
    private readonly byte[] accidents;

    // The seeds that had a fit since the last round. A patch without one is not searched again.
    private readonly bool[] hasFitted;

    public Recognition(Facets facets, Creasing features, Precision precision)
    {
        (this.facets, this.features, Precision) = (facets, features, precision);
        (surfaceOf, isWide, accidents) = (Arrays.Filled(facets.Count, -1), new bool[facets.Count], new byte[facets.Count]);
        hasFitted = new bool[facets.Count];
        evidence = new(facets, features, precision, triangle => this[triangle]);
        var flats = new Flats(facets, features, precision);
        TakeSurePlanes(flats);
        Search(Quadrics, features.Patches);
        Search(Tori, features.Patches);
        evidence.TrustsKinks = true;
        int budget = CloseSeeds + (facets.Count / 200);
        for (int round = 0; round < 3; round++)
        {
            int known = surfaces.Count;
            List<int[]> promising = features.Patches.FindAll(patch => Array.Exists(patch, triangle => hasFitted[triangle]));
            Array.Clear(hasFitted);
            Search(Quadrics, promising);
            Search(Tori, surfaces.Count > known || round > 0 ? promising : []);
            SearchClosely(ref budget);
            if (surfaces.Count == known)
                break;
        }
        TakeLevelBands(flats);
        Extend();
        TakeOtherPlanes(flats);
        Merge();
    }

    public Precision Precision { get; }

    public Primitive? this[int triangle] => surfaceOf[triangle] < 0 ? null : surfaces[surfaceOf[triangle]];

    /// <summary>A number for the triangle's surface; -1 if it has none.</summary>
    public int IndexOf(int triangle) => surfaceOf[triangle];

    private bool IsOpen(int triangle) => surfaceOf[triangle] < 0 && !isWide[triangle];

    private void Take(Primitive shape, ReadOnlySpan<int> triangles)
    {
        foreach (int triangle in triangles)
            surfaceOf[triangle] = surfaceOf[triangle] < 0 ? surfaces.Count : surfaceOf[triangle];
        surfaces.Add(shape);
    }

    private void TakeSurePlanes(Flats flats)
    {
        for (int flat = 0; flat < flats.Count; flat++)
        {
            if (flats.IsCertain(flat))
                Take(flats.Plane(flat), flats[flat]);
            else if (flats[flat].Length > 1 && flats.IsWide(flat, _ => false))
                Array.ForEach([.. flats[flat]], triangle => isWide[triangle] = true);
        }
    }

    private void TakeOtherPlanes(Flats flats)
    {
        bool[] settled = Array.ConvertAll(surfaceOf, surface => surface >= 0);
        for (int flat = 0; flat < flats.Count; flat++)
        {
            if (!settled[flats[flat][0]] && flats.IsWide(flat, other => settled[other]))
                Take(flats.Plane(flat), flats[flat]);
        }
    }

    private void Search((int Size, Kind[] Kinds)[] trials, List<int[]> patches)
    {
        Array.Clear(accidents);
        bool[] skipped = new bool[facets.Count];
        foreach (int[] patch in patches)
        {
            int failures = 0;
            foreach (int triangle in patch)
            {
                if (!IsOpen(triangle) || skipped[triangle])
                    continue;
                failures = Try(triangle, trials) ? 0 : failures + 1;
                if (failures > 0)
                    Near(triangle, Math.Min(8 + (failures / 2), MostSkipped / 2), false).ForEach(near => skipped[near] = true);
            }
        }
    }

    // A small face has few seeds that lie wholly inside it, so every one is tried, in the smallest gaps first.
    private void SearchClosely(ref int budget)
    {
        Array.Clear(accidents);
        var gaps = new DisjointSets(facets.Count);
        for (int corner = 0; corner < facets.Triangles.Length; corner++)
        {
            if (IsOpen(corner / 3) && features.Beside(corner) is >= 0 and var other && IsOpen(other))
                gaps.Join(corner / 3, other);
        }
        foreach (int[] gap in Enumerable.Range(0, facets.Count).Where(IsOpen).GroupBy(gaps.Find).Select(gap => gap.ToArray())
            .Where(gap => gap.Length is > 3 and < CloseSeeds).OrderBy(gap => gap.Length))
        {
            for (int k = 0; k < gap.Length && budget > 0; k++)
                budget -= IsOpen(gap[k]) && !Try(gap[k], Small) ? 1 : 0;
        }
    }

    private bool Try(int triangle, (int Size, Kind[] Kinds)[] trials)
    {
        Work.ThrowIfCancelled();
        foreach ((int size, Kind[] kinds) in trials)
        {
            var seed = new Seed(facets, Near(triangle, size, alongSlivers: kinds[0] != Kind.Torus), Precision);
            foreach (Kind kind in kinds)
            {
                if ((accidents[triangle] & (1 << (int)kind)) != 0 || seed.Fit(kind) is not { } shape)
                    continue;
                hasFitted[triangle] = true;
                var region = new Region(facets, features, surfaceOf, seed, shape);
                if (evidence.Supports(region) && region.Finish() is { } finished)
                {
                    Take(finished, [.. region.Triangles]);
                    return true;
                }

                // A large accident would be grown again from each of its triangles.
                if (region.Triangles.Count > 4 * size)
                    region.Triangles.ForEach(member => accidents[member] |= (byte)(1 << (int)kind));
            }
        }
        return false;
    }

    // The nearest open triangles, up to a number of vertices. Crossing long edges first keeps to one strip of slivers.
    private List<int> Near(int start, int size, bool alongSlivers)
    {
        List<int> found = [];
        HashSet<int> seen = [start], points = [];
        var queue = new PriorityQueue<int, double>([(start, 0)]);
        while (points.Count < size && queue.TryDequeue(out int triangle, out double cost))
        {
            found.Add(triangle);
            for (int corner = 3 * triangle; corner < 3 * (triangle + 1); corner++)
            {
                points.Add(facets.Triangles[corner]);
                if (features.Beside(corner) is >= 0 and var other && IsOpen(other) && seen.Add(other))
                    queue.Enqueue(other,
                        cost + (alongSlivers ? 1 / (facets.At(Facets.Next(corner)) - facets.At(corner)).Length : 1));
            }
        }
        return found;
    }

    // A band of facets across the top of a torus is flat. Unlike a true face it is neither tangent to the torus nor wide.
    private void TakeLevelBands(Flats flats)
    {
        for (int flat = 0; flat < flats.Count; flat++)
        {
            if (this[flats[flat][0]] is not { Kind: Kind.Plane } plane)
                continue;
            int[] band = [.. flats[flat]];
            int hinge = band.SelectMany(triangle => Enumerable.Range(3 * triangle, 3))
                .FirstOrDefault(corner => features.Beside(corner) is >= 0 and var other && this[other]?.Kind == Kind.Torus, -1);
            if (hinge < 0 || this[features.Beside(hinge)] is not { } torus)
                continue;
            Vec3 normal = torus.Normal(facets.At(hinge));
            double lean = normal.Cross(plane.Axis).Length, usual = normal.Cross(facets.Normal(features.Beside(hinge))).Length;
            if (lean > Evidence.Tangent && lean < 1.5 * usual && Holds(torus, band))
                Array.ForEach(band, triangle => surfaceOf[triangle] = surfaceOf[features.Beside(hinge)]);
        }
    }

    private bool Holds(Primitive shape, int[] triangles) => Array.TrueForAll(triangles, triangle =>
        facets.Farthest(triangle, shape) <= 3 * Precision.Within(Precision.Diagonal) && facets.Follows(triangle, shape));

    // One surface may have been found from two sides. The smaller part joins the larger.
    private void Merge()
    {
        IndexLists members = IndexLists.ByKey(surfaceOf, surfaces.Count);
        int[] joined = Arrays.Sequence(surfaces.Count);
        HashSet<(int, int)> tried = [];
        for (int corner = 0; corner < facets.Triangles.Length; corner++)
        {
            (int own, int other) = (surfaceOf[corner / 3], features.Beside(corner) is >= 0 and var next ? surfaceOf[next] : -1);
            if (own >= 0 && other >= 0 && joined[own] == own && surfaces[own].Kind is not Kind.Plane and var kind &&
                kind == surfaces[other].Kind && (members[own].Length, own).CompareTo((members[other].Length, other)) < 0 &&
                tried.Add((own, other)) && Holds(surfaces[other], [.. members[own]]))
                joined[own] = other;
        }
        foreach (ref int surface in surfaceOf.AsSpan())
        {
            while (surface >= 0 && joined[surface] != surface)
                surface = joined[surface];
        }
    }

    // A surface that is beyond doubt also takes the facets that a coarse mesh has cut off by a crease, and those with a
    // vertex on a crease that the CAD kernel has placed loosely.
    private void Extend()
    {
        bool[] isOnCrease = Arrays.FlagsOf([.. features.Chains.SelectMany(chain => chain)], facets.Points.Length);
        Queue<int> queue = new(Enumerable.Range(0, facets.Count).Where(triangle => this[triangle] is { Kind: not Kind.Plane }));
        while (queue.TryDequeue(out int triangle))
        {
            Primitive shape = surfaces[surfaceOf[triangle]];
            foreach (int twin in features.Twin.AsSpan(3 * triangle, 3))
            {
                if (twin < 0 || surfaceOf[twin / 3] >= 0 || !facets.Follows(twin / 3, shape))
                    continue;
                int far = Facets.Next(Facets.Next(twin));
                double size = facets.Longest(twin / 3), sag = shape.Gap(facets.Center(twin / 3));
                double loose = isOnCrease[facets.Triangles[far]] ? Math.Min(0.1 * sag, 2e-4 * Precision.Diagonal) : 0;
                if (shape.Gap(facets.At(far)) > Math.Max(Precision.Within(4 * size), loose))
                    continue;
                surfaceOf[twin / 3] = surfaceOf[triangle];
                queue.Enqueue(twin / 3);
            }
        }
    }
}

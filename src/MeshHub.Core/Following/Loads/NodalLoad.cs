namespace MeshHub;

/// <summary>
/// One component of a load that is given at nodes. Where its nodes cover edges, faces or cells, it stands for the density that
/// does the same work on every displacement of the mesh. That density gives the loads on an edited mesh, so resultant,
/// moment and distribution stay, and a pressure stays a pressure. The load on any other node stays on it, as on a beam.
/// </summary>
public sealed class NodalLoad
{
    // Decks give loads to five or six digits.
    private const double FitTolerance = 1e-4;
    private readonly Mesh source;
    private readonly SortedDictionary<int, double> loads = [];
    private readonly NodeCover? cover;

    /// <summary>Takes the load at some points of a mesh. Those of a repeated point add up.</summary>
    public NodalLoad(Mesh source, ReadOnlySpan<int> points, ReadOnlySpan<double> values)
    {
        this.source = source;
        for (int i = 0; i < points.Length; i++)
            loads[points[i]] = loads.GetValueOrDefault(points[i]) + values[i];
        int[] loaded = loads.Count < 2 ? [] : source.Hanging.Complete([.. loads.Keys, .. UnloadedCorners()]);
        cover = loaded.Length == 0 ? null : new(source, loaded);
        List<CoveredPart> parts = cover?.Parts(3) ?? [];
        SpreadPoints = parts.SelectMany(part => part.Nodes).Distinct().Order().ToArray();
        Dimension = parts.Count == 0 ? 0 : parts.Max(part => part.Type.Dimension);
    }

    /// <summary>The nodes of what the load is spread over, ascending.</summary>
    public ReadOnlyArray<int> SpreadPoints { get; }

    /// <summary>The highest dimension of what it is spread over; 0 if it is not spread.</summary>
    public int Dimension { get; }

    /// <summary>
    /// The spread part of the load on a mesh whose lineage starts at this one's: a value, perhaps zero, for each node of what
    /// it covers there, ascending. Hanging nodes hand theirs to their parents. What a stage has cut away takes its share along.
    /// </summary>
    public (int[] Points, double[] Values) On(Mesh mesh)
    {
        Lineage lineage = mesh.Lineage ?? throw new ArgumentException("the mesh has no lineage", nameof(mesh));
        if (cover is null || Dimension == 0)
            return ([], []);
        Density density = FindDensity(lineage);

        // Snapping and transforming move a point, but not its share of the load.
        (Vec3[] places, int[] sourceOf) = (lineage.PlacesInSource, lineage.PointOrigins);
        int[] Parents(int point) =>
            lineage.Blends.RowOf(point) is >= 0 and var row ? lineage.Blends.Parents[row].ToArray() : [sourceOf[point]];

        ILookup<int, (int Patch, int Dimension)> patchesAt = density.Covered
            .SelectMany(part => part.Nodes.Select(node => (Node: node, Of: (part.Patch, part.Type.Dimension))))
            .Distinct().ToLookup(pair => pair.Node, pair => pair.Of);

        // A part in a coarse cell may have a corner that hung on that cell.
        int PatchOf(CoveredPart part)
        {
            int[] parents = [.. part.Nodes.Take(part.Type.CornerCount).SelectMany(Parents).Distinct()];
            int patch = PatchAmong(parents, part.Type.Dimension);
            return patch >= 0 ? patch : PatchAmong([.. parents.SelectMany(Unhung).Distinct()], part.Type.Dimension);
        }
        int[] Unhung(int point) => source.Hanging.RowOf(point) is >= 0 and var row
            ? source.Hanging.Parents[row].ToArray() : [point];
        int PatchAmong(int[] points, int dimension) => !cover.Holds(points) ? -1 : patchesAt[points[0]]
            .Where(patch => patch.Dimension == dimension && points.All(point => patchesAt[point].Contains(patch)))
            .Select(patch => patch.Patch).FirstOrDefault(-1);

        var parts = new LoadedParts(
            [.. new NodeCover(mesh, cover.PointsIn(lineage)).Parts(density.Highest).Where(part => part.Type.NodeCount > 0)
                .Select(part => part with { Patch = PatchOf(part) }).Where(part => part.Patch >= 0)], places, mesh.Hanging);
        double[] values = parts.Loads(density.Constants, Array.ConvertAll(parts.Points, point =>
            lineage.Blends.RowOf(point) is >= 0 and var row
                ? Parents(point).Select((parent, k) => lineage.Blends.Weight(row, k) * density.At(parent)).Sum()
                : density.At(sourceOf[point])));
        if (!lineage.HasLostCells && values.Length > 0)
            Balance(parts, values, places, density);
        int[] rows = [.. Enumerable.Range(0, values.Length)
            .Where(row => values[row] != 0 || mesh.Hanging.RowOf(parts.Points[row]) < 0)];
        return (Arrays.Gather<int>(parts.Points, rows), Arrays.Gather<double>(values, rows));
    }

    // An even load on a six-node triangle leaves nothing for its corners, so a deck may not name them.
    private HashSet<int> UnloadedCorners()
    {
        HashSet<int> corners = [];
        var maps = new NodeMaps();
        foreach (CellBlock block in source.Cells.Blocks.Where(block => block.Type is { Order: 2, Dimension: > 1 }))
        {
            int[][] triangles = block.Type.Dimension == 2 ? [Arrays.Sequence(block.Type.NodeCount)]
                : [.. Enumerable.Range(0, ReferenceCell.SideCount(block.Type.Shape))
                .Select(s => maps.OfSide(block.Type, s).Positions)];
            triangles = Array.FindAll(triangles, positions => positions.Length == 6);
            bool[] isLoaded = triangles.Length == 0 ? [] : Arrays.FlagsOf([.. loads.Keys], source.Points.Length);
            for (int i = 0; triangles.Length > 0 && i < block.Count; i++)
            {
                ReadOnlySpan<int> nodes = block[i];
                for (int side = 0; side < triangles.Length; side++)
                {
                    int[] t = triangles[side];
                    if (isLoaded[nodes[t[3]]] && isLoaded[nodes[t[4]]] && isLoaded[nodes[t[5]]])
                        corners.UnionWith([nodes[t[0]], nodes[t[1]], nodes[t[2]]]);
                }
            }
        }
        return corners;
    }

    // Loads on two opposite faces of one brick cover the brick. So where even loads on the surface of what is covered
    // explain the values, and even loads on all of it do not, the surface is meant.
    private Density FindDensity(Lineage lineage)
    {
        Density whole = Fit(Dimension, lineage, lumped: false);
        for (int highest = Dimension - 1; highest > 0 && !whole.IsEven; highest--)
        {
            if (Fit(highest, lineage, lumped: false) is { IsEven: true } surface)
                return surface;
        }
        return Ripples(whole) ? Fit(Dimension, lineage, lumped: true) : whole;
    }

    // The same load on every node is no sample of a smooth density, and the exact one then pulls where the loads only push.
    private bool Ripples(Density density)
    {
        double[] given = [.. SpreadPoints.Where(loads.ContainsKey).Select(point => loads[point])];
        double sign = Math.Sign(given.Sum());
        if (density.IsEven || sign == 0 || given.Any(load => sign * load < 0))
            return false;
        double[] values = [.. density.Covered.SelectMany(part =>
            part.Nodes.Select(node => sign * (density.Constants[part.Patch] + density.At(node))))];
        return values.Min() < (given.Min() == given.Max() ? -1e-3 : -0.2) * values.Max();
    }

    // A lumped density is linear, and has at each corner that corner's load over its share of the area.
    private Density Fit(int highest, Lineage lineage, bool lumped)
    {
        Dictionary<int, int> patches = [];
        List<CoveredPart> covered = cover!.Parts(highest).ConvertAll(part =>
            part with { Patch = patches.TryAdd(part.Patch, patches.Count) ? patches.Count - 1 : patches[part.Patch] });
        Dictionary<int, double> given = SpreadPoints.ToDictionary(point => point, loads.GetValueOrDefault);

        // Without its mid-nodes, the edited mesh can follow only the linear part of a density.
        bool linear = lumped ||
            covered.Exists(part => part.Nodes.Skip(part.Type.CornerCount).Any(node => lineage.Heirs[node] < 0));
        var parts = new LoadedParts(linear ? covered.ConvertAll(part => ToCorners(part, given))
            : covered, source.Points, source.Hanging);
        double[] wanted = parts.HandedOn(Array.ConvertAll(parts.Points, point => given[point]));
        double[] constants = lumped ? new double[patches.Count] : parts.FitConstants(wanted, patches.Count);
        double[] rest = [.. wanted.Zip(parts.Loads(constants, default), (all, even) => all - even)];
        bool isEven = given.All(load => load.Value == 0 || Array.BinarySearch(parts.Points, load.Key) >= 0) &&
            LoadedParts.Dot(rest, rest) <= FitTolerance * FitTolerance * LoadedParts.Dot(wanted, wanted);
        Dictionary<int, double> nodal = parts.Points.Zip(lumped ? parts.Lump(rest) : parts.FitNodal(rest)).ToDictionary();
        var maps = new NodeMaps();
        foreach (CoveredPart part in linear ? covered : [])
        {
            for (int k = part.Type.CornerCount; k < part.Nodes.Length; k++)
                nodal[part.Nodes[k]] = maps.Supports(part.Type)[k].Average(corner => nodal[part.Nodes[corner]]);
        }
        return new(highest, covered, parts.Points, wanted, constants, nodal, isEven);
    }

    private static CoveredPart ToCorners(CoveredPart part, Dictionary<int, double> given)
    {
        int[][] supports = part.Type.Order > 1 ? ShapeFunctions.Supports(part.Type) : [];
        for (int k = part.Type.CornerCount; k < supports.Length; k++)
        {
            given.Remove(part.Nodes[k], out double load);
            foreach (int corner in supports[k])
                given[part.Nodes[corner]] += load / supports[k].Length;
        }
        return new(part.Type.Shape, part.Nodes[..part.Type.CornerCount], part.Patch);
    }

    // Nested cells give the resultant and the moments exactly. After remeshing, a linear density makes up what is missing.
    private void Balance(LoadedParts parts, double[] values, Vec3[] places, Density density)
    {
        var box = Box.Of(places, parts.Points);
        double Term(int axis, Vec3 at) => axis == 3 ? 1 : (at - box.Center)[axis] / box.Diagonal;
        double[][] terms = [.. Enumerable.Range(0, 4).Select(axis => Array.ConvertAll(parts.Points, p => Term(axis, places[p])))];
        double[][] images = Array.ConvertAll(terms, term => parts.Loads(default, term));
        double Missing(int axis) =>
            density.Points.Select((point, i) => density.Loads[i] * Term(axis, source.Points[point])).Sum() -
            LoadedParts.Dot(values, terms[axis]);
        void Add(double[] image, double factor)
        {
            for (int i = 0; i < values.Length; i++)
                values[i] += factor * image[i];
        }

        // The shift keeps a face that is almost flat from being given a huge slope along its normal.
        double measure = images[3].Sum(), shift = 1e-9 * measure;
        if (!(measure > 0))
            return;
        double[] factors = LoadedParts.Solve(
            x => [.. terms.Select((term, a) =>
                (shift * x[a]) + images.Select((image, b) => x[b] * LoadedParts.Dot(term, image)).Sum())],
            [.. Enumerable.Range(0, 4).Select(Missing)], scales: null);
        for (int axis = 0; axis < 4; axis++)
            Add(images[axis], factors[axis]);
        Add(images[3], Missing(3) / measure);
    }

    /// <summary>A density on the source, which <paramref name="IsEven"/> if its constants alone give the loads.</summary>
    private sealed record Density(int Highest, List<CoveredPart> Covered, int[] Points, double[] Loads, double[] Constants,
        Dictionary<int, double> Nodal, bool IsEven)
    {
        public double At(int point) => Nodal.GetValueOrDefault(point);
    }
}

using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>The measure of one body or group, as a signed sum over patches.</summary>
/// <param name="Cell">One of its cells.</param>
/// <param name="Dimension">3 for a volume, which is summed over the surfaces around it; else that of its patches.</param>
/// <param name="Group">The group, or null for a body: cells that are joined and have the same labels.</param>
internal sealed record Account(int Cell, int Dimension, Group? Group = null)
{
    public List<(int Patch, int Sign)> Terms { get; } = [];
}

/// <summary>An account whose measure has changed by more than it may.</summary>
/// <param name="Account">The account.</param>
/// <param name="Change">The change, as a share of the measure.</param>
/// <param name="Excess">The signed amount by which the measure is beyond its bounds.</param>
internal readonly record struct Drift(Account Account, double Change, double Excess);

/// <summary>
/// Keeps the volumes, areas and lengths of the bodies and groups of a mesh. Only patches are measured, since nothing else
/// changes them. A group of cells of highest dimension is made of bodies, and needs no account of its own.
/// </summary>
internal sealed class Ledger
{
    /// <summary>The share by which a measure may change, other than towards that of the geometry or the curved cells.</summary>
    public const double Allowance = MeasureChange.Allowance;

    // What repairs aim at. The margin is for the last step, from the reference shape onto the geometry.
    private const double StrictAllowance = 0.008, FinerAllowance = 0.001;

    // The geometry's measure is estimated from quadratic pieces, and so is known to this share of the way there.
    private const double Doubt = 0.15;

    private readonly Features features;
    private readonly ReferenceShape shape;
    private readonly Hull first;
    private readonly Vec3 center;
    private readonly Amount[] before;
    private readonly double?[] inherited;
    private Amount[]? exact;

    /// <param name="features">The features.</param>
    /// <param name="shape">Their shape.</param>
    /// <param name="first">Their patches.</param>
    /// <param name="legacy">What an earlier ledger of the same stage has handed over, if any.</param>
    public Ledger(Features features, ReferenceShape shape, Hull first, Dictionary<ulong, double>? legacy)
    {
        (this.features, this.shape, this.first) = (features, shape, first);
        center = Box.Of(first.Points).Center;
        before = Sum(first);
        Accounts = [.. features.Mesh.Dimension == 3 ? FillCavities(Bodies()) : Bodies(), .. LowerGroups()];
        inherited = legacy is null ? new double?[Accounts.Length] : Array.ConvertAll(Fingerprints(first, point => point),
            key => legacy.TryGetValue(key, out double measure) ? measure : (double?)null);
    }

    public Account[] Accounts { get; }

    /// <summary>The measure that an account had.</summary>
    public double MeasureOf(Account account) => Total(account, before);

    /// <summary>The area or length that a patch had.</summary>
    public double SizeOf(int patch) => before[patch].Size;

    /// <summary>What one triangle, or with no third corner one segment, adds to an account of its patch.</summary>
    public double Share(Account account, int patch, ReadOnlySpan<Vec3> corners) =>
        AmountOf(patch, corners) is var amount && account.Dimension == 3 ? amount.Flux : amount.Size;

    /// <summary>The accounts that are out by more than the allowance.</summary>
    /// <param name="now">The patches as they are.</param>
    /// <param name="strictly">
    /// Whether to keep a margin, and to expect of a body whose walls have become finer that it is no farther from the geometry.
    /// </param>
    public Drift[] Audit(Hull now, bool strictly = false)
    {
        Amount[] after = Sum(now);
        List<Drift> drifts = [];
        foreach ((Account account, double? handed) in Accounts.Zip(inherited))
        {
            double old = handed ?? Total(account, before), change = Total(account, after) - old;
            bool isFiner = strictly && features.Geometry is not null && account is { Group: null, Dimension: 3 } &&
                CurvedCount(account, after) > CurvedCount(account, before);
            double free = old * (isFiner ? FinerAllowance : strictly ? StrictAllowance : Allowance);
            if (!(old > 0) || Math.Abs(change) <= free)
                continue;
            double way = shape.IsBent ? Total(account, exact ??= OnGeometry()) - old : 0;
            way += Math.CopySign(isFiner ? Math.Min(Math.Abs(way), StrictAllowance * old) : Doubt * way, way);
            double excess = change - Math.Clamp(change, Math.Min(way, 0) - free, Math.Max(way, 0) + free);
            if (excess != 0)
                drifts.Add(new(account, change / old, excess));
        }
        return [.. drifts.OrderByDescending(drift => Math.Abs(drift.Change))];
    }

    /// <summary>The measures that the stage began with, for the ledger of the mesh that is made of a hull.</summary>
    /// <param name="now">The hull.</param>
    /// <param name="pointOf">The number in that mesh of each of the hull's points.</param>
    public Dictionary<ulong, double> HandOver(Hull now, Func<int, int> pointOf)
    {
        Dictionary<ulong, double> legacy = [];
        foreach ((int i, ulong key) in Fingerprints(now, pointOf).Index())
            legacy[key] = inherited[i] ?? MeasureOf(Accounts[i]);
        return legacy;
    }

    // Cells and patches are numbered anew in each analysis, so an account is known again by the corners of its pieces.
    private ulong[] Fingerprints(Hull hull, Func<int, int> pointOf)
    {
        ulong[] sums = new ulong[features.PatchCount];
        foreach ((Corners c, int patch) in hull.Pieces.Zip(hull.Patches))
        {
            for (int k = 0; k <= c.Dimension; k++)
                sums[patch] += Labels.Mix((ulong)pointOf(c[k]));
        }
        return Array.ConvertAll(Accounts, account =>
            account.Terms.Aggregate((ulong)account.Dimension, (sum, term) => sum + sums[term.Patch]));
    }

    private int CurvedCount(Account account, Amount[] amounts) =>
        account.Terms.Sum(term => shape.Flat[term.Patch] == default ? amounts[term.Patch].Count : 0);

    private static double Total(Account account, Amount[] amounts) =>
        account.Terms.Sum(term => term.Sign * (account.Dimension == 3 ? amounts[term.Patch].Flux : amounts[term.Patch].Size));

    // On a plane the area has a sign, so that a rim that curves inwards takes away.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Amount AmountOf(int patch, ReadOnlySpan<Vec3> x)
    {
        if (x.Length == 2)
            return new((x[1] - x[0]).Length, 0);
        Vec3 area = Simplex.AreaVector(x[0], x[1], x[2]), flat = shape.Flat[patch];
        return new(flat == default ? area.Length : area.Dot(flat), area.Dot(x[0] - center) / 3);
    }

    // Each range of pieces sums its runs of one patch, and the runs are added in their order.
    private Amount[] Sum(Hull hull)
    {
        var sums = new Amount[features.PatchCount];
        foreach (var runs in Work.MapRanges(hull.Pieces.Count, (start, end) => SumRuns(hull, start, end), 1 << 15))
        {
            foreach ((int patch, Amount amount) in runs)
                sums[patch] += amount;
        }
        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<(int, Amount)> SumRuns(Hull hull, int start, int end)
    {
        List<(int, Amount)> runs = [];
        ReadOnlySpan<Vec3> x = hull.Points;
        Amount sum = default;
        for (int i = start; i < end; i++)
        {
            (Corners c, int patch) = (hull.Pieces[i], hull.Patches[i]);
            sum += c.C < 0 ? AmountOf(patch, [x[c.A], x[c.B]]) : AmountOf(patch, [x[c.A], x[c.B], x[c.C]]);
            if (i + 1 < end && hull.Patches[i + 1] == patch)
                continue;
            runs.Add((patch, sum));
            sum = default;
        }
        return runs;
    }

    // Halving the edges on the geometry takes away three quarters of the error.
    private Amount[] OnGeometry()
    {
        var halved = new Amount[features.PatchCount];
        Func<int, int, Vec3> middle = shape.Middles();
        ReadOnlySpan<Vec3> x = first.Points;
        foreach ((Corners c, int patch) in first.Pieces.Zip(first.Patches))
        {
            Vec3 ab = middle(c.A, c.B), bc = c.C < 0 ? ab : middle(c.B, c.C), ca = c.C < 0 ? ab : middle(c.C, c.A);
            halved[patch] += c.C < 0
                ? AmountOf(patch, [x[c.A], ab]) + AmountOf(patch, [ab, x[c.B]])
                : AmountOf(patch, [x[c.A], ab, ca]) + AmountOf(patch, [x[c.B], bc, ab]) +
                    AmountOf(patch, [x[c.C], ca, bc]) + AmountOf(patch, [ab, bc, ca]);
        }
        return [.. halved.Zip(before, (fine, old) =>
            new Amount(((4 * fine.Size) - old.Size) / 3, ((4 * fine.Flux) - old.Flux) / 3))];
    }

    // The two sides of each surface are joined to those that meet them and bound cells of the same labels.
    private List<Account> Bodies()
    {
        int[] cells = Arrays.Filled(2 * features.PatchCount, -1);
        foreach (int face in features.Faces)
        {
            int side = 2 * features.FacePatches[face];
            (cells[side], cells[side + 1]) = features.Mesh.Dimension == 3 ? features.FaceSolids[face] : (face, -1);
        }
        var joined = new DisjointSets(cells.Length);
        Dictionary<(int Line, ulong Label), int> met = [];
        foreach ((int face, int line) in features.Rims)
        {
            for (int k = 0, side = 2 * features.FacePatches[face]; k < 2; k++, side++)
            {
                if (cells[side] >= 0 && (line, features.Labels.OfCell(cells[side])) is var key && !met.TryAdd(key, side))
                    joined.Join(side, met[key]);
            }
        }
        return [.. Enumerable.Range(0, cells.Length).Where(side => cells[side] >= 0).GroupBy(joined.Find).Select(sides =>
        {
            var body = new Account(cells[sides.Key], features.Mesh.Dimension);
            body.Terms.AddRange(sides.Select(side => (side / 2, side % 2 == 0 ? 1 : -1)));
            return body;
        })];
    }

    // A shell of negative volume is a cavity in the least shell of its labels around it.
    private List<Account> FillCavities(List<Account> shells)
    {
        List<Account> bodies = shells.FindAll(shell => MeasureOf(shell) > 0), cavities = shells.FindAll(s => MeasureOf(s) < 0);
        if (cavities.Count == 0)
            return bodies;
        Box[] boxes = Arrays.Filled(features.PatchCount, Box.Empty);
        for (int i = 0; i < first.Pieces.Count; i++)
            boxes[first.Patches[i]] = boxes[first.Patches[i]].Including(first.BoxOf(i));
        Box Bounds(Account shell) => shell.Terms.Aggregate(Box.Empty, (box, term) => box.Including(boxes[term.Patch]));
        Box[] bounds = [.. bodies.Select(Bounds)];
        var tree = new BoxTree(bounds.Length, i => bounds[i]);
        List<int> near = [];
        foreach (Account cavity in cavities)
        {
            Box box = Bounds(cavity);
            tree.Candidates(box, near);
            near.RemoveAll(i => bounds[i].Including(box) != bounds[i] || !features.Labels.AreAlike(bodies[i].Cell, cavity.Cell));
            if (near.Count > 0)
                bodies[near.MinBy(i => bounds[i].Diagonal)].Terms.AddRange(cavity.Terms);
        }
        return bodies;
    }

    private IEnumerable<Account> LowerGroups()
    {
        Mesh mesh = features.Mesh;
        CellBlock[] lower = [.. mesh.Cells.Blocks.Where(block => block.Type.Dimension < mesh.Dimension)];
        if (mesh.Groups.IsEmpty || lower.Length == 0)
            yield break;

        // The patch of each cell, from the first of a lower dimension to the last.
        int start = mesh.Cells.Start(lower[0]);
        int[] patches = Arrays.Filled(mesh.Cells.Start(lower[^1]) + lower[^1].Count - start, -1);
        for (int face = 0; mesh.Dimension == 3 && face < features.Skin.Count; face++)
        {
            foreach (int cell in features.FaceCells[face])
                patches[cell - start] = features.FacePatches[face];
        }
        for (int line = 0; line < features.Lines.Length; line++)
        {
            foreach (int cell in features.LineCells[line])
                patches[cell - start] = features.Lines[line].Patch;
        }
        foreach (Group group in mesh.Groups.Where(group => group.Kind == GroupKind.Cells))
        {
            foreach (var cells in OnePerPatch(group, start, patches).GroupBy(cell => mesh.Cells.TypeOf(cell).Dimension))
            {
                var account = new Account(cells.First(), cells.Key, group);
                account.Terms.AddRange(cells.Select(cell => (patches[cell - start], 1)));
                yield return account;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int> OnePerPatch(Group group, int start, int[] patches)
    {
        (HashSet<int> met, List<int> cells) = ([], []);
        foreach (int cell in group.Members.Span)
        {
            if ((uint)(cell - start) < (uint)patches.Length && patches[cell - start] is >= 0 and var patch && met.Add(patch))
                cells.Add(cell);
        }
        return cells;
    }

    // The area or length of some pieces, the volume of their cone from the centre, and their number.
    private readonly record struct Amount(double Size, double Flux, int Count = 1)
    {
        public static Amount operator +(Amount a, Amount b) => new(a.Size + b.Size, a.Flux + b.Flux, a.Count + b.Count);
    }
}

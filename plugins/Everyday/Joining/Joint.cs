namespace MeshHub.Plugins.Everyday;

/// <summary>Several meshes as one that shares no point between them yet, and the welding of that.</summary>
internal sealed class Joint
{
    private readonly Mesh[] parts;
    private readonly int[] partOfPoint;

    // The trial of a welding mostly stands, and with it the table of sides that was made to examine it.
    private (int[] Leaders, MeshEdit Edit, int[] Originals)? tried;

    /// <summary>The parts must have the same fields; see <see cref="Namesakes"/>.</summary>
    public Joint(Mesh[] parts)
    {
        this.parts = parts;
        int[] Owners(Func<Mesh, int> count) => [.. parts.SelectMany((part, p) => Enumerable.Repeat(p, count(part)))];
        partOfPoint = Owners(part => part.Points.Length);
        var join = new MeshJoin(parts, Arrays.Sequence(partOfPoint.Length));
        Whole = join.Build(field => throw new InvalidOperationException($"the parts differ in the field '{field.Name}'"));
        PartOfCell = Arrays.Gather<int>(Owners(part => part.Cells.Count), join.KeptCells);
        Bounds = Array.ConvertAll(parts, part => Box.Of(part.Points));
        if (parts.Any(part => part.UsedNumbers is not null))
        {
            Whole = Whole with
            {
                UsedNumbers = new(Whole.PointNumbers.Append(parts[0].UsedNumbers?.Points ?? 0).Max(),
                    Whole.CellNumbers.Append(parts[0].UsedNumbers?.Cells ?? 0).Max()),
            };
        }
    }

    public Mesh Whole { get; }

    public int[] PartOfCell { get; }

    public Box[] Bounds { get; }

    /// <summary>Whether a box of one part reaches that of any other.</summary>
    public bool MeetsOther(int part, Box box)
    {
        for (int other = 0; other < Bounds.Length; other++)
        {
            if (other != part && Bounds[other].Meets(box))
                return true;
        }
        return false;
    }

    /// <summary>For each point, the point of an earlier part that it is welded to, or itself.</summary>
    public int[] Leaders(double tolerance, IStageContext context)
    {
        bool[] considered =
            [.. Whole.Points.Select((at, point) => MeetsOther(partOfPoint[point], new Box(at, at).Grown(tolerance)))];
        int[] leaders = NearPoints.Leaders(Whole.Points, tolerance, considered);
        List<int> unclear = [];
        foreach (var cluster in Enumerable.Range(0, leaders.Length).Where(point => leaders[point] != point)
            .GroupBy(point => leaders[point]).ToArray())
        {
            int count = cluster.Append(cluster.Key).DistinctBy(point => partOfPoint[point]).Count();
            if (count > cluster.Count())
                continue;
            foreach (int point in cluster)
                leaders[point] = point;
            unclear.AddRange(count > 1 ? [cluster.Key] : []);
        }
        if (unclear.Count > 0)
        {
            context.Warn($"nothing is welded at {unclear.Count:N0} places where one mesh has several points within "
                + $"{tolerance:G3}, as at {Whole.Points[unclear[0]]}; give a smaller --tolerance, "
                + "or unless it is a crack, 'weld' afterwards");
        }
        return leaders;
    }

    /// <summary>
    /// The edit that removes the points which follow others, and the cells that then repeat one of an earlier part.
    /// </summary>
    public MeshEdit Welding(int[] leaders) => Try(leaders).Edit;

    /// <summary>The welded mesh, in which whatever survives is in the groups of what it replaces too.</summary>
    public Mesh Weld(int[] leaders, IStageContext context)
    {
        (_, MeshEdit edit, int[] originals) = Try(leaders);
        int welded = leaders.Length - edit.Points.Length;
        context.Note("welded points", welded);
        Mesh mesh = Whole;
        if (welded > 0)
        {
            mesh = Merging.Points(Whole with { Points = Arrays.Gather(Whole.Points, leaders) }, leaders, context);
            mesh = context.Apply(Merging.Cells(mesh, originals, context), edit);
            Review(mesh, edit, originals, context);
        }
        return mesh with
        {
            PointNumbers = MeshBuilder.RunsFromOne(mesh.PointNumbers) ? default : mesh.PointNumbers,
            CellNumbers = MeshBuilder.RunsFromOne(mesh.CellNumbers) ? default : mesh.CellNumbers,
        };
    }

    private (int[] Leaders, MeshEdit Edit, int[] Originals) Try(int[] leaders)
    {
        if (tried is not { } last || !last.Leaders.AsSpan().SequenceEqual(leaders))
            tried = ([.. leaders], Welding(leaders, out int[] originals), originals);
        return tried.Value;
    }

    private MeshEdit Welding(int[] leaders, out int[] originals)
    {
        int[] kept = [.. Enumerable.Range(0, leaders.Length).Where(point => leaders[point] == point)];
        int[] heirs = Arrays.Gather<int>(Arrays.Invert(kept, leaders.Length), leaders);
        CellList all = Merging.Renamed(Whole.Cells, heirs, kept.Length);
        originals = kept.Length == leaders.Length ? Arrays.Sequence(all.Count) : DuplicateCells.Originals(all);

        // Two springs between the same nodes are twice as stiff as one, and both stay.
        bool[] isDiscrete = Arrays.FlagsOf(NewGroups.DiscreteCells(Whole), all.Count), keep = new bool[all.Count];
        for (int cell = 0; cell < all.Count; cell++)
        {
            keep[cell] = isDiscrete[cell] || PartOfCell[originals[cell]] == PartOfCell[cell];
            originals[cell] = keep[cell] ? cell : originals[cell];
        }
        MeshEdit subset = Subset.Of(new(Arrays.Gather(Whole.Points, kept), all), keep, keepAllPoints: true);
        return new(subset.Points, subset.Cells) { KeptPoints = kept, CellParents = subset.CellParents };
    }

    private void Review(Mesh mesh, MeshEdit edit, int[] originals, IStageContext context)
    {
        if (CellQuality.Summarize(mesh).Inverted is > 0 and var spoilt
            && parts.All(part => CellQuality.Summarize(part).Inverted == 0))
            throw new MeshHubException($"merge: welding would invert or flatten {spoilt:N0} cells; give a smaller --tolerance");
        if (Array.FindAll(Whole.Cells.OfDimension(Whole.Dimension), cell => originals[cell] != cell) is [var first, ..] twice)
            context.Warn($"{twice.Length:N0} cells are in two of the meshes, as at {Whole.Center(first)}, and are kept once");

        int[] branching = [.. mesh.Cells.OfDimension(mesh.Dimension)
            .Where(cell => mesh.Cells.Sides[cell].Contains(SideTable.NonManifold)
            && !Whole.Cells.Sides[edit.CellParents[cell]].Contains(SideTable.NonManifold))];
        if (branching.Length > 0 && mesh.Dimension > 1)
            context.Warn(
                $"{branching.Length:N0} cells now share a side with two others or more, as at {mesh.Center(branching[0])}");

        // A solver that finds a wall between two cells takes it for a thin one, which may not be meant.
        bool IsJoint((int Cell, int Side) side) => side.Cell >= 0 && mesh.Cells.Sides[side.Cell][side.Side] is >= 0 and var other
            && PartOfCell[edit.CellParents[other]] != PartOfCell[edit.CellParents[side.Cell]];
        string[] buried = [.. mesh.Groups.Where(group => group.Role != NewGroups.ElementType
            && GroupSides.Of(mesh, group).Any(IsJoint)).Select(group => $"'{group.Label}'")];
        if (buried.Length > 0)
            context.Warn($"sides of {string.Join(", ", buried)} lie on the joint, and are now inside the mesh");
    }
}

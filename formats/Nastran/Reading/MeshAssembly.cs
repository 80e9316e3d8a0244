using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Nastran;

/// <summary>Makes the mesh of some bulk data: places the grids, turns numbers into indices, and makes groups.</summary>
internal sealed class MeshAssembly(BulkData data, InputFile file, long deckLength)
{
    // Ranges make more members than a deck spells out. This bounds how many.
    private const long Allowance = 1 << 22, MembersForEachByte = 100;

    // Each property is a group, and without cards of their own very many are more likely a mesher's blanks.
    private const int MostUndefinedProperties = 1000;

    private readonly MeshBuilder builder = data.Builder;
    private NumberMap grids = new(CollectionsMarshal.AsSpan(data.Builder.PointNumbers));

    /// <param name="control">The case control, if the model is carried.</param>
    public Mesh Build(CaseControl? control)
    {
        if (grids.Repeated is not null)
            DropRepeatedGrids();
        for (int point = 0; point < builder.Points.Count; point++)
            Place(point);
        builder.CellNumbers.AddRange(data.ElementNumbers);
        AddCells();
        AddSets();
        var used = new UsedNumbers(
            Math.Max(Highest(builder.PointNumbers), Highest(data.Leftovers.Points)),
            Math.Max(Highest(data.ElementNumbers), Highest(data.Leftovers.Elements)));
        Mesh mesh = ElementRoles.Mark(builder.Build(), data) with { UsedNumbers = used };
        if (data.Leftovers.Properties.Count > 0)
            mesh = mesh with { Metadata = new Dictionary<string, string> { [NastranFormat.PropertiesKey] = "yes" } };
        return data.Constraints.Count == 0 ? mesh : mesh with { Hanging = FindHanging(mesh, control) };

        static long Highest(List<long> numbers) => numbers.Count == 0 ? 0 : Math.Max(numbers.Max(), 0);
    }

    // Solvers let an exact copy of a card pass, as when two included files have the grids between them.
    private void DropRepeatedGrids()
    {
        List<long> numbers = builder.PointNumbers;
        bool[] isCopy = new bool[numbers.Count];
        for (int point = 0; point < isCopy.Length; point++)
        {
            int first = grids[numbers[point]];
            isCopy[point] = first != point;
            if (builder.Points[first] != builder.Points[point] || data.GridSystems[first] != data.GridSystems[point])
                throw file.Error(
                    $"grid {numbers[point]} is defined twice, at {builder.Points[first]} and at {builder.Points[point]}");
        }
        RemoveCopies(numbers);
        RemoveCopies(builder.Points);
        RemoveCopies(data.GridSystems);
        grids = new(CollectionsMarshal.AsSpan(numbers));

        void RemoveCopies<T>(List<T> items)
        {
            int index = 0;
            items.RemoveAll(_ => isCopy[index++]);
        }
    }

    /// <summary>Turns a grid's position into global coordinates, unless that has been done.</summary>
    private Vec3 Place(int point)
    {
        int system = data.GridSystems[point] == BulkData.DefaultSystem ? data.SystemOfGrdset : data.GridSystems[point];
        if (system == 0)
            return builder.Points[point];
        Vec3 position = data.Systems.ToGlobal(system, builder.Points[point], PlaceNumber)
            ?? throw file.Error(
                $"grid {builder.PointNumbers[point]} is given in coordinate system {system}, which is not defined");
        data.GridSystems[point] = 0;
        return builder.Points[point] = position;
    }

    private Vec3? PlaceNumber(int grid) => grids[grid] is >= 0 and var point ? Place(point) : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCells()
    {
        Dictionary<(int Property, int Dimension), List<int>> properties = [];
        var types = new ElementTypeGroups();
        Span<int> rest = CollectionsMarshal.AsSpan(data.ElementGrids);
        bool ownNumbersCount = !data.Names.IsFromMeshio && data.Runs.Where(run => run.Property == BulkData.DefaultProperty)
            .Sum(run => run.Count) <= MostUndefinedProperties;
        foreach (ElementRun run in data.Runs)
        {
            Span<int> nodes = rest[..(run.Count * run.Cell.NodeCount)];
            rest = rest[nodes.Length..];
            for (int i = 0; i < nodes.Length; i++)
                nodes[i] = grids[nodes[i]] is >= 0 and var point ? point : throw MissingGrid(run, i, nodes[i]);
            int first = builder.Cells.AddRange(run.Cell, nodes);
            if (run.Card.Family != Family.Solid && run.Card.Name != "CQUAD9" &&
                (!ReferenceEquals(run.Card, ElementCard.DefaultFor(run.Cell)) ||
                    (run.Card.Name is "CQUAD" or "CBEAM3" && data.Leftovers.Properties.Count > 0)))
                types.Add(run.Card.Name, first, run.Count);
            int property = run.Property == BulkData.DefaultProperty &&
                data.Leftovers.DefaultProperties.GetValueOrDefault(run.Card.Name) is > 0 and var given ? given : run.Property;
            if (property > 0)
                MembersOf(property, run).AddRange(Enumerable.Range(first, run.Count));

            // A blank stands for the element's own number. Solids have no default.
            for (int cell = first; property < 0 && cell < first + run.Count; cell++)
            {
                int own = (int)data.ElementNumbers[cell];
                if (own > 0 && (data.Leftovers.Properties.Contains(own) || (ownNumbersCount && run.Cell.Dimension < 3)))
                    MembersOf(own, run).Add(cell);
                else if (!data.Names.IsFromMeshio && run.Cell.Dimension < 3)
                    data.Tally.Lose("took a blank property as none, since no card has the element's number, in", run.Card.Name);
            }
        }

        // Gmsh writes the tags of its entities as properties, and they start again in each dimension.
        List<int> MembersOf(int property, ElementRun run) =>
            CollectionsMarshal.GetValueRefOrAddDefault(properties, (property, run.Cell.Dimension), out _) ??= [];
        foreach (((int property, int dimension), List<int> members) in properties.OrderBy(pair => pair.Value[0]))
        {
            var group = new Group("", GroupKind.Cells, members.ToArray()) { Tag = property, Dimension = dimension };
            AddGroup(group with { Role = NastranFormat.PropertyRole }, isSet: false);
        }
        builder.Groups.AddRange(types.Build());
    }

    private MeshHubException MissingGrid(ElementRun run, int node, int grid) => run.Place.Error(
        $"{run.Card.Name} {builder.CellNumbers[builder.Cells.Count + (node / run.Cell.NodeCount)]}, " +
        $"on this line or a later one, uses grid {grid}, which is not defined");

    private void AddSets()
    {
        NumberMap? elements = null;
        long budget = Allowance + (MembersForEachByte * deckLength);
        foreach (NumberSet set in data.Sets)
        {
            List<long> numbers = set.Kind == GroupKind.Points ? builder.PointNumbers : builder.CellNumbers;
            NumberMap map = set.Kind == GroupKind.Points ? grids : elements ??= new(CollectionsMarshal.AsSpan(numbers));
            List<int> members = [];
            foreach ((int first, int last) in set.Ranges)
            {
                // A range need not be full, and may be far longer than the list of all there are.
                long length = Math.Max((long)last - first + 1, 0);
                if ((budget -= Math.Min(length, numbers.Count)) < 0)
                    throw set.Place.Error("the sets have far more members than a deck of this size can need");
                for (int i = 0; i < Math.Min(length, numbers.Count); i++)
                {
                    int index = length <= numbers.Count ? map[first + i] : numbers[i] >= first && numbers[i] <= last ? i : -1;
                    if (index >= 0)
                        members.Add(index);
                    else if (length == 1)
                        data.Tally.Add("skipped members that do not exist, in", $"set {set.Id}");
                }
            }
            AddGroup(new("", set.Kind, members.ToArray()) { Tag = set.Id }, isSet: true);
        }
    }

    private void AddGroup(Group group, bool isSet)
    {
        if (data.Names.Describe(group, isSet) is { } described)
            builder.Groups.Add(described);
    }

    // A constraint that only some subcases select, or whose grids have different axes, is the deck's own affair.
    private Parentage FindHanging(Mesh mesh, CaseControl? control)
    {
        var found = new HangingConstraints([.. mesh.Points.Span]);
        foreach (Constraint constraint in data.Constraints)
        {
            int[] systems = [.. constraint.Terms.Select(term => data.DisplacementSystemOf(term.Point)).Distinct()];
            constraint.IsHanging = (constraint.Declared ||
                    (systems is [var only] && !data.Systems.IsCurved(only) && control?.AlwaysSelects(constraint.Set) != false)) &&
                found.TryAdd([.. constraint.Terms.Select(term => term with { Point = grids[term.Point] })], constraint.Declared);
        }
        var freedoms = new Freedoms(mesh, control?.IsThermal == true);
        Parentage hanging = found.Build(point => Enumerable.Range(1, freedoms.At(point))).Hanging;
        foreach (Constraint constraint in data.Constraints)
        {
            constraint.IsHanging = constraint.IsHanging && hanging.RowOf(grids[constraint.Terms[0].Point]) >= 0;
            if (!constraint.IsHanging)
                data.Tally.Lose(BulkData.OtherConstraints, "MPC");
        }
        return hanging;
    }
}

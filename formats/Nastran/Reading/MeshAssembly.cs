using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Nastran;

/// <summary>Makes the mesh of some bulk data: places the grids, turns numbers into indices, and makes groups.</summary>
internal sealed class MeshAssembly(BulkData data, InputFile file, long deckLength)
{
    // Ranges make more members than a deck spells out. This bounds how many.
    private const long Allowance = 1 << 22, MembersForEachByte = 100;

    private readonly MeshBuilder builder = data.Builder;
    private NumberMap grids = new(CollectionsMarshal.AsSpan(data.Builder.PointNumbers));

    public Mesh Build()
    {
        if (grids.Repeated is not null)
            DropRepeatedGrids();
        for (int point = 0; point < builder.Points.Count; point++)
            Place(point);
        AddCells();
        AddSets();
        return builder.Build() with { Hanging = FindHanging() };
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
        OrderedDictionary<(int Property, int Dimension), List<int>> properties = [];
        var types = new ElementTypeGroups();
        Span<int> rest = CollectionsMarshal.AsSpan(data.ElementGrids);
        foreach (ElementRun run in data.Runs)
        {
            Span<int> nodes = rest[..(run.Count * run.Cell.NodeCount)];
            rest = rest[nodes.Length..];
            for (int i = 0; i < nodes.Length; i++)
                nodes[i] = grids[nodes[i]] is >= 0 and var point ? point : throw MissingGrid(run, i, nodes[i]);
            int first = builder.Cells.AddRange(run.Cell, nodes);
            if (run.Cell.Dimension < 3 && run.Card.Name != "CQUAD9" &&
                !ReferenceEquals(run.Card, ElementCard.DefaultFor(run.Cell)))
                types.Add(run.Card.Name, first, run.Count);
            if (run.Property == 0)
                continue;

            // Gmsh writes the tags of its entities as properties, and they start again in each dimension.
            if (!properties.TryGetValue((run.Property, run.Cell.Dimension), out List<int>? members))
                properties[(run.Property, run.Cell.Dimension)] = members = [];
            members.AddRange(Enumerable.Range(first, run.Count));
        }
        foreach (((int property, int dimension), List<int> members) in properties)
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

    private Parentage FindHanging()
    {
        var hanging = new HangingConstraints(builder.Points);
        foreach (Constraint constraint in data.Constraints)
        {
            Term[] terms = [.. constraint.Grids.Zip(constraint.Coefficients, (grid, factor) => new Term(grids[grid], 1, factor))];
            if (!hanging.TryAdd(terms, constraint.Declared) && !constraint.Declared)
                data.Tally.Add(BulkData.OtherConstraints, "MPC");
        }
        return hanging.Build(_ => []).Hanging;
    }
}

using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Cgns;

/// <summary>
/// Makes a field of each array of the solutions at vertices and cells. Solutions that the iterative data point to are the steps
/// of a series.
/// </summary>
internal sealed class SolutionReader(InputFile file, CellList cells, int[] cellAt, Tally tally)
{
    private readonly FieldTable table = new(file, cells);

    public List<Field> Read(Zone[] zones)
    {
        foreach (Zone zone in zones)
        {
            Node? series = zone.Base.First("BaseIterativeData_t");
            double[] iterations = series?.Named("IterationValues")?.Data.Reals() ?? [];
            double[] times = series?.Named("TimeValues")?.Data.Reals() ?? iterations;
            ILookup<string, int> pointedAt = Pointers(zone);
            HashSet<string> taken = [];
            foreach (Node solution in zone.Node.Children.Where(node => node.Label is "FlowSolution_t" or "DiscreteData_t"))
            {
                foreach (int step in pointedAt[solution.Name].Distinct().DefaultIfEmpty(StepInName(solution.Name)))
                {
                    var when = new FieldStep(default, default, step < times.Length ? times[step] : step,
                        step < iterations.Length ? (int)iterations[step] : step);
                    Read(zone, solution, step, when, taken);
                }
            }
        }
        return table.Build();
    }

    private static ILookup<string, int> Pointers(Zone zone) => (zone.Node.First("ZoneIterativeData_t")?.Children ?? [])
        .Where(node => node.Name.StartsWith("FlowSolution", StringComparison.Ordinal) && node.Label == "DataArray_t")
        .SelectMany(node => node.Data.Texts().Select(name => name.Trim()).Index())
        .ToLookup(entry => entry.Item, entry => entry.Index);

    // A step can point to only one solution, so Sandia's tools name those of vertices and of cells after it.
    private static int StepInName(string name) =>
        name.Split("AtStep") is [_, var digits] && int.TryParse(digits, out int number) && number > 0 ? number - 1 : 0;

    private void Read(Zone zone, Node solution, int step, FieldStep when, HashSet<string> taken)
    {
        FieldLocation location = solution.Location == "Vertex" ? FieldLocation.Point : FieldLocation.Cell;
        int[]? owners = OwnersOf(zone, solution, out int[] sizes);
        foreach (Node array in solution.All("DataArray_t").Where(array => array.HasData))
        {
            Hdf5Values values = array.Data;
            if (owners is null || values.Type is not { } type || Zone.Core(solution, sizes, values.Count) is not { } rows)
            {
                tally.Add("skipped arrays that do not have one number for each vertex or cell", array.Name, count: 0);
                continue;
            }
            foreach (ref int row in rows.AsSpan())
                row = row < 0 ? -1 : owners[row];

            // Solutions of the same step may give a name twice, as initial and final values do. Those on patches complete
            // each other.
            bool whole = solution.Named("PointList") is null && solution.Named("PointRange") is null;
            bool first = !whole || taken.Add($"{step} {(int)location} {array.Name}");
            string name = first ? array.Name : $"{solution.Name}.{array.Name}";
            table.Set(new(name, location, 1, type, default), step, rows,
                type.IsInteger() ? when with { Integers = values.Integers() } : when with { Reals = values.Reals() });
        }
    }

    // The points or cells that the values belong to; null where they lie on something else.
    private int[]? OwnersOf(Zone zone, Node solution, out int[] sizes)
    {
        var patch = new Patch(zone, solution, asSides: false);
        if (patch.IsGiven)
        {
            sizes = [patch.Points.Count + patch.Elements.Count];
            return solution.Location == "Vertex" ? patch.Elements.Count == 0 ? [.. patch.Points] : null
                : patch.Points.Count == 0 && patch.Elements.TrueForAll(element => element.Side == Section.Whole)
                    ? [.. patch.Elements.Select(element => cellAt[element.Place])]
                    : null;
        }
        sizes = zone.Sizes;
        if (solution.Location != "CellCenter")
            return solution.Location == "Vertex" ? zone.Points : null;
        List<int> body = [];
        int dimension = zone.Lattice?.Dimension ?? Math.Min(zone.CellDimension, cells.Dimension);
        foreach (Section section in zone.Sections)
        {
            for (int element = 0; element < section.Count; element++)
            {
                (int place, int side) = section[element];
                if (side == Section.Whole && cells.TypeOf(cellAt[place]).Dimension == dimension)
                    body.Add(cellAt[place]);
            }
        }
        sizes = zone.IsStructured ? zone.CellSizes : [body.Count];
        return [.. body];
    }
}

using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Cgns;

/// <summary>Writes fields as solutions at vertices and at cells, one for each time, with an array for each component.</summary>
internal sealed class SolutionWriter(Mesh mesh, NoteWriter notes, OutputFile file)
{
    private static readonly string[] Locations = ["Vertex", "CellCenter"];
    private readonly ScalarSeries series = new(mesh.Fields, notes, file);

    /// <summary>The names that solutions may get.</summary>
    public IEnumerable<string> Names =>
        Locations.SelectMany(location => series.Times.Select((_, step) => NameOf(location, step)));

    /// <param name="top">The base.</param>
    /// <param name="zone">The zone.</param>
    /// <param name="body">The cells that have values, in the order of their numbers.</param>
    /// <param name="source">The mesh before any boundary cells were added, which alone have values to lose.</param>
    public void Write(Hdf5Node top, Hdf5Node zone, int[] body, Mesh source)
    {
        List<Scalar>[] scalars = [Split(FieldLocation.Point), Split(FieldLocation.Cell)];
        int[][] rows = [Arrays.Sequence(scalars[0].Count > 0 ? mesh.Points.Length : 0), body];

        // Step by step, since VTK learns the names of arrays from the first few solutions.
        for (int step = 0; step < series.Times.Length; step++)
        {
            foreach ((int l, string location) in Locations.Index().Where(entry => scalars[entry.Index].Count > 0))
            {
                Hdf5Node solution = zone.Add(NameOf(location, step), "FlowSolution_t");
                solution.AddText("GridLocation", "GridLocation_t", location);
                foreach (Scalar scalar in scalars[l])
                    solution.Add(scalar.Name, "DataArray_t", scalar.Values(step, rows[l]));
            }
        }
        if (series.Times is not ([] or [0]))
            WriteSeries(top, zone, [.. Locations.Where((_, l) => scalars[l].Count > 0)]);
        Report(source);
    }

    private List<Scalar> Split(FieldLocation location)
    {
        StoredNames names = Tree.Names("GridLocation", "Rind", "PointList", "PointRange", "DataClass", "DimensionalUnits");
        List<Scalar> scalars =
            series.Split(mesh.Fields.Where(field => field.Location == location), names, axis => axis.ToUpperInvariant());
        names.Report(file, $"cgns needs distinct names of {CgnsFormat.NameWidth} ASCII characters without '/' for fields");
        return scalars;
    }

    private string NameOf(string location, int step) =>
        series.Times is [0] ? $"{location}Solution" : $"{location}SolutionAtStep{step + 1:D5}";

    private void WriteSeries(Hdf5Node top, Hdf5Node zone, List<string> locations)
    {
        int count = series.Times.Length;
        top.AddText("SimulationType", "SimulationType_t", "TimeAccurate");
        top.AddIntegers("BaseIterativeData", "BaseIterativeData_t", [count])
            .Add("TimeValues", "DataArray_t", Columns.Of(series.Times));
        Hdf5Node pointers = zone.Add("ZoneIterativeData", "ZoneIterativeData_t");
        foreach ((int i, string location) in locations.Index())
        {
            string[] names = [.. Enumerable.Range(0, count).Select(step => NameOf(location, step))];
            pointers.Add(i == 0 ? "FlowSolutionPointers" : "FlowSolutionCellPointers", "DataArray_t",
                Columns.Of(StoredNames.EncodeTable(names, CgnsFormat.NameWidth, (byte)' ')), count, CgnsFormat.NameWidth);
        }
    }

    private void Report(Mesh source)
    {
        series.Report("cgns");
        StoredNames.Lose(file, "cgns holds integers beyond 32 bits as reals: rounded those of",
            mesh.Fields.Where(ScalarSeries.ExceedsReals).Select(field => StoredNames.Quote(field.Name)));
        if (!source.Fields.Any(field => field.Location == FieldLocation.Cell))
            return;
        int[] lower = [.. Enumerable.Range(0, source.Dimension).SelectMany(source.Cells.OfDimension)];
        StoredNames.Lose(file, "cgns holds no solution on boundary cells: dropped their values of", source.Fields
            .Where(field => field.Location == FieldLocation.Cell && ScalarSeries.HasValues(field, lower))
            .Select(field => StoredNames.Quote(field.Name)));
    }
}

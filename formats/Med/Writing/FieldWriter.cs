using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Med;

/// <summary>
/// Writes fields on nodes, cells and the nodes of cells, with all their steps. Entities without values are left out, by a
/// profile where others of their type have some.
/// </summary>
internal sealed class FieldWriter(Mesh mesh, Hdf5Node root, string meshName, NoteWriter notes, OutputFile file)
{
    private const int Float64 = 6, Int32 = 24;

    // The names of all components are one attribute, of 64 KB at most.
    private const int MostComponents = 4000;
    private readonly StoredNames names = new(MedFormat.NameWidth, c => c != '/', ".");
    private readonly List<string> rounded = [], partial = [], dropped = [];
    private int profiles;

    /// <summary>The names that components get when none are known.</summary>
    public static string[] UsualNames(string field, int count) => count == 1
        ? [StoredNames.Cut(field, MedFormat.ComponentWidth)]
        : [.. Enumerable.Range(0, count).Select(k => ScalarSeries.ComponentName(k, count).ToUpperInvariant())];

    public void Write()
    {
        foreach (Field field in mesh.Fields)
        {
            if (field.Components <= MostComponents && Supports(field) is [_, ..] supports)
                Write(field, supports);
            else
                dropped.Add(StoredNames.Quote(field.Name));
        }
        names.Report(file, $"med needs distinct names of one line and {MedFormat.NameWidth} bytes, without '/', for fields");
        StoredNames.Lose(file, "med holds integers beyond 32 bits as reals: rounded those of", rounded);
        StoredNames.Lose(file, "med holds no values on the nodes of polygons and polyhedra: dropped those of", partial);
        StoredNames.Lose(file, $"med holds no fields without entities or over {MostComponents} components: dropped", dropped);
    }

    private void Write(Field field, List<Support> supports)
    {
        string name = names.Take(field.Name);
        FieldStep?[] steps = [.. field.Steps];
        var first = new Scalar(name, field, 0, steps);
        if (ScalarSeries.ExceedsReals(field))
            rounded.Add(StoredNames.Quote(field.Name));
        Hdf5Node node = root.Group("CHA").Group(name).With("MAI", meshName).With("TYP", first.IsInt32 ? Int32 : Float64)
            .With("NCO", field.Components).WithNames("NOM", ComponentNames(field, name))
            .WithNames("UNI", [.. Enumerable.Repeat("", field.Components)]).With("UNT", "");

        // A step is known by its number, so numbers that do not rise are replaced.
        bool rising = Enumerable.Range(0, steps.Length).All(s => field.Steps[s].Index > (s > 0 ? field.Steps[s - 1].Index : -1));
        foreach (int s in Enumerable.Range(0, steps.Length))
        {
            Hdf5Node step = node.Step(rising ? field.Steps[s].Index : s, field.Steps[s].Time)
                .With("RDT", MedWriter.None).With("ROR", MedWriter.None);
            foreach (Support support in supports)
            {
                FlatArray values = Columns.Join(Enumerable.Range(0, field.Components)
                    .Select(k => (first with { Component = k }).Values(s, support.Rows)));
                step.Group(support.Entity).With("GAU", "").With("PFL", support.Profile)
                    .Group(support.Profile).With("GAU", "").With("NBR", support.Count).With("NGA", support.RowsEach)
                    .Dataset("CO", Hdf5Data.Of(values));
            }
        }
        notes.Field(field, [name], steps.Length, Arrays.Sequence(steps.Length));
    }

    private string[] ComponentNames(Field field, string stored) =>
        mesh.Metadata.GetValueOrDefault(MedFormat.ComponentsKey + field.Name)?.Split('\n') is { } kept &&
        kept.Length == field.Components
            ? Array.ConvertAll(kept, name => StoredNames.Cut(name, MedFormat.ComponentWidth))
            : UsualNames(stored, field.Components);

    // A field with no value at all is written whole, so that it still exists.
    private List<Support> Supports(Field field)
    {
        List<Support> all = [];
        if (field.Location == FieldLocation.Point && mesh.Points.Length > 0)
            all.Add(new("NOE", mesh.Points.Length, Arrays.Sequence(mesh.Points.Length)));
        foreach (CellBlock block in field.Location == FieldLocation.Point ? default : mesh.Cells.Blocks)
        {
            GeometryType type = GeometryType.For(block.Type)!;
            int start = mesh.Cells.Start(block), firstRow = mesh.Cells.NodeOffset(start);
            if (field.Location == FieldLocation.Cell)
                all.Add(new($"MAI.{type.Name}", block.Count, Arrays.Sequence(block.Count, start)));
            else if (type.Width > 0)
                all.Add(new($"NOE.{type.Name}", block.Count, NodeRows(type, block.Count, firstRow)) { RowsEach = type.Width });
            else if (ScalarSeries.HasValues(field, Arrays.Sequence(block.Nodes.Length, firstRow)))
                partial.Add(StoredNames.Quote(field.Name));
        }
        return all.Select(support => Narrow(support, field)).OfType<Support>().ToList() is [_, ..] given ? given : all;
    }

    private static int[] NodeRows(GeometryType type, int count, int firstRow)
    {
        int[] ours = Arrays.Invert(type.Order.Places, type.Width), rows = new int[count * ours.Length];
        for (int i = 0; i < rows.Length; i++)
            rows[i] = firstRow + i - (i % ours.Length) + ours[i % ours.Length];
        return rows;
    }

    private Support? Narrow(Support support, Field field)
    {
        bool[] given = new bool[support.Count];
        for (int i = 0; i < given.Length; i++)
            given[i] = ScalarSeries.HasValues(field, support.Rows.AsSpan(i * support.RowsEach, support.RowsEach));
        if (!given.Contains(false) || !given.Contains(true))
            return given[0] ? support : null;
        int[] entities = Arrays.IndicesOf(given);
        string name = $"PFL_{++profiles}";
        root.Group("PROFILS").Group(name).With("NBR", entities.Length)
            .Dataset("PFL", Hdf5Data.Of(Columns.Of(entities, added: 1)));
        return support with { Rows = Arrays.Gather<int>(support.Rows, entities, support.RowsEach), Profile = name };
    }

    // The count is of all entities of the type. The rows are those of the field that are written, in the file's order.
    private sealed record Support(string Entity, int Count, int[] Rows)
    {
        public int RowsEach { get; init; } = 1;

        public string Profile { get; init; } = MedFormat.NoProfile;
    }
}

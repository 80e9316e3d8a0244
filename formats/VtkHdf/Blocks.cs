namespace MeshHub.Formats.VtkHdf;

/// <summary>
/// Reads a multi-block dataset or a collection of partitioned ones as one mesh. Every name in the assembly becomes a group of the
/// cells below it, and a block that is linked twice is read once. Where a block lacks a field, reals are NaN and whole numbers 0.
/// </summary>
internal static class Blocks
{
    public static Mesh Read(Hdf5Group root, InputFile file)
    {
        List<Hdf5Group> leaves = Leaves(root);

        // A name that recurs in the assembly is told apart by the path to it.
        var namesakes = leaves.SelectMany(Ancestry).Distinct().ToLookup(node => node.Name);
        string NameOf(Hdf5Group node) => namesakes[node.Name].Count() == 1 ? node.Name
            : string.Join('/', Ancestry(node).Reverse().Select(above => above.Name));

        List<Mesh> parts = [];
        foreach (IGrouping<Hdf5Place, Hdf5Group> links in leaves.GroupBy(leaf => leaf.Place))
        {
            Mesh part = Seams.Sound(DatasetReader.Read(links.First(), file), file);
            int[] all = Arrays.Sequence(part.Cells.Count);
            IEnumerable<string> names = links.SelectMany(Ancestry).Select(NameOf).Except(part.Groups.Select(group => group.Name));
            parts.Add(part with { Groups = [.. part.Groups, .. names.Select(name => new Group(name, GroupKind.Cells, all))] });
        }
        return parts.Count == 0 ? throw file.Error("none of its blocks holds a mesh")
            : parts is [var only] ? only : Join(parts, file);

        IEnumerable<Hdf5Group> Ancestry(Hdf5Group node) =>
            node == root || node == root.FindGroup("Assembly") ? [] : Ancestry(node.Parent!).Prepend(node);
    }

    // A collection has its datasets even if its assembly leaves them out.
    private static List<Hdf5Group> Leaves(Hdf5Group root)
    {
        Hdf5Group? assembly = root.FindGroup("Assembly");
        List<Hdf5Group> leaves = [.. assembly is null ? [] : Below(assembly)];
        HashSet<Hdf5Place> linked = [.. leaves.Select(leaf => leaf.Place)];
        if (assembly is null || DatasetReader.TypeOf(root) == "PartitionedDataSetCollection")
            leaves.AddRange(root.Groups.Where(block => IsDataset(block) && !linked.Contains(block.Place)));
        return leaves;

        static IEnumerable<Hdf5Group> Below(Hdf5Group node) => IsDataset(node) ? [node] : node.Groups.SelectMany(Below);
    }

    private static bool IsDataset(Hdf5Group node) => node.FindDataset("NumberOfPoints") is not null ||
        node.FindAttribute("Type")?.Text() is not (null or "MultiBlockDataSet" or "PartitionedDataSetCollection");

    private static Mesh Join(List<Mesh> parts, InputFile file)
    {
        if (parts.Count(part => !part.Points.IsEmpty) is > 1 and var count)
            file.Warn($"{count} blocks have points of their own, so shared points stay apart; 'weld' joins them");
        var models = parts.SelectMany(part => part.Fields)
            .Where(field => field.Location is FieldLocation.Point or FieldLocation.Cell)
            .GroupBy(field => (field.Name, field.Location)).Select(same => same.MaxBy(field => field.Steps.Length)!).ToList();
        HashSet<string> partial = [];
        List<Mesh> filled = parts.ConvertAll(part => part with
        {
            Fields =
            [
                .. models.Select(model => Like(model, part, partial)),
                .. part.Fields.Where(field => field.Location is not (FieldLocation.Point or FieldLocation.Cell)),
            ],
        });
        if (partial.Count > 0)
            file.Warn($"not every block has {string.Join(", ", partial.Select(Hdf5Object.Quote))}: the others get NaN, or 0");
        Mesh mesh = new MeshJoin(filled, Arrays.Sequence(parts.Sum(part => part.Points.Length)))
            .Build(field => file.Warn($"array {Hdf5Object.Quote(field.Name)} is dropped, since its blocks differ in kind"));

        // Numbers that start again in each block say nothing about the whole.
        static ReadOnlyArray<long> Distinct(ReadOnlyArray<long> numbers) =>
            new NumberMap(numbers).Repeated is null ? numbers : default;
        return mesh with { PointNumbers = Distinct(mesh.PointNumbers), CellNumbers = Distinct(mesh.CellNumbers) };
    }

    // A block's field with the steps of the model, each showing the latest values by then.
    private static Field Like(Field model, Mesh part, HashSet<string> partial)
    {
        Field? own = part.Fields.FirstOrDefault(field => (field.Name, field.Location) == (model.Name, model.Location));
        if (own is null)
        {
            int length = (model.Location == FieldLocation.Point ? part.Points.Length : part.Cells.Count) * model.Components;
            if (length > 0)
                partial.Add(model.Name);
            FieldStep blank = model.IsInteger ? new(default, new long[length]) : new(Arrays.Filled(length, double.NaN));
            own = model with { Steps = [blank] };
        }
        FieldStep At(double time) => own.Steps.LastOrDefault(step => step.Time <= time) ?? own.Steps[0];
        return own.Steps.Length == model.Steps.Length ? own
            : own with { Steps = [.. model.Steps.Select(step => At(step.Time) with { Time = step.Time, Index = step.Index })] };
    }
}

namespace MeshHub.Formats.Gmsh;

/// <summary>
/// Writes the $MeshHub section, which other programs skip: whatever it takes to get the source back from the sections
/// before it. Points and cells are named by their numbers in the file.
/// </summary>
/// <param name="source">The mesh as it was given.</param>
/// <param name="mesh">The source with the numbers that it has in the file.</param>
/// <param name="scaffold">The elements that were added.</param>
/// <param name="physicals">The tags that the groups got.</param>
/// <param name="layout">The entities.</param>
/// <param name="data">The names that the fields got.</param>
internal sealed class SupplementWriter(Mesh source, Mesh mesh, Scaffold scaffold, PhysicalGroups physicals, Layout layout,
    DataWriter data)
{
    // Newer versions of Gmsh keep unknown sections as lines of limited length.
    private const int Columns = 12;
    private const long LargestExact = 1L << 53;

    private bool PointsRenumbered => mesh.PointNumbers.IsEmpty && source.PointNumbers is { IsEmpty: false } numbers &&
        !MeshBuilder.RunsFromOne(numbers) && mesh.Points.IsSameAs(source.Points);

    private bool CellsRenumbered => mesh.CellNumbers.IsEmpty && !MeshBuilder.RunsFromOne(source.CellNumbers);

    public void WriteIfNeeded(Emitter text)
    {
        bool needed = PointsRenumbered || CellsRenumbered || mesh.Hanging.Count > 0 || mesh.Metadata.Count > 0 ||
            layout.Entities.Exists(entity => entity.SourceTag != 0 && entity.SourceTag != entity.Tag);
        for (int g = 0; g < mesh.Groups.Length; g++)
            needed |= !IsPlain(mesh.Groups[g], g);
        for (int f = 0; f < mesh.Fields.Length; f++)
            needed |= !IsPlain(mesh.Fields[f], data.Names[f]);
        if (needed)
            Write(text);
    }

    private bool IsPlain(Group group, int g) =>
        group is { Kind: GroupKind.Cells, Role: "" } && physicals.CountOf(g) == 1 &&
        Conventions.PlainName(group.Name) == group.Name && (group.Name != "" || !group.Members.IsEmpty) &&
        (group.Tag is not { } tag || (tag > 0 && physicals.Tags[g].AsSpan().Contains(tag)));

    private bool IsPlain(Field field, string written) =>
        field.Location != FieldLocation.Mesh && field.Rule == TransferRule.Intensive &&
        field.Name == written && DataWriter.KeepsIndices(field) &&
        field.Type == (field.Name == layout.Partitions?.Name ? NumberType.Int32 : NumberType.Float64);

    private void Write(Emitter text)
    {
        text.Line("$MeshHub").Number(Conventions.SupplementVersion).Text("\nfingerprint ")
            .Number(Conventions.Fingerprint(scaffold.Mesh)).Line();
        if (scaffold.FirstNumber > 0)
            text.Text("scaffold ").Number(scaffold.FirstNumber).Line();
        foreach (Entity entity in layout.Entities.FindAll(entity => entity.SourceTag != entity.Tag))
            text.Text("entity ").Table([entity.Dimension, entity.Tag, entity.SourceTag], 3);
        for (int g = 0; g < mesh.Groups.Length; g++)
            WriteGroup(text, mesh.Groups[g], g);
        for (int f = 0; f < mesh.Fields.Length; f++)
            WriteField(text, mesh.Fields[f], data.Names[f]);
        if (mesh.Hanging.Count > 0)
            WriteHanging(text, mesh.Hanging);
        foreach (string key in mesh.Metadata.Keys.Order(StringComparer.Ordinal))
            text.Line($"text {Quote(key)} {Quote(mesh.Metadata[key])}");
        if (PointsRenumbered)
            text.Text("node-numbers ").Number(source.Points.Length).Line().Table(source.PointNumbers, Columns);
        if (CellsRenumbered)
            text.Text("element-numbers ").Number(source.Cells.Count).Line().Table(source.CellNumbers, Columns);
        text.Line("$EndMeshHub");
    }

    private void WriteGroup(Emitter text, Group group, int g)
    {
        text.Text($"group {Quote(group.Name)} {Quote(group.Role)} {group.Kind} ");
        foreach (int? value in (int?[])[group.Tag, group.Dimension])
            (value is null ? text.Text('-') : text.Number(value.Value)).Text(' ');
        text.Number(physicals.CountOf(g));
        for (int dimension = 0; dimension < 4; dimension++)
        {
            if (physicals.Tags[g][dimension] is > 0 and var tag)
                text.Text(' ').Number(dimension).Text(' ').Number(tag);
        }

        // Sides are pairs of an element and its side; other members are ranges, as pairs of a first number and a count.
        List<long> pairs = [];
        for (int i = 0; i < group.Members.Length && (group.Kind != GroupKind.Cells || physicals.CountOf(g) == 0); i++)
        {
            long number = group.Kind == GroupKind.Points ? mesh.PointNumber(group.Members[i]) : mesh.CellNumber(group.Members[i]);
            if (group.Kind != GroupKind.Sides && i > 0 && pairs[^2] + pairs[^1] == number)
                pairs[^1]++;
            else
                pairs.AddRange(number, group.Kind == GroupKind.Sides ? group.Sides[i] : 1);
        }
        text.Text(' ').Number(pairs.Count / 2).Line().Table(pairs.ToArray(), Columns);
    }

    private void WriteField(Emitter text, Field field, string written)
    {
        text.Text($"field {Quote(field.Name)} {Quote(written)} {field.Location} {field.Type} {field.Rule} ");
        text.Table([field.Components, field.Steps.Length], 2);
        foreach (FieldStep step in field.Steps)
        {
            text.Number(step.Index).Text(' ').Number(step.Time).Text(' ');
            if (field.Location != FieldLocation.Mesh)
            {
                long[] inexact = InexactValues(field, step.Integers);
                text.Number(inexact.Length / 3).Line().Table(inexact, Columns);
                continue;
            }
            text.Number(step.Length).Line().Table(step.Integers, Columns);
            foreach (double value in step.Reals)
                text.Number(value).Line();
        }
    }

    // For each integer that a real cannot hold: its node or element, its place there, and its value.
    private long[] InexactValues(Field field, ReadOnlySpan<long> values)
    {
        long least = field.Type == NumberType.UInt64 ? 0 : -LargestExact;
        if (!values.ContainsAnyExceptInRange(least, LargestExact))
            return [];
        List<long> found = [];
        bool onPoints = field.Location == FieldLocation.Point;
        for (int item = 0, at = 0; at < values.Length; item++)
        {
            int width = field.Components * (field.Location == FieldLocation.CellNode ? mesh.Cells[item].Length : 1);
            for (int k = 0; k < width; k++, at++)
            {
                if (values[at] < least || values[at] > LargestExact)
                    found.AddRange(onPoints ? mesh.PointNumber(item) : mesh.CellNumber(item), k, values[at]);
            }
        }
        return [.. found];
    }

    private void WriteHanging(Emitter text, Parentage hanging)
    {
        text.Text("hanging ").Number(hanging.Count).Line();
        for (int row = 0; row < hanging.Count; row++)
        {
            ReadOnlySpan<int> parents = hanging.Parents[row];
            text.Number(mesh.PointNumber(hanging.Children[row])).Text(' ').Number(parents.Length);
            for (int k = 0; k < parents.Length; k++)
                text.Text(' ').Number(mesh.PointNumber(parents[k])).Text(' ').Number(hanging.Weight(row, k));
            text.Line();
        }
    }

    private static string Quote(string text) => $"\"{Uri.EscapeDataString(text)}\"";
}

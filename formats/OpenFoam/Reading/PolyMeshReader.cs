namespace MeshHub.Formats.OpenFoam;

/// <summary>Reads a polyMesh: points and faces, the cells that they enclose, then patches and zones as groups.</summary>
internal sealed class PolyMeshReader
{
    private readonly InputFile file;
    private readonly CaseLayout layout;
    private readonly FaceMesh solid;
    private readonly List<Patch> patches;
    private readonly Flattening? flat;
    private readonly CellsFromFaces cells;

    public PolyMeshReader(InputFile file, CaseLayout layout, bool flatten)
    {
        (this.file, this.layout, solid) = (file, layout, new FaceFiles(file, layout).Read());
        patches = layout.Read("boundary", input => Patch.ReadAll(input, solid));
        flat = flatten ? new(solid, patches, file) : null;
        patches = flat?.Patches(patches) ?? patches;
        cells = new(flat?.Faces ?? solid, byGeometry: false, (cell, cause) => file.Error($"cell {cell} {cause}"));
    }

    /// <summary>The number of values that a field has in a file, and which of them goes to each row of the mesh.</summary>
    public (int Count, int[] Labels) Rows(FieldLocation location) => location == FieldLocation.Cell
        ? (solid.CellCount, cells.Listed)
        : (solid.Points.Length, flat?.KeptPoints ?? Arrays.Sequence(solid.Points.Length));

    public Mesh Read()
    {
        List<Group> groups = [];
        Dictionary<string, string> metadata = [];
        foreach (Patch patch in patches)
        {
            groups.Add(Sides(patch.Name, Array.ConvertAll(patch.Faces, face => 2 * face), patch.Type, patch.Note));
            if (PatchEntries.ToText(patch.Type, patch.Entries) is { } text)
                metadata[OpenFoamFormat.PatchKey + groups[^1].Label] = text;
        }
        foreach ((string name, string entry, GroupKind kind) in OpenFoamFormat.Zones)
        {
            if (layout.Find(name) is not null)
                groups.AddRange(layout.Read(name, input => ReadZones(input, entry, kind)));
        }
        string[] extras = Array.FindAll(OpenFoamFormat.Extras, name => name != "cells" && layout.Find(name) is not null);
        if (extras.Length > 0)
            file.Warn($"skipped these parts of the polyMesh: {string.Join(", ", extras)}");
        if (flat is not null)
            metadata[Layer.Key] = flat.Layer.ToText();
        return cells.ToMesh(groups, metadata) with { Periodic = Patch.Links(patches, flat?.Faces ?? solid) };
    }

    private Group Sides(string name, int[] halves, string type, string? note) =>
        Noted(cells.SideGroup(name, halves), note) with { Role = ZoneTypes.Role(ZoneTypes.OpenFoam, type) };

    private Group Noted(Group group, string? note) => flat is null
        ? GroupNote.Apply(group, note)
        : GroupNote.Apply(group, note) with { Dimension = group.Dimension };

    private List<Group> ReadZones(FoamInput input, string entry, GroupKind kind)
    {
        List<Group> zones = [];
        for (bool open = input.OpenList(); open && !input.Accept(')');)
        {
            if (input.ReadKey()?.Trim('"') is not { } name)
                continue;
            int[] members = ReadMembers(input, $"zone '{TextDecoding.Excerpt(name)}'", entry, kind);
            string? note = input.Notes.GetValueOrDefault(name);
            zones.Add(kind switch
            {
                GroupKind.Cells => Noted(cells.CellGroup(name, members), note),
                GroupKind.Points => Noted(new(name, kind, CellsFromFaces.SortedOnce(flat?.Points(members) ?? members)), note),
                _ => Sides(name, flat?.Halves(members) ?? members, ZoneTypes.FaceZone, note),
            });
        }
        return zones;
    }

    // Cells, points or halves. A face that is flipped is seen from its neighbour.
    private int[] ReadMembers(FoamInput input, string zone, string entry, GroupKind kind)
    {
        (int count, string what) = kind == GroupKind.Cells ? (solid.CellCount, "cell")
            : kind == GroupKind.Sides ? (solid.Count, "face") : (solid.Points.Length, "point");
        int[]? labels = null;
        bool[] flips = [];
        List<(string Key, string Value)> others = input.ReadDictionary(key =>
        {
            if (key == entry)
                labels = input.ReadLabels(2L * count);
            else if (key == "flipMap")
                flips = input.ReadFlags(2L * count);
            return key == entry || key == "flipMap";
        });
        if (labels is null || (flips.Length > 0 && flips.Length != labels.Length))
            throw input.Error($"{zone} has {(labels is null ? "no " + entry : "a flipMap of another length")}");
        if (FaceFiles.FindOutside(labels, count) is { } label)
            throw input.Error($"{zone} refers to {what} {label}, which does not exist");
        if (others.Find(other => other.Key != "type").Key is { } skipped)
            input.File.Warn($"skipped the entry '{TextDecoding.Excerpt(skipped)}' of {zone}");
        if (kind != GroupKind.Sides)
            return labels;
        int[] halves = [.. labels.Select((face, i) => (2 * face) + (i < flips.Length && flips[i] ? 1 : 0))];
        if (Array.Exists(halves, half => solid.Cells[half] < 0))
            input.File.Warn($"{zone} has boundary faces that point inwards; they point outwards now");
        return halves;
    }
}

namespace MeshHub.Formats.Gmsh;

/// <summary>
/// Says where other programs will see something else than the mesh. The $MeshHub section brings all of it back, but no solver
/// reads that.
/// </summary>
internal static class MshLosses
{
    public static void ReportGroups(Mesh mesh, PhysicalGroups physicals, OutputFile file)
    {
        (Group Group, int Tag)[] written =
            [.. mesh.Groups.Select((group, g) => (Group: group, Tag: physicals.Tags[g].Max())).Where(entry => entry.Tag > 0)];
        file.Warn("a physical tag must be positive, and unique in its dimension: wrote", written
            .Where(entry => entry.Group.Tag is { } tag && tag != entry.Tag)
            .Select(entry => $"{Listing.Quoted(entry.Group.Label)} as {entry.Tag} for {entry.Group.Tag}"));
        ReportNames(written.Select(entry => entry.Group.Name), file);
    }

    public static void ReportFields(Mesh mesh, OutputFile file)
    {
        Field[] data = [.. mesh.Fields.Where(field => field.Location != FieldLocation.Mesh)];
        IEnumerable<string> Names(Func<int, bool> components) =>
            data.Where(field => components(field.Components)).Select(field => Listing.Quoted(field.Name));
        const string Rule = "Gmsh shows data of 1, 3 or 9 components only:";
        file.Warn($"{Rule} added a third of zero to", Names(count => count == 2));
        file.Warn($"{Rule} took six for xx, yy, zz, xy, yz, xz, and wrote the full tensor of", Names(count => count == 6));
        file.Warn($"{Rule} it will show as zero", Names(count => count is not (1 or 2 or 3 or 6 or 9)));
        ReportNames(data.Select(field => field.Name), file);
    }

    /// <param name="source">The mesh as it was given.</param>
    /// <param name="numbered">The same with the numbers that the file can have.</param>
    /// <param name="file">The output.</param>
    public static void ReportNumbers(Mesh source, Mesh numbered, OutputFile file)
    {
        const string Rule = "numbers repeat, or are not positive, or too large for msh: other programs find them as 1, 2, 3";
        if (numbered.PointNumbers.IsEmpty && !MeshBuilder.RunsFromOne(source.PointNumbers))
            file.Warn($"the node {Rule}");
        if (numbered.CellNumbers.IsEmpty && !MeshBuilder.RunsFromOne(source.CellNumbers))
            file.Warn($"the element {Rule}");
    }

    public static void ReportHanging(Mesh mesh, OutputFile file)
    {
        if (mesh.Hanging.Count > 0)
        {
            file.Warn($"only MeshHub reads the marks of the {mesh.Hanging.Count:N0} hanging nodes: " +
                "a solver will take the mesh for cracked there, and give a wrong answer");
        }
    }

    /// <summary>Call it before the copies join the layout.</summary>
    public static void ReportVersion2(Layout layout, OutputFile file)
    {
        if (layout.Pieces.Where(piece => piece.Entity.Physicals.Count > 1).Sum(piece => piece.Count) is > 0 and var shared)
        {
            file.Warn($"MSH 2.2 repeats an element for each of its groups, so solvers will find {shared:N0} elements more than " +
                "once; drop the groups that overlap, or write 4.1");
        }
        if (!layout.Mesh.Periodic.IsEmpty)
            file.Warn("Gmsh 4.8 reads no periodic links from MSH 2.2; write 4.1 for it");
    }

    private static void ReportNames(IEnumerable<string> names, OutputFile file) =>
        file.Warn("a name in msh is one line of at most 127 bytes, without quotes: wrote", names
            .Where(name => Conventions.PlainName(name) != name)
            .Select(name => $"{Listing.Quoted(name)} as '{Conventions.PlainName(name)}'"));
}

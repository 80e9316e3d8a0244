namespace MeshHub.Formats.Vtk;

/// <summary>
/// Reads a multi-block file as one mesh. Each dataset and each named block above it is a group. A name that comes in several
/// blocks, as "internal" does in a case with several regions, gets the names above it in front.
/// </summary>
internal static class BlockTree
{
    public static string[] RootNames { get; } =
        ["vtkMultiBlockDataSet", "vtkMultiPieceDataSet", "vtkPartitionedDataSetCollection", "vtkPartitionedDataSet"];

    public static Mesh Read(XmlFile xml, Element root)
    {
        var files = new ListedFiles(xml, Nesting.Tree);
        List<(string File, string[] Path)> leaves = [];
        void Collect(Element parent, string[] above)
        {
            foreach ((int place, Element child) in parent.Children.Index())
            {
                // The unnamed datasets of a block are its pieces. At the top, each is a block itself.
                string? name = child["name"] ?? (parent == root && root.Name == RootNames[0] && root.Children.Count > 1
                    ? FormattableString.Invariant($"block_{xml.Count(child, "index", place)}")
                    : null);
                string[] path = name is null ? above : [.. above, name];
                if (child.Name != "DataSet")
                    Collect(child, path);
                else if (files.NameOf(child) is { } file)
                    leaves.Add((file, path));
            }
        }
        Collect(root, []);
        if (leaves.Count == 0)
            throw xml.Error(root, "no block names a file, so it holds no mesh");

        HashSet<string> ambiguous = [.. leaves.SelectMany(leaf => Steps(leaf.Path)).Distinct()
            .CountBy(step => step.Name).Where(entry => entry.Value > 1).Select(entry => entry.Key)];
        var byFile = leaves.GroupBy(leaf => files.FullPath(leaf.File)).ToList();
        Mesh mesh = PartJoin.Of(byFile.ConvertAll(same => new Part(files.Read(same.First().File, isPart: byFile.Count > 1),
            [.. same.SelectMany(leaf => Steps(leaf.Path))
                .Select(step => ambiguous.Contains(step.Name) ? step.Path : step.Name)])),
            xml.Input);
        return WithOwnArrays(mesh, xml);
    }

    private static IEnumerable<(string Name, string Path)> Steps(string[] path) =>
        path.Select((name, depth) => (name, string.Join('/', path[..(depth + 1)])));

    // Such as the time that foamToVTK gives for the whole tree.
    private static Mesh WithOwnArrays(Mesh mesh, XmlFile xml)
    {
        foreach (Element array in xml.Root.Child("FieldData")?.Children ?? [])
        {
            if (array["type"] == "String")
                mesh = mesh with
                {
                    Metadata = new Dictionary<string, string>(mesh.Metadata)
                    {
                        ["vtk." + XmlFile.NameOf(array)] = string.Join('\n', xml.Strings(array)),
                    },
                };
            else
                mesh = mesh.WithField(xml.Open(array).ToField(FieldLocation.Mesh, null));
        }
        return mesh;
    }
}

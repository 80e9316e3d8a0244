using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Med;

/// <summary>
/// Writes one unstructured mesh with its families and fields, in the layout of MED 3.3. That has every cell type of version 4,
/// and the libraries of both read it.
/// </summary>
internal sealed class MedWriter(Mesh mesh, string? chosenName, OutputFile file)
{
    /// <summary>The number of a step or iteration where there is none.</summary>
    public const int None = -1;

    private readonly Hdf5Node root = new();
    private readonly NoteWriter notes = new();

    public void Write()
    {
        var names = new StoredNames(MedFormat.NameWidth, c => c != '/', ".");
        string name = names.Take(chosenName ?? mesh.Metadata.GetValueOrDefault(MedFormat.NameKey, "mesh"));
        names.Report(file, $"med needs a name of {MedFormat.NameWidth} bytes without '/' for the mesh");
        root.Group("INFOS_GENERALES").With("MAJ", 3).With("MIN", 3).With("REL", 0);

        int space = mesh.Metadata.GetValueOrDefault(MedFormat.AxesKey) == "3" ? 3 : Nodes.SpaceDimension(mesh);
        Hdf5Node step = root.Group("ENS_MAA").Group(name)
            .With("DIM", mesh.Dimension).With("ESP", space).With("TYP", 0).With("REP", 0).With("SRT", 0)
            .With("NXT", None).With("NXI", None).With("DES", "").With("UNT", "")
            .WithNames("NOM", ((string[])["X", "Y", "Z"])[..space]).WithNames("UNI", [.. Enumerable.Repeat(Unit(), space)])
            .Step(None, 0).With("CGT", 1).With("NXT", None).With("NXI", None).With("PVT", None).With("PVI", None);
        var families = new FamilyWriter(mesh, root.Group("FAS").Group(name), notes, file);
        WriteNodes(step.Group("NOE"), space, families.Write(GroupKind.Points));
        WriteCells(step, families.Write(GroupKind.Cells));
        new FieldWriter(mesh, root, name, notes, file).Write();
        if (!notes.IsEmpty)
            root.Dataset(MedFormat.Notes, Hdf5Data.Of(Columns.Of(notes.Bytes)));
        root.Write(file.Stream, file.Compress);
    }

    private static void Describe(Hdf5Node entities) => entities.With("CGT", 1).With("CGS", 1).With("PFL", MedFormat.NoProfile);

    private static void Add(Hdf5Node entities, string name, FlatArray values, long count) =>
        entities.Dataset(name, Hdf5Data.Of(values)).With("CGT", 1).With("NBR", (int)count);

    private static void Add(Hdf5Node entities, string name, ReadOnlyArray<int> values, int added = 0) =>
        Add(entities, name, Columns.Of(values, added), values.Length);

    private string Unit() => LengthUnit.Stored(mesh, MedReader.UnitsKey) is ([var unit], var scale)
        ? LengthUnit.WithSymbol(unit)?.Converted(scale, file)?.Symbol ?? StoredNames.Cut(unit, MedFormat.ComponentWidth)
        : "";

    private void WriteNodes(Hdf5Node nodes, int space, int[] families)
    {
        Describe(nodes);
        FlatArray coordinates = Columns.Join(Enumerable.Range(0, space).Select(axis => Nodes.Axis(mesh.Points, axis)));
        Add(nodes, "COO", coordinates, mesh.Points.Length);
        Add(nodes, "FAM", families);
        if (Nodes.Narrow(mesh.PointNumbers, "nodes", file) is { } numbers)
            Add(nodes, "NUM", numbers);
    }

    // MED counts cells in the order of their types, so they need their numbers wherever ours is another.
    private void WriteCells(Hdf5Node step, int[] families)
    {
        CellBlock[] blocks = [.. mesh.Cells.Blocks.OrderBy(block => GeometryType.For(block.Type)!.Code)];
        long[] wide = Arrays.Allocate<long>(mesh.Cells.Count);
        int at = 0;
        foreach (CellBlock block in blocks)
        {
            for (int cell = mesh.Cells.Start(block), end = cell + block.Count; cell < end; cell++)
                wide[at++] = mesh.CellNumber(cell);
        }
        int[]? numbers = Nodes.Narrow(wide, "elements", file);
        at = 0;
        foreach (CellBlock block in blocks)
        {
            GeometryType type = GeometryType.For(block.Type)!;
            Hdf5Node group = step.Group("MAI").With("CGT", 1).Group(type.Name).With("GEO", type.Code);
            Describe(group);
            WriteConnectivity(group, block, type);
            Add(group, "FAM", families.AsSpan(mesh.Cells.Start(block), block.Count).ToArray());
            if (numbers is not null)
                Add(group, "NUM", numbers[at..(at += block.Count)]);
        }
    }

    private void WriteConnectivity(Hdf5Node group, CellBlock block, GeometryType type)
    {
        if (type.Width > 0)
        {
            Add(group, "NOD", type.Order.ExportColumns(block), block.Count);
            return;
        }
        var loops = new IndexLists(block.Offsets, block.Nodes);
        if (block.Type.Shape == CellShape.Polyhedron)
        {
            var faces = new IndexListsBuilder();
            int[] firstFaces = new int[block.Count + 1];
            Span<int> buffer = stackalloc int[64];
            for (int i = 0, cell = mesh.Cells.Start(block); i < block.Count; firstFaces[++i] = faces.Count, cell++)
            {
                for (int side = 0; side < mesh.Cells.SideCount(cell); side++)
                    faces.Add(mesh.Cells.Side(cell, side, buffer));
            }
            loops = faces.Build();
            Add(group, "IFN", firstFaces, added: 1);
        }
        Add(group, "INN", loops.Offsets, added: 1);
        Add(group, "NOD", loops.Values, added: 1);
    }
}

/// <summary>Attributes and steps as the MED library stores them.</summary>
internal static class MedNodes
{
    public static Hdf5Node With(this Hdf5Node node, string name, int value) => node.Attribute(name, Hdf5Data.Scalar(value));

    public static Hdf5Node With(this Hdf5Node node, string name, string text) => node.Attribute(name, Hdf5Data.Text(text));

    /// <summary>Sets one text of short names, each filled up with spaces.</summary>
    public static Hdf5Node WithNames(this Hdf5Node node, string name, string[] names) =>
        node.With(name, System.Text.Encoding.UTF8.GetString(StoredNames.EncodeTable(names, MedFormat.ComponentWidth, (byte)' ')));

    /// <summary>Adds a step with no iterations. Its name is the two numbers, each in twenty columns.</summary>
    public static Hdf5Node Step(this Hdf5Node node, int number, double time)
    {
        static string Wide(int value) => value < 0 ? $"{value:D19}" : $"{value:D20}";
        return node.Group(Wide(number) + Wide(MedWriter.None))
            .With("NDT", number).With("NOR", MedWriter.None).Attribute("PDT", Hdf5Data.Scalar(time));
    }
}

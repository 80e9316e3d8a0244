using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Cgns;

/// <summary>Writes one unstructured zone: coordinates, sections, conditions, regions, solutions and notes.</summary>
internal sealed class CgnsWriter(Mesh source, OutputFile file)
{
    // The first version with ElementStartOffset, which the libraries from 3.4 on read without converting.
    private const float Version = 3.4f;
    private readonly NoteWriter notes = new();

    public void Write()
    {
        if (source.Cells.Count == 0)
            throw new MeshHubException($"{file.Name}: a CGNS zone must have cells, and the mesh has none");
        bool byFaces = source.Cells.Find(CellShape.Polyhedron) is not null;
        Mesh mesh = byFaces ? source : WithBoundaryCells(source);
        int space = Nodes.SpaceDimension(mesh);

        Hdf5Node root = Tree.Root();
        root.Add("CGNSLibraryVersion", "CGNSLibraryVersion_t", new("", FieldLocation.Mesh, 1, NumberType.Float32, 1,
            (_, raw) => BitConverter.TryWriteBytes(raw, Version)));
        Hdf5Node top = root.AddIntegers("Base", "CGNSBase_t", [Math.Max(mesh.Dimension, 1), space]);
        Hdf5Node zone = top.AddIntegers("Zone", "Zone_t", [mesh.Points.Length, mesh.Cells.CountOf(mesh.Dimension), 0], 3, 1);
        zone.AddText("ZoneType", "ZoneType_t", "Unstructured");
        Hdf5Node grid = zone.Add("GridCoordinates", "GridCoordinates_t");
        for (int axis = 0; axis < space; axis++)
            grid.Add($"Coordinate{"XYZ"[axis]}", "DataArray_t", Nodes.Axis(mesh.Points, axis));

        // Groups name children of the zone and of the base, so they must not take the name of anything else in either.
        var solutions = new SolutionWriter(mesh, notes, file);
        StoredNames names = Tree.Names([
            "Zone", "ZoneType", "GridCoordinates", "ZoneBC", "BaseIterativeData", "ZoneIterativeData", "SimulationType",
            "DataClass", "DimensionalUnits", CgnsFormat.Notes, .. solutions.Names]);
        var groups = new GroupWriter(mesh, names, notes, file);
        var sections = new SectionWriter(mesh, zone, groups);
        if (byFaces)
            sections.WriteFaces(file);
        else
            sections.WriteElements();
        groups.Write(top, zone, sections);
        solutions.Write(top, zone, sections.Body, source);
        names.Report(file, $"cgns needs distinct names of {CgnsFormat.NameWidth} ASCII characters without '/' for groups");
        Units.Write(mesh, top, file);
        if (!notes.IsEmpty)
            top.Add(CgnsFormat.Notes, "Descriptor_t", Columns.Of(notes.Bytes));
        root.Write(file.Stream, file.Compress);
    }

    private Mesh WithBoundaryCells(Mesh mesh)
    {
        Group[] sides = [.. mesh.Groups.Where(group => group is { Kind: GroupKind.Sides, Members.IsEmpty: false })];
        StoredNames.Lose(file, "cgns holds sides as elements: wrote groups of boundary cells for",
            sides.Select(group => StoredNames.Quote(group.Label)));
        return sides.Length > 0 ? GroupCells.Convert(mesh, sides) : mesh;
    }
}

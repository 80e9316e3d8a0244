namespace MeshHub.Formats.Vtk;

/// <summary>
/// Leaves out the cells that VTK does not show: those that are blanked, that have a blanked point, or that finer ones replace.
/// </summary>
internal static class Blanking
{
    public const string Ghosts = "vtkGhostType";

    /// <summary>The name under which the BLANKING section of an old legacy file is kept: 0 for a blanked point.</summary>
    public const string Visibility = "BLANKING";

    // Before VTK 7 a ghost cell had its distance from the piece here.
    private const string GhostLevels = "vtkGhostLevels";
    private const int DuplicateCell = 1, RefinedCell = 8, HiddenCell = 32, HiddenPoint = 2;

    /// <summary>A flag for each cell that is a copy of one in another piece.</summary>
    public static bool[] GhostCells(Mesh mesh) => Find(mesh, GhostLevels, FieldLocation.Cell) is { } levels
        ? Flags(levels, mesh.Cells.Count, level => level > 0)
        : Flags(Find(mesh, Ghosts, FieldLocation.Cell), mesh.Cells.Count, bits => (bits & DuplicateCell) != 0);

    public static bool IsGhostArray(Field field) => field is { Name: Ghosts or GhostLevels, Location: not FieldLocation.Mesh };

    /// <param name="mesh">The mesh with its arrays of flags.</param>
    /// <param name="file">The input.</param>
    /// <param name="isPart">Whether other parts follow, which hold the originals of this one's ghost cells.</param>
    public static Mesh Apply(Mesh mesh, InputFile file, bool isPart)
    {
        if (!mesh.Fields.Any(field => IsGhostArray(field) || field.Name == Visibility))
            return mesh;
        if (MeshStructure.FindFault(mesh) is { } fault)
            throw file.Error(fault);
        bool[] hidden = HiddenCells(mesh), ghosts = GhostCells(mesh), keep = new bool[hidden.Length];
        for (int cell = 0; cell < keep.Length; cell++)
            keep[cell] = !hidden[cell] && !(isPart && ghosts[cell]);
        if (hidden.AsSpan().Count(true) is > 0 and var blanked)
            file.Warn($"left out {blanked} blanked cells, which VTK does not show either");
        if (!isPart && ghosts.AsSpan().Count(true) is > 0 and var copies)
            file.Warn($"{copies} cells are ghosts of another piece, and are kept; read the list of pieces for the whole mesh");
        if (isPart)
            mesh = mesh with { Fields = [.. mesh.Fields.Where(field => !IsGhostArray(field))] };
        if (!keep.AsSpan().Contains(false))
            return mesh;
        Mesh shown = Transfer.Apply(mesh, Subset.Of(mesh, keep));
        return shown with
        {
            PointNumbers = mesh.PointNumbers.IsEmpty ? default : shown.PointNumbers,
            CellNumbers = mesh.CellNumbers.IsEmpty ? default : shown.CellNumbers,
        };
    }

    private static bool[] HiddenCells(Mesh mesh)
    {
        bool[] cells =
            Flags(Find(mesh, Ghosts, FieldLocation.Cell), mesh.Cells.Count, bits => (bits & (HiddenCell | RefinedCell)) != 0);
        bool[] points = Find(mesh, Visibility, FieldLocation.Point) is { } visibility
            ? Flags(visibility, mesh.Points.Length, shown => shown == 0)
            : Flags(Find(mesh, Ghosts, FieldLocation.Point), mesh.Points.Length, bits => (bits & HiddenPoint) != 0);
        for (int cell = points.AsSpan().Contains(true) ? 0 : cells.Length; cell < cells.Length; cell++)
        {
            foreach (int point in mesh.Cells[cell])
                cells[cell] |= points[point];
        }
        return cells;
    }

    private static Field? Find(Mesh mesh, string name, FieldLocation location) =>
        mesh.Fields.FirstOrDefault(field => field.Name == name && field.Location == location && field.Components == 1);

    private static bool[] Flags(Field? field, int count, Func<long, bool> test)
    {
        bool[] flags = new bool[count];
        for (int i = 0; field is not null && i < count; i++)
            flags[i] = test((long)field.Last[i]);
        return flags;
    }
}

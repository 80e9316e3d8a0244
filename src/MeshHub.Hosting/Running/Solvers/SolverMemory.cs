namespace MeshHub.Hosting;

/// <summary>
/// What one solver has been given and has brought back in a run. Stages carry a result onto each new mesh, where it is stale
/// once the solver has run again.
/// </summary>
internal sealed class SolverMemory
{
    private readonly HashSet<string> remarks = [];
    private HashSet<string>? firstGiven;
    private HashSet<string> brought = [];

    public static IEnumerable<Field> NewIn(Mesh after, Mesh before) =>
        after.Fields.Where(field => !before.Fields.Any(old => ReferenceEquals(old, field)));

    /// <summary>Whether a writer has not yet made this remark on the solver's file, but for the numbers in it.</summary>
    public bool IsNews(string remark) =>
        remarks.Add(string.Concat(remark.Where(letter => letter is not (',' or (>= '0' and <= '9')))));

    /// <summary>
    /// The mesh to write. The run keeps the whole mesh, so it is no loss if the format lacks a place for what the solver cannot
    /// have asked for: the CAD entities, its own results, and the fields made since.
    /// </summary>
    public Mesh ForSolver(Mesh mesh, FormatCapabilities format)
    {
        mesh = format.Parts.HasFlag(MeshParts.Entities) ? mesh : mesh with { CellEntities = default };
        firstGiven ??= [.. mesh.Fields.Select(field => field.Name)];
        return (format.Parts & (MeshParts.PointFields | MeshParts.CellFields)) != 0
            ? mesh
            : mesh with { Fields = [.. mesh.Fields.Where(field => firstGiven.Contains(field.Name))] };
    }

    /// <summary>The solved mesh, without the fields that the last call brought and this one did not.</summary>
    public Mesh Renew(Mesh before, Mesh solved, Action<string> lose)
    {
        HashSet<string> earlier = brought;
        brought = [.. NewIn(solved, before).Select(field => field.Name)];
        Field[] stale = [.. solved.Fields.Where(field => earlier.Contains(field.Name) && !brought.Contains(field.Name))];
        if (stale.Length == 0)
            return solved;
        lose($"did not write {FormatFit.List(stale.Select(field => $"'{field.Name}'"))} again, so the old values are dropped");
        return solved with { Fields = [.. solved.Fields.Where(field => !stale.Contains(field))] };
    }
}

namespace MeshHub.Testing;

/// <summary>
/// What the result of a stage must satisfy. Each method lists failures in words, so a test asserts an empty list.
/// </summary>
public static class MeshValidity
{
    /// <summary>
    /// Arrays that do not fit together, and inverted, duplicate or non-manifold cells or unmarked hanging nodes.
    /// </summary>
    public static IReadOnlyList<string> Faults(Mesh mesh) => (MeshStructure.FindFault(mesh) ?? OrderFault(mesh)) is { } fault
        ? [fault]
        : [.. MeshCheck.Of(mesh).Findings.Where(finding => finding.IsDefect).Select(found => $"{found.Kind}: {found.Count}")];

    /// <summary>
    /// The faults of <paramref name="after"/>, and whatever it has lost of the domain, the groups and the fields.
    /// </summary>
    /// <param name="before">The mesh that went into a stage.</param>
    /// <param name="after">The mesh that came out.</param>
    /// <param name="tolerance">The share by which the measure of the domain, or of a group of cells, may change.</param>
    public static IReadOnlyList<string> Changes(Mesh before, Mesh after, double tolerance = 1e-10)
    {
        List<string> changes = [.. Faults(after)];
        if (changes.Count > 0)
            return changes;
        Compare("the domain", before.Cells.OfDimension(before.Dimension), after.Cells.OfDimension(before.Dimension));
        foreach (Group old in before.Groups)
        {
            if (after.Groups.FirstOrDefault(group => Identity(group) == Identity(old)) is not { } now)
                changes.Add($"group '{old.Label}' is gone");
            else if (old.Kind == GroupKind.Cells)
                Compare($"group '{old.Label}'", old.Members, now.Members);
        }
        changes.AddRange(before.Fields
            .Where(old => !after.Fields.Any(field => field.Name == old.Name && field.Location == old.Location))
            .Select(old => $"field '{old.Name}' is gone"));
        return changes;

        void Compare(string what, ReadOnlyArray<int> oldCells, ReadOnlyArray<int> newCells)
        {
            double old = oldCells.Sum(cell => Math.Abs(before.Measure(cell)));
            double now = newCells.Sum(cell => Math.Abs(after.Measure(cell)));
            if (!(Math.Abs(now - old) <= tolerance * old))
                changes.Add(FormattableString.Invariant($"the measure of {what} went from {old} to {now}"));
        }
    }

    /// <summary>Stages search the members of a group by halving, so those must ascend.</summary>
    internal static string? OrderFault(Mesh mesh) => mesh.Groups
        .Where(group =>
            group.Members.Zip(group.Members.Skip(1), (a, b) => a > b || (a == b && group.Kind != GroupKind.Sides)).Contains(true))
        .Select(group => $"the members of group '{group.Label}' do not ascend")
        .FirstOrDefault();

    private static (string, GroupKind, int?, int?) Identity(Group group) => (group.Name, group.Kind, group.Tag, group.Dimension);
}

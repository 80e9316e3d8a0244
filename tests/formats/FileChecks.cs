namespace MeshHub.Tests;

/// <summary>Checks that the tests of Gmsh, Medit and SU2 files share.</summary>
internal static class FileChecks
{
    /// <summary>A cell by its type and the positions of its nodes, whatever the numbering.</summary>
    public static string Describe(this Mesh mesh, int cell) =>
        $"{mesh.Cells.TypeOf(cell)} {string.Join(' ', mesh.Cells[cell].ToArray().Select(mesh.DescribePoint))}";

    public static string DescribePoint(this Mesh mesh, int point) =>
        $"{mesh.Points[point].X:R}/{mesh.Points[point].Y:R}/{mesh.Points[point].Z:R}";

    /// <summary>The same cells, groups and fields, to the bit and in any order of points and cells.</summary>
    public static void AssertSameContent(Mesh expected, Mesh actual) => Assert.Equal(Content(expected), Content(actual));

    /// <summary>
    /// Cuts a file short and changes its bytes. Each version must be read, or refused with an error meant for users.
    /// </summary>
    public static void AssertDamageIsReported(string path, int rounds = 120)
    {
        byte[] whole = File.ReadAllBytes(path);
        int refused = 0;
        Rounds.ForSeeds(rounds, random =>
        {
            byte[] bytes = random.Next(4) == 0 ? whole[..random.Next(whole.Length)] : [.. whole];
            if (bytes.Length == whole.Length)
                bytes[random.Next(bytes.Length)] = random.GetItems<byte>([0, 1, 127, 255, .. "-019 \n.x"u8], 1)[0];
            File.WriteAllBytes(path, bytes);
            if (Record.Exception(() => Product.Host.Read(path)) is not { } error)
                return;
            refused++;
            Assert.True(error is MeshHubException { InnerException: null } &&
                error.Message.StartsWith(path, StringComparison.Ordinal), $"{error}");
        });
        Assert.InRange(refused, rounds / 5, int.MaxValue);
    }

    public static void AssertRefused(this Scratch scratch, string name, string text, string cause)
    {
        scratch.Write(name, text);
        Assert.Contains(cause, Assert.Throws<MeshHubException>(() => scratch.Read(name)).Message);
    }

    private static List<string> Content(Mesh mesh)
    {
        List<string> lines = [.. Enumerable.Range(0, mesh.Cells.Count).Select(mesh.Describe)];
        foreach (Group group in mesh.Groups)
        {
            lines.Add($"group {group.Name} {group.Kind} {group.Role}");
            lines.AddRange(group.Members.Select((member, i) => $"in {group.Name} {group.Tag}: " + (group.Kind == GroupKind.Points
                ? mesh.DescribePoint(member)
                : $"{mesh.Describe(member)} {(group.Sides.IsEmpty ? -1 : group.Sides[i])}")));
        }
        foreach (Field field in mesh.Fields)
        {
            string Owner(int row) => field.Location switch
            {
                FieldLocation.Point => mesh.DescribePoint(row),
                FieldLocation.Cell => mesh.Describe(row),
                _ => "",
            };
            lines.AddRange(field.Steps.SelectMany(step => Enumerable.Range(0, step.Length).Select(i =>
                $"{field.Name} {field.Type} {field.Rule} {step.Time} {Owner(i / field.Components)} {i % field.Components}: " +
                (field.IsInteger ? $"{step.Integers[i]}" : $"{step.Reals[i]:R}"))));
        }
        lines.Sort(StringComparer.Ordinal);
        return lines;
    }
}

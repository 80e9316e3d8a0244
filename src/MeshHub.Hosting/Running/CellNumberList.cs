namespace MeshHub.Hosting;

/// <summary>
/// Reads the file of <c>--cells</c>: element numbers between spaces, commas or semicolons, with # for comments.
/// </summary>
internal static class CellNumberList
{
    /// <summary>The cell field that stands in for the file, and its path, where a program gives the cells as an array.</summary>
    public const string GivenField = "the array for cells";

    public static bool[] Read(string path, Mesh mesh, Action<string> warn)
    {
        if (path == GivenField)
            return Array.ConvertAll(mesh.FieldNamed(path).Last.Reals.ToArray(), flag => flag > 0);
        using var file = InputFile.Open(path, warn);
        Scanner scanner = file.Scan();
        NumberMap? cells = mesh.CellNumbers.IsEmpty ? null : new(mesh.CellNumbers);
        bool[] listed = new bool[mesh.Cells.Count];
        HashSet<long> elsewhere = [];
        bool started = false;
        while (scanner.HasWord())
        {
            ReadOnlySpan<byte> line = scanner.ReadLine();
            line = line.IndexOf((byte)'#') is >= 0 and var comment ? line[..comment] : line;
            foreach (Range range in line.SplitAny(" \t,;\""u8))
            {
                if (line[range].IsEmpty)
                    continue;

                // Lines of words above the first number are a title or a header.
                if (!NumberText.TryParseReal(line[range], out double number) && !started)
                    break;
                if (number != Math.Floor(number) || !NumberText.TryParseReal(line[range], out _))
                    throw scanner.Unexpected(line[range], "an element number");
                long cell = cells?[(long)number] ?? (long)number - 1;
                if (cell >= 0 && cell < listed.Length)
                    listed[cell] = true;
                else if (mesh.Piece is not null)
                    elsewhere.Add((long)number);
                else
                    throw scanner.Error(
                        $"the mesh has no element {number}{(number == 0 ? "; elements are numbered from 1" : "")}");
                started = true;
            }
        }
        int here = listed.AsSpan().Count(true);
        if (mesh.Piece?.Ranks.Sum(here) is { } found && found < here + elsewhere.Count)
            throw file.Error($"the mesh lacks {here + elsewhere.Count - found:N0} of the listed elements");
        return listed;
    }
}

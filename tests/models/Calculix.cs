using System.Globalization;
using System.Text.RegularExpressions;

namespace MeshHub.Tests;

/// <summary>One table that CalculiX has printed: the numbers of each line under its first, or under 0 for a total.</summary>
public sealed record Printed(string Title, Dictionary<long, double[]> Rows);

/// <summary>A deck that has been through MeshHub with --model, and what CalculiX makes of it.</summary>
public sealed partial class Calculix : IDisposable
{
    private readonly Scratch scratch = new();

    /// <param name="deck">The text of the deck.</param>
    /// <param name="stages">Stages between "then", as on the command line, with no blanks inside a value.</param>
    /// <param name="format">The value of --to.</param>
    public Calculix(string deck, string stages, string format = "calculix")
    {
        Pipeline pipeline = Pipeline.From(scratch.Write("job.inp", deck)).With("model", true);
        foreach (string[] words in stages.Split(" then ", StringSplitOptions.RemoveEmptyEntries)
            .Select(stage => stage.Split(" --")))
        {
            Setting[] options = [.. words[1..].Select(option => option.Split(' ', 2))
                .Select(option => new Setting(option[0], option.ElementAtOrDefault(1) ?? "true"))];
            if (Array.Find(options, option => option.Name == "geometry") is { } geometry)
                pipeline = pipeline.With("geometry", geometry.Value);
            pipeline = pipeline.Then(words[0], Array.FindAll(options, option => option.Name != "geometry"));
        }
        Warnings = string.Join('\n', Product.Host.Run(pipeline.Write(scratch["out.inp"], ("to", format))).Warnings);
        Text = File.ReadAllText(scratch["out.inp"]);
    }

    public string Warnings { get; }

    /// <summary>The deck that was written.</summary>
    public string Text { get; }

    public Mesh Mesh => field ??= scratch.Read("out.inp");

    public List<Printed> Tables => field ??= Solve();

    /// <summary>The tables whose title starts so, one for each step that prints it.</summary>
    public Printed[] this[string title] => [.. Tables.Where(table => table.Title.StartsWith(title, StringComparison.Ordinal))];

    /// <summary>The values that a table has for each node, with its position.</summary>
    public IEnumerable<(Vec3 At, double[] Values)> AtNodes(Printed table) => Enumerable.Range(0, Mesh.Points.Length)
        .Where(point => table.Rows.ContainsKey(Mesh.PointNumber(point)))
        .Select(point => (Mesh.Points[point], table.Rows[Mesh.PointNumber(point)]));

    /// <summary>Asserts that a table has every node of the cells, each with the exact values to the printed digits.</summary>
    public void AssertExact(Printed table, Func<Vec3, double[]> exact, double tolerance = 2e-6)
    {
        Assert.True(table.Rows.Count >= Mesh.Cells.UsedPoints().Count(used => used), $"{table.Title}: not every node is printed");
        bool[] used = Mesh.Cells.UsedPoints();
        int[] points = Arrays.IndicesOf(used);
        double scale = points.SelectMany(point => exact(Mesh.Points[point])).Max(Math.Abs);
        foreach (int point in points)
        {
            double[] wanted = exact(Mesh.Points[point]), found = table.Rows[Mesh.PointNumber(point)];
            Assert.True(wanted.Zip(found).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance * scale),
                $"{table.Title}: at {Mesh.Points[point]} expected {string.Join(' ', wanted)}, found {string.Join(' ', found)}");
        }
    }

    public void Dispose() => scratch.Dispose();

    [GeneratedRegex(@"[-+]?\d\.\d+E[-+]\d+")]
    private static partial Regex Real();

    private List<Printed> Solve()
    {
        string said = Product.Execute("ccx", ["out"], scratch.Folder, ("OMP_NUM_THREADS", "1")).Succeeded().Output;
        Assert.False(said.Contains("*ERROR") || said.Contains("cannot be interpreted"), said);
        List<Printed> tables = [];
        foreach (string line in File.ReadLines(scratch["out.dat"]).Select(line => line.Trim()).Where(line => line.Length > 0))
        {
            if (char.IsAsciiLetter(line[0]))
                tables.Add(new(line, []));
            else
                tables[^1].Rows[long.TryParse(line.Split(' ')[0], out long number) ? number : 0] =
                    [.. Real().Matches(line).Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))];
        }
        return tables;
    }
}

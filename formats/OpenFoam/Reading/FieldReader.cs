using System.Text;

namespace MeshHub.Formats.OpenFoam;

/// <summary>Reads the values in cells and at points from time folders, without the conditions on patches.</summary>
internal sealed class FieldReader(InputFile file, CaseLayout layout, PolyMeshReader reader)
{
    private const string NoField = "skipped what is no field on cells or points";
    private readonly OrderedDictionary<(string Name, FieldLocation Location, int Components), List<FieldStep>> series = [];
    private readonly Dictionary<string, string> metadata = [];
    private readonly Tally tally = new();

    public Mesh AddFields(Mesh mesh)
    {
        for (int step = 0; step < layout.Times.Length; step++)
        {
            foreach (string name in FilesOf(layout.Times[step]))
                ReadOrSkip(layout.Times[step], step, name);
        }
        tally.Report(file);
        return series.Count == 0 ? mesh : mesh with
        {
            Metadata = mesh.Metadata.Concat(metadata).ToDictionary(),
            Fields = [.. series.DistinctBy(pair => (pair.Key.Name, pair.Key.Location)).Select(pair =>
                new Field(pair.Key.Name, pair.Key.Location, pair.Key.Components, NumberType.Float64, [.. pair.Value]))],
        };
    }

    private static string WithoutGzip(string name) => name.EndsWith(".gz", StringComparison.Ordinal) ? name[..^3] : name;

    // OpenFOAM passes over backups too, and takes the plain file where there is a packed one as well.
    private IEnumerable<string> FilesOf(TimeFolder time)
    {
        string folder = file.CompanionPath(layout.FolderOf(time));
        return layout.OnlyField is { } only ? [only]
            : (Directory.Exists(folder) ? Directory.GetFiles(folder) : []).Select(path => Path.GetFileName(path))
                .Where(name => name[0] != '.' && name[^1] != '~' && Path.GetExtension(name) is not (".bak" or ".old" or ".save"))
                .Order(StringComparer.Ordinal).DistinctBy(WithoutGzip);
    }

    // A case is often read for its mesh alone, which fields that are left over from an older one must not prevent.
    private void ReadOrSkip(TimeFolder time, int step, string name)
    {
        try
        {
            using InputFile content = file.OpenCompanion(Path.Combine(layout.FolderOf(time), name));
            if (content.Head.IndexOf("FoamFile"u8) >= 0)
                Read(new FoamInput(content).ReadHeader(), WithoutGzip(name), time.Time, step);
            else
                tally.Add(NoField, name, count: 0);
        }
        catch (MeshHubException error) when (!layout.IsNamed)
        {
            file.Warn($"skipped a field: {error.Message}");
        }
    }

    private void Read(FoamInput input, string name, double time, int step)
    {
        string type = input.Class.Split("::")[0];
        FieldLocation location = type.StartsWith("point", StringComparison.Ordinal) ? FieldLocation.Point : FieldLocation.Cell;
        string prefix = location == FieldLocation.Point ? "point" : "vol";
        if (Array.Find(FieldKind.All, kind => type == kind.Class(prefix)) is not { } kind)
        {
            tally.Add(NoField, name, count: 0);
            return;
        }
        (int count, int[] labels) = reader.Rows(location);
        Dictionary<string, string> macros = [];
        for (string? key; (key = input.ReadKey()) is not ("internalField" or "value");)
        {
            if (key is not null && key[0] != '#')
                macros[key] = input.ReadValue();
        }
        if (!TryReadValues(input, kind, count, macros, out Span<double> values))
        {
            tally.Add("skipped the fields whose values need OpenFOAM to expand a macro", name, count: 0);
            return;
        }
        if (macros.TryGetValue("dimensions", out string? dimensions))
            metadata[OpenFoamFormat.DimensionsKey + name] = dimensions;
        if (!input.Class.Contains("::", StringComparison.Ordinal))
            tally.Add("read the values inside the mesh, and not the conditions on patches, of", name, count: 0);

        double[] reals = Arrays.Allocate<double>((long)labels.Length * kind.Components);
        for (int row = 0, width = kind.Components; row < labels.Length; row++)
        {
            for (int k = 0, from = width * labels[row]; k < width; k++)
                reals[(row * width) + kind.Order[k]] = values[from + k];
        }
        series.TryAdd((name, location, kind.Components), []);
        series[(name, location, kind.Components)].Add(new(reals, default, time, step));
    }

    private static bool TryReadValues(FoamInput input, FieldKind kind, int count, Dictionary<string, string> macros,
        out Span<double> values)
    {
        if (input.Peek() == 'n' && input.ReadToken() == "nonuniform")
        {
            values = input.ReadReals(kind.Components, Math.Max(count, input.File.Length));
            if (values.Length != (long)count * kind.Components)
                throw input.File.Error($"it has {values.Length / kind.Components} values, and the mesh needs {count}");
            return true;
        }

        // Initial values are often given through an earlier entry of the same file: uniform $speed.
        string text = string.Join(' ', input.ReadValue().Split(' ')
            .Select(word => word.StartsWith('$') ? macros.GetValueOrDefault(word[1..].TrimStart(':'), word) : word));
        values = [];
        if (text.AsSpan().ContainsAny('$', '#'))
            return false;
        var bytes = new MemoryStream(Encoding.UTF8.GetBytes(text));
        using var content = new InputFile(input.File.Name + ", internalField", bytes, _ => { });
        var uniform = new FoamInput(content);
        if (uniform.ReadToken() != "uniform")
            throw input.Error("expected 'uniform' or 'nonuniform' values");
        values = uniform.ReadUniform(kind.Components, count);
        return true;
    }
}

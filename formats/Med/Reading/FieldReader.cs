using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Med;

/// <summary>
/// Reads fields on nodes, on cells and on the nodes of cells, at every step and through profiles. Values at Gauss points become
/// their mean on each cell.
/// </summary>
internal sealed class FieldReader(Hdf5File hdf, CellList cells, int[] cellAt, bool isOld, Tally tally)
{
    private readonly FieldTable table = new(hdf.Input, cells);
    private readonly HashSet<string> averaged = [];

    /// <summary>The names of components, by which solvers know what a value is.</summary>
    public Dictionary<string, string> Metadata { get; } = [];

    /// <summary>Steps are sorted by their number, and then by their iteration.</summary>
    public static long OrderOf(Hdf5Group step) =>
        (step.Attribute("NDT").Integer() << 32) + (step.FindAttribute("NOR")?.Integer() ?? 0);

    public List<Field> Read(StoredMesh[] meshes)
    {
        Dictionary<string, StoredMesh> named = [];
        Array.ForEach(meshes, mesh => named[mesh.Name] = mesh);
        foreach (Hdf5Group field in hdf.Root.FindGroup("CHA")?.Groups ?? [])
        {
            string name = field.Name.Trim(), support = field.FindAttribute("MAI")?.Text().Trim() ?? "";
            int components = field.Attribute("NCO").Integer() is >= 1 and <= ushort.MaxValue and var count
                ? (int)count
                : throw field.Error("has an impossible number of components");

            // Version 2 has entities, steps and meshes within each other; later ones have steps, entities and profiles.
            foreach (Hdf5Group values in field.Groups.SelectMany(outer => outer.Groups).SelectMany(inner => inner.Groups))
            {
                (Hdf5Group step, Hdf5Group entity) = isOld
                    ? (values.Parent!, values.Parent!.Parent!)
                    : (values.Parent!.Parent!, values.Parent);
                if (named.TryGetValue(isOld ? values.Name.Trim() : support, out StoredMesh? mesh))
                    ReadPiece(Field.Real(name, FieldLocation.Point, default, components), mesh, step, entity.Name, values);
                else if (hdf.Root.Group("ENS_MAA").Names.Count == meshes.Length)
                    tally.Add("skipped fields on meshes that the file lacks", name, count: 0);
            }
            KeepComponentNames(name, field, components);
        }
        if (averaged.Count > 0)
            hdf.Input.Warn($"took the mean of the Gauss points on each cell for {StoredNames.List(averaged)}");
        return table.Build();
    }

    private void KeepComponentNames(string name, Hdf5Group field, int components)
    {
        byte[] text = field.FindAttribute("NOM")?.Bytes() ?? [];
        string[] names = [.. StoredNames.DecodeTable([.. text, .. new byte[MedFormat.ComponentWidth]], MedFormat.ComponentWidth)
            .Take(components)];
        if (names.Length == components && !names.Contains("") && !names.SequenceEqual(FieldWriter.UsualNames(name, components)))
            Metadata[MedFormat.ComponentsKey + name] = string.Join('\n', names);
    }

    private void ReadPiece(Field field, StoredMesh mesh, Hdf5Group step, string entity, Hdf5Group values)
    {
        // Values on the nodes of cells are under "NOE.TE4", or in version 2 at Gauss points of a special name.
        string rule = values.FindAttribute("GAU")?.Text().Trim() ?? "";
        bool onCorners = entity.StartsWith("NOE.", StringComparison.Ordinal);
        CellRun? run = mesh.Runs.Find(each => each.Key == (onCorners ? "MAI" + entity[3..] : entity));
        if (run is null && entity != "NOE")
        {
            tally.Add("skipped values on elements that were not read", field.Name, count: 0);
            return;
        }
        int[] rows = Profile(values, run is null
            ? Arrays.Sequence(mesh.Points.Length, mesh.FirstPoint)
            : cellAt[run.First..(run.First + run.Count)]);
        Hdf5Values stored = values.Dataset("CO").Values;
        long each = values.FindAttribute("NGA")?.Integer() ?? 1, count = (long)rows.Length * field.Components;
        if (each < 1 || each > int.MaxValue || (Int128)count * each != stored.Count)
            throw stored.Error($"has {stored.Count} values, which are not {each} for {count} components of entities");
        FieldStep piece = stored.Type?.IsInteger() == true ? new(default, stored.Integers()) : new(stored.Reals());
        field = field with { Type = stored.Type!.Value, Location = run is null ? FieldLocation.Point : FieldLocation.Cell };

        if ((onCorners || rule == "MED_GAUSS_ELNO") && run is { Type.Cell.NodeCount: > 0 } && each == run.Type.Width)
            (field, rows) = (field with { Location = FieldLocation.CellNode }, NodeRows(rows, run.Type));
        else if (each > 1)
        {
            averaged.Add(StoredNames.Quote(field.Name));
            (field, piece) = (field with { Type = NumberType.Float64 }, new(Means(piece, Weights(rule, (int)each, count))));
        }
        (int index, double time) = ((int)step.Attribute("NDT").Integer(), step.FindAttribute("PDT")?.Real() ?? 0);
        table.Set(field, OrderOf(step), rows, piece with { Time = time, Index = Math.Max(index, 0) });
    }

    private int[] Profile(Hdf5Group values, int[] all)
    {
        string name = (isOld ? values.FindAttribute("PFL")?.Text() ?? "" : values.Name).Trim();
        if (name is "" or MedFormat.NoProfile)
            return all;
        Hdf5Dataset profile = hdf.Root.Group("PROFILS").Group(isOld ? name : values.Name).Dataset("PFL");
        int[] listed = hdf.Input.FromOne(profile.Values.Indices(), all.Length, $"profile {Hdf5Object.Quote(name)}", "entity");
        return Arrays.Gather<int>(all, listed);
    }

    private int[] NodeRows(int[] owners, GeometryType type)
    {
        int[] ours = Arrays.Invert(type.Order.Places, type.Width), rows = new int[owners.Length * ours.Length];
        for (int i = 0; i < owners.Length; i++)
        {
            for (int k = 0, first = cells.NodeOffset(owners[i]); k < ours.Length; k++)
                rows[(i * ours.Length) + k] = ours[k] < 0 ? -1 : first + ours[k];
        }
        return rows;
    }

    // The weights of the rule as shares of 1, or else equal ones.
    private double[] Weights(string rule, int points, long rows)
    {
        double[] weights = hdf.Root.FindGroup("GAUSS")?.FindGroup(rule)?.FindDataset("VAL")?.Values.Reals() ?? [];
        double sum = weights.Sum();
        return weights.Length == points && double.IsNormal(sum)
            ? Array.ConvertAll(weights, weight => weight / sum)
            : Arrays.Filled(rows > 0 ? points : 1, 1.0 / points);
    }

    private static double[] Means(FieldStep values, double[] weights)
    {
        double[] means = new double[values.Length / weights.Length];
        for (int i = 0; i < values.Length; i++)
            means[i / weights.Length] += weights[i % weights.Length] * values[i];
        return means;
    }
}

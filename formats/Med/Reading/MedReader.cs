using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Med;

/// <summary>Reads the meshes of a MED file as one, with their groups and fields. Several meshes share no points.</summary>
internal sealed class MedReader(Hdf5File hdf, string? wanted)
{
    /// <summary>Metadata with the unit of the coordinates.</summary>
    public const string UnitsKey = "med.units";

    private readonly InputFile file = hdf.Input;
    private readonly Tally tally = new();

    public Mesh Read()
    {
        bool isOld = ReadVersion() < 3;
        StoredMesh[] parts = [.. ChooseMeshes().Select(group => new StoredMesh(group, isOld, tally))];
        Vec3[] points = Nodes.Join(Array.ConvertAll(parts, part => part.Points));
        var reader = new CellReader(file, points, isOld, tally);
        for (int p = 0, first = 0; p < parts.Length; first += parts[p++].Points.Length)
        {
            parts[p].FirstPoint = first;
            reader.Read(parts[p]);
        }
        (CellList cells, int[] cellAt) = reader.Assembly.Build(points.Length);

        var notes = new NoteReader(file, hdf.Root.FindDataset(MedFormat.Notes)?.Values.Text() ?? "");
        var fields = new FieldReader(hdf, cells, cellAt, isOld, tally);
        long[]? cellNumbers = Numbers([.. parts.SelectMany(part => part.Runs).Select(run => (run.Group, run.Count))], "elements");
        var mesh = new Mesh(points, cells)
        {
            PointNumbers = Numbers([.. parts.Select(part => ((Hdf5Group?)part.Nodes, part.Points.Length))], "nodes"),
            CellNumbers = BlockAssembly.Numbers(cellAt, cellNumbers),
            Groups = notes.Groups(new FamilyReader(hdf, cells, cellAt).Read(parts)),
            Fields = notes.Fields(fields.Read(parts)),
            Metadata = fields.Metadata,
        };
        if (parts.Length > 1)
            file.Warn($"its {parts.Length} meshes became one, in which they share no points; --med-mesh chooses one");
        else
            fields.Metadata[MedFormat.NameKey] = parts[0].Name;
        if (parts.SelectMany(UnitsOf).Distinct().ToArray() is [[_, ..] unit] && unit.All(char.IsAsciiLetter))
            fields.Metadata[UnitsKey] = unit;
        if (parts[0].Axes == 3 && Nodes.SpaceDimension(mesh) == 2)
            fields.Metadata[MedFormat.AxesKey] = "3";
        foreach ((string group, string what) in new[] { ("JNT", "joints"), ("EQS", "equivalences"), ("NUM_DATA", "parameters") })
        {
            if (hdf.Root.Has(group) || parts.Any(part => part.Group.Has(group)))
                tally.Add("skipped", what);
        }
        tally.Report(file);
        return mesh;
    }

    // Version 2 has the unit of each axis on the coordinates.
    private static IEnumerable<string> UnitsOf(StoredMesh part) => StoredNames.DecodeTable(
        [.. (part.Group.FindAttribute("UNI") ?? part.Nodes.FindDataset("COO")?.FindAttribute("UNI"))?.Bytes() ?? [],
            .. new byte[3 * MedFormat.ComponentWidth]], MedFormat.ComponentWidth).Take(part.Axes);

    private long ReadVersion()
    {
        Hdf5Group info = hdf.Root.FindGroup("INFOS_GENERALES") ?? throw file.Error("this HDF5 file is not MED 2.2 or later");
        (long major, long minor) = (info.Attribute("MAJ").Integer(), info.Attribute("MIN").Integer());
        return major > 2 || (major == 2 && minor >= 2)
            ? major
            : throw file.Error($"MED {major}.{minor} is too old to be read; medimport converts it");
    }

    private Hdf5Group[] ChooseMeshes()
    {
        Hdf5Group[] all = [.. hdf.Root.FindGroup("ENS_MAA")?.Groups ?? []];
        if (all.Length == 0)
            throw file.Error("it holds no mesh; results that were written alone cannot be read without theirs");

        // With one mesh the option is left to the output, which it names.
        return wanted is null || all.Length == 1 ? all
            : Array.FindAll(all, mesh => mesh.Name.Trim() == wanted) is [_, ..] found ? found
            : throw file.Error($"it has no mesh '{wanted}'{Spelling.SuggestOrList(wanted, all.Select(mesh => mesh.Name))}");
    }

    // Numbers are optional for each type. Entities without any are numbered on from the highest.
    private long[]? Numbers((Hdf5Group? Owner, int Count)[] runs, string what)
    {
        long[]?[] given = Array.ConvertAll(runs, run => run.Owner?.FindDataset("NUM") is { } numbers
            ? numbers.Values.Count == run.Count ? numbers.Values.Integers() : throw numbers.Error($"needs {run.Count} numbers")
            : null);
        if (given.All(numbers => numbers is null))
            return null;
        long next = given.Max(numbers => numbers is [_, ..] ? numbers.Max() : 0);
        for (int r = 0; r < runs.Length; r++)
            given[r] ??= Array.ConvertAll(new long[runs[r].Count], _ => ++next);
        return Nodes.Distinct(Arrays.Concatenate(given.Select(numbers => (ReadOnlyArray<long>)numbers)), what, file);
    }
}

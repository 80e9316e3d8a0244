using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Med;

/// <summary>The cells of one kind and type.</summary>
/// <param name="Key">What fields call them: "MAI.TE4".</param>
/// <param name="Group">Their HDF5 group, which a grid may lack.</param>
/// <param name="Type">Their type.</param>
/// <param name="First">The place of the first among all cells that were read.</param>
/// <param name="Count">How many there are.</param>
internal sealed record CellRun(string Key, Hdf5Group? Group, GeometryType Type, int First, int Count);

/// <summary>One mesh of a file: where its parts are, and its nodes, which a grid gives by its axes.</summary>
internal sealed class StoredMesh
{
    private const int Cartesian = 0, Polar = 1;
    private readonly InputFile file;

    public StoredMesh(Hdf5Group group, bool isOld, Tally tally)
    {
        (Group, file) = (group, group.File.Input);
        Step = isOld ? group : FirstStep(tally);
        Nodes = Step.Group("NOE");
        long axes = (group.FindAttribute("ESP") ?? group.Attribute("DIM")).Integer();
        Axes = axes is >= 1 and <= 3 ? (int)axes : throw group.Error($"has {axes} coordinates for each node");
        if (((group.FindAttribute("REP") ?? Nodes.FindDataset("COO")?.FindAttribute("REP"))?.Integer() ?? 0) is 1 or 2)
            tally.Add("took cylindrical or spherical coordinates for x, y and z in", Name);
        if (Nodes.Has("NOM"))
            tally.Add("skipped", "the names of nodes");

        Hdf5Dataset[] ticks = [.. ((string[])["IN1", "IN2", "IN3"]).Select(Nodes.FindDataset).OfType<Hdf5Dataset>()];
        long kind = group.FindAttribute("GTY")?.Integer() ?? (Nodes.Has("COO") ? -1 : Cartesian);
        if (ticks.Length > 0 && kind is Cartesian or Polar)
        {
            double[][] at = [.. ticks.Select(axis => axis.Values.Reals()), [0], [0]];
            Grid = new(file, at[0].Length, at[1].Length, at[2].Length);
            Points = Grid.Points((i, j, k) => new(at[0][i], at[1][j], at[2][k]));
            if (kind == Polar)
                tally.Add("took the radius and angle of a polar grid for x and y in", Name);
            return;
        }
        Points = ReadCoordinates(Nodes.Dataset("COO"), Axes);
        if (ticks.Length == 0)
            return;
        long[] sizes = [.. ticks.Select(axis => axis.Values.Integer()), 1, 1];
        Grid = new(file, sizes[0], sizes[1], sizes[2]);
        if (Grid.PointCount != Points.Length)
            throw Nodes.Error($"has {Points.Length} nodes for a grid of {Grid.PointCount}");
    }

    public Hdf5Group Group { get; }

    /// <summary>The group with the nodes and cells, which from version 3 on is a time step.</summary>
    public Hdf5Group Step { get; }

    public Hdf5Group Nodes { get; }

    public string Name => Group.Name.Trim();

    public int Axes { get; }

    public Vec3[] Points { get; }

    public PointLattice? Grid { get; }

    /// <summary>The place of its first node among those of all meshes.</summary>
    public int FirstPoint { get; set; }

    public List<CellRun> Runs { get; } = [];

    private static Vec3[] ReadCoordinates(Hdf5Dataset coordinates, int axes)
    {
        ReadOnlySpan<double> all = coordinates.Values.Reals();
        int count = all.Length / axes;
        return all.Length % axes == 0
            ? Formats.Nodes.FromAxes(count, all, all[count..], all[Math.Min(2 * count, all.Length)..])
            : throw coordinates.Error($"has {all.Length} values, which are not {axes} for each node");
    }

    // Later steps hold only what has changed.
    private Hdf5Group FirstStep(Tally tally)
    {
        Hdf5Group[] steps = [.. Group.Groups.Where(step => step.FindAttribute("NDT") is not null).OrderBy(FieldReader.OrderOf)];
        if (steps.Length > 1)
            tally.Add("read only the first state of the changing mesh", Name);
        return steps.Length > 0 ? steps[0] : throw Group.Error("has no nodes");
    }
}

using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Cgns;

/// <summary>Reads all zones of all bases as one mesh: points, the joins between zones, cells, groups and solutions.</summary>
internal sealed class CgnsReader(Hdf5File hdf)
{
    // What carries part of a model or of its results, by label. Descriptions are passed over in silence.
    private static readonly Dictionary<string, string> Unread = new()
    {
        ["ReferenceState_t"] = "the reference state",
        ["FlowEquationSet_t"] = "the flow equations",
        ["ConvergenceHistory_t"] = "the convergence history",
        ["IntegralData_t"] = "integral data",
        ["RigidGridMotion_t"] = "grid motion",
        ["ArbitraryGridMotion_t"] = "grid motion",
        ["RotatingCoordinates_t"] = "rotating coordinates",
        ["Axisymmetry_t"] = "the axis of symmetry",
        ["Gravity_t"] = "gravity",
        ["ParticleZone_t"] = "particles",
        ["UserDefinedData_t"] = "user-defined data",
    };

    private readonly InputFile file = hdf.Input;
    private readonly Tally tally = new();

    public Mesh Read()
    {
        var root = new Node(hdf.Root);
        Node[] bases = [.. root.All("CGNSBase_t")];
        if (bases.Length == 0 && hdf.Root.FindGroup("Base/Zone1/GridElements") is { } elements)
            return ReadMeshioLayout(elements);

        // A parallel solver may leave a zone without vertices.
        Zone[] zones = [.. bases.SelectMany(owner => owner.All("Zone_t").Where(node => node.Data.Indices() is not [0, ..])
            .Select(node => new Zone(file, owner, node, tally)))];
        if (zones.Length == 0)
            throw file.Error("it holds no CGNS zone");
        Vec3[] points = new ZoneJoin(file, zones, tally).Join();

        var sections = new SectionReader(file, points, root.First("CGNSLibraryVersion_t")?.Data.Real() ?? 4, tally);
        Array.ForEach(zones, sections.Read);
        (CellList cells, int[] cellAt) = sections.Assembly.Build(points.Length);

        var notes = new NoteReader(file, bases[0].Named(CgnsFormat.Notes)?.Text ?? "");
        var mesh = new Mesh(points, cells)
        {
            CellNumbers = BlockAssembly.Numbers(cellAt, null),
            Groups = notes.Groups(new GroupReader(file, cells, cellAt, tally).Read(zones)),
            Fields = notes.Fields(new SolutionReader(file, cells, cellAt, tally).Read(zones)),
            Metadata = Units.Read(bases, zones, tally),
        };
        foreach (Node node in bases.Concat(zones.Select(zone => zone.Node)).SelectMany(owner => owner.Children))
        {
            if (Unread.TryGetValue(node.Label, out string? part))
                tally.Add("skipped", part, count: 0);
        }
        tally.Report(file);
        return mesh;
    }

    // meshio writes tetrahedra under fixed names, and none of the labels, types and sizes of the standard.
    private Mesh ReadMeshioLayout(Hdf5Group elements)
    {
        double[] Axis(char axis) => elements.Parent!.Dataset($"GridCoordinates/Coordinate{axis}/ data").Values.Reals();
        (double[] x, double[] y, double[] z) = (Axis('X'), Axis('Y'), Axis('Z'));
        int[] nodes = elements.Dataset("ElementConnectivity/ data").Values.Indices();
        if (y.Length != x.Length || z.Length != x.Length || nodes.Length % 4 != 0)
            throw elements.Parent!.Error("has no labels, and is not a mesh of tetrahedra as meshio writes it");
        var tetrahedra = new CellBlock(CellShape.Tetrahedron, file.FromOne(nodes, x.Length, "ElementConnectivity", "point"));
        return new(Nodes.FromAxes(x.Length, x, y, z), new(x.Length, tetrahedra));
    }
}

namespace MeshHub.Tests;

/// <summary>The mesh files of release 2, and older ones whose notes have no version, open with all they were given.</summary>
public sealed class SecondReleaseMeshTests() : ReleaseFiles("release-2/meshes")
{
    private const string Regions = "Größe 1,rest (2/3)", Walls = ",upper wall,lower wall", Cells = Regions + ",near" + Walls;
    private const string Solid = Cells + ",two tips", SolidFields = "flow speed,heat,mass,part";
    private const string Sheet = Regions + ",near,east edge,probe,the seam,way in", SheetFields = "flow speed,charge";

    // Ansys keeps the tag and the role of a material in the elements, and not in a note.
    private const string AnsysSolid = "rest (2/3),near,two tips" + Walls;
    private const string AnsysSheet = "rest (2/3),near,east edge,probe,the seam,way in";

    private const MeshParts OfDecks = MeshParts.Numbers | MeshParts.Hanging;
    private const string Line = "meshhub notes version ";
    private static readonly Lazy<MeshHost> Host = new(() => TestPlugins.HostWith(PathOf("release-2/meshes/sources.cs")));

    [Theory]
    [InlineData("solid.vtu", Solid, SolidFields, MeshParts.Numbers)]
    [InlineData("solid.pvd", Solid, SolidFields, MeshParts.Numbers)]
    [InlineData("solid.vtkhdf", Solid, SolidFields, MeshParts.Numbers)]
    [InlineData("solid.med", Solid, SolidFields, MeshParts.Numbers)]
    [InlineData("solid.exo", Solid, SolidFields, MeshParts.Numbers)]
    [InlineData("solid.cgns", Solid, SolidFields, MeshParts.None)]
    [InlineData("solid.node", Solid, "flow speed,mass,part", MeshParts.None)]
    [InlineData("solid.vol", Solid, "", MeshParts.None)]
    [InlineData("solid.mesh", Cells, "", MeshParts.None)]
    [InlineData("solid.cas", Regions + Walls, "", MeshParts.None)]
    [InlineData("case/solid.foam", Solid, "", MeshParts.None)]
    [InlineData("solid.inp", Solid, "", OfDecks)]
    [InlineData("solid.bdf", Solid, "", OfDecks)]
    [InlineData("solid.cdb", AnsysSolid, "", MeshParts.Numbers)]
    [InlineData("sheet.inp", Sheet, "", OfDecks)]
    [InlineData("sheet-calculix.inp", Sheet, "", OfDecks)]
    [InlineData("sheet.bdf", Sheet, "", OfDecks)]
    [InlineData("sheet.cdb", AnsysSheet, "", MeshParts.Numbers)]
    [InlineData("sheet.obj", Sheet, "", MeshParts.None)]
    [InlineData("sheet.ply", "", SheetFields, MeshParts.None)]
    [InlineData("sheet-binary.ply", "", SheetFields, MeshParts.None)]
    [InlineData("hut.inp", "the porch", "", MeshParts.None)]
    [InlineData("hut.bdf", "the porch", "", MeshParts.None)]
    [InlineData("hut.vol", "the porch", "", MeshParts.Periodic)]
    [InlineData("hut.vtu", "the porch", "", MeshParts.Periodic)]
    [InlineData("hut.xdmf", "the porch", "", MeshParts.Periodic)]
    [InlineData("versionless-1/sheet.inp", Sheet, "", OfDecks)]
    [InlineData("versionless-1/sheet.bdf", Sheet, "", OfDecks)]
    [InlineData("versionless-1/sheet.obj", Sheet, "", MeshParts.None)]
    [InlineData("versionless-1/sheet.ply", "", SheetFields, MeshParts.None)]
    [InlineData("versionless-2/solid.inp", Solid, "", OfDecks)]
    [InlineData("versionless-2/solid.bdf", Solid, "", OfDecks)]
    [InlineData("versionless-2/solid.cdb", AnsysSolid, "", MeshParts.Numbers)]
    [InlineData("versionless-2/sheet-calculix.inp", Sheet, "", OfDecks)]
    [InlineData("versionless-2/sheet.cdb", AnsysSheet, "", MeshParts.Numbers)]
    [InlineData("versionless-2/sheet.obj", Sheet, "", MeshParts.None)]
    [InlineData("versionless-2/sheet-binary.ply", "", SheetFields, MeshParts.None)]
    [InlineData("versionless-2/hut.inp", "the porch", "", MeshParts.None)]
    [InlineData("versionless-2/hut.bdf", "the porch", "", MeshParts.None)]
    public void A_mesh_file_opens_with_all_that_it_was_given(string file, string groups, string fields, MeshParts parts)
    {
        Mesh given = SourceOf(file);

        RunResult read = Product.Host.Run(Pipeline.From(Scratch[file]));

        Assert.Empty(read.Warnings);
        Assert.Equal(Facts(given, parts), Facts(read.Mesh, parts));
        Assert.Equal(0, CellQuality.Summarize(read.Mesh).Inverted);
        foreach ((Group was, Group now) in Names(groups).Select(name => (given.Group(name), read.Mesh.Group(name))))
        {
            // A format may add what the group lacked, such as the type of a patch.
            Assert.Equal((was.Tag, was.Dimension ?? now.Dimension, was.Role == "" ? now.Role : was.Role),
                (now.Tag, now.Dimension, now.Role));
            Assert.Equal(Members(given, was), Members(read.Mesh, now));
        }
        Assert.All(Names(fields), name => Assert.Equal(Values(given, name), Values(read.Mesh, name)));

        // What the writer made up, such as a spare property, makes no group.
        if (parts == OfDecks || file.Contains("hut"))
            Assert.Equal(Names(groups).Order(), read.Mesh.Groups.Select(group => group.Name).Order());
    }

    [Theory]
    [InlineData("solid.inp", "solid.inp", Line)]
    [InlineData("solid.bdf", "solid.bdf", Line)]
    [InlineData("solid.cdb", "solid.cdb", Line)]
    [InlineData("sheet.obj", "sheet.obj", Line)]
    [InlineData("sheet.ply", "sheet.ply", Line)]
    [InlineData("sheet-binary.ply", "sheet-binary.ply", Line)]
    [InlineData("solid.exo", "solid.exo", "MeshHub ")]
    [InlineData("solid.med", "solid.med", "MeshHub ")]
    [InlineData("solid.cgns", "solid.cgns", "MeshHub ")]
    [InlineData("solid.node", "solid.node", "MeshHub ")]
    [InlineData("solid.vol", "solid.vol", "MeshHub ")]
    [InlineData("solid.mesh", "solid.mesh", "MeshHub ")]
    [InlineData("solid.cas", "solid.cas", "MeshHub ")]
    [InlineData("case/solid.foam", "case/constant/polyMesh/cellZones", "MeshHub ")]
    [InlineData("solid.vtkhdf", "solid.vtkhdf", "\"version\":")]
    public void Notes_of_a_newer_version_are_left_out_with_one_warning(string file, string member, string beforeVersion)
    {
        Replace(member, beforeVersion + "1", beforeVersion + "2");

        RunResult read = Product.Host.Run(Pipeline.From(Scratch[file]));

        Assert.Single(read.Warnings, warning => warning.Contains("version 2, which needs a newer MeshHub"));
        Assert.Equal(Facts(SourceOf(file), MeshParts.None), Facts(read.Mesh, MeshParts.None));
        Assert.DoesNotContain(read.Mesh.Groups, group => group.Role == "locked");
        Assert.DoesNotContain(read.Mesh.Fields, field => field.Rule != TransferRule.Intensive);
    }

    [Fact]
    public void A_series_of_a_newer_version_is_read_as_another_programs_with_one_warning()
    {
        Replace("solid.pvd", "meshhub=\"1\"", "meshhub=\"2\"");

        RunResult read = Product.Host.Run(Pipeline.From(Scratch["solid.pvd"]));

        Assert.Contains("version 2, which needs a newer MeshHub", Assert.Single(read.Warnings));
        Assert.Equal([0.5, 1.5], read.Mesh.FieldNamed("mass").Steps.Select(step => step.Time));
    }

    private static Mesh SourceOf(string file) =>
        Host.Value.Run(Pipeline.Empty.Then(Path.GetFileName(file).Split('.', '-')[0])).Mesh;

    // Things are known by their positions, since a format may reorder them, or keep a boundary cell as the side that it lay on.
    private static string Key(Mesh mesh, params ReadOnlySpan<int> points) =>
        string.Concat(points.ToArray().Select(point => mesh.Points[point].ToString()).Order());

    private static string[] Facts(Mesh mesh, MeshParts parts)
    {
        string Number(long number) => parts.HasFlag(MeshParts.Numbers) ? $" is {number}" : "";
        IEnumerable<string> facts =
        [
            .. mesh.Points.Select((_, point) => Key(mesh, point) + Number(mesh.PointNumber(point))),
            .. mesh.Body().Select(cell => mesh.Cells.TypeOf(cell) + Key(mesh, mesh.Cells[cell]) + Number(mesh.CellNumber(cell))),
            .. mesh.Hanging.Children.Where(_ => parts.HasFlag(MeshParts.Hanging))
                .Select((child, row) => $"{Key(mesh, child)} hangs on {Key(mesh, mesh.Hanging.Parents[row])}"),
            .. mesh.Periodic.Where(_ => parts.HasFlag(MeshParts.Periodic)).Select(link =>
                $"{Key(mesh, link.Points)} of {link.Entity} is {Key(mesh, link.MasterPoints)} by " +
                string.Join(' ', link.Affine)),
        ];
        return [.. facts.Order()];
    }

    private static IEnumerable<string> Members(Mesh mesh, Group group) => group.Members.Select((member, i) => group.Kind switch
    {
        GroupKind.Points => Key(mesh, member),
        GroupKind.Cells => Key(mesh, mesh.Cells[member]),
        _ => Key(mesh, mesh.Cells.Side(member, group.Sides[i], new int[4])),
    }).Order();

    private static IEnumerable<string> Values(Mesh mesh, string name)
    {
        Field field = mesh.FieldNamed(name);
        bool onPoints = field.Location == FieldLocation.Point;
        IEnumerable<string> rows =
            from step in field.Steps
            from row in onPoints ? Arrays.Sequence(mesh.Points.Length) : mesh.Body()
            from k in Enumerable.Range(0, field.Components)
            select $"{(onPoints ? Key(mesh, row) : Key(mesh, mesh.Cells[row]))} {k} at {step.Time}: " +
                step[(row * field.Components) + k];
        return rows.Order().Prepend($"{field.Type} {field.Rule}");
    }
}

namespace MeshHub.Tests;

/// <summary>What every stage that smooths or remeshes has to keep.</summary>
public class RemeshPropertyTests
{
    private static readonly string[] Commands =
    [
        "smooth", "smooth method=optimize", "smooth method=taubin", "flip",
            "derefine strategy=collapse", "derefine target-cells=1",
        "adapt size=0.16", "adapt size=0.6", "adapt size=0.1+0.4*x*y",
    ];

    public static TheoryData<int, string> Cases()
    {
        TheoryData<int, string> cases = [];
        foreach (string command in Commands)
        {
            cases.Add(2, command);
            cases.Add(3, command);
        }
        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_domain_its_groups_and_its_fields_are_kept(int dimension, string command) => Rounds.ForSeeds(2, random =>
    {
        Mesh mesh = Samples.Simplices(dimension, dimension == 2 ? 10 : 4, random.Next()).WithSideGroup().Shuffled(random.Next());
        double[] Amounts(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
        mesh = mesh.WithField(Field.Real(
            "mass", FieldLocation.Cell, Amounts(mesh.Cells.Count)) with
        { Rule = TransferRule.Extensive })
            .WithField(Field.Real(
                "load", FieldLocation.Point, Amounts(mesh.Points.Length)) with
            { Rule = TransferRule.Extensive });

        Mesh result = mesh.Run(command);

        MeshAssert.SameDomain(mesh, result);
        Assert.Equal(mesh.Topology(), result.Topology());
        foreach (string name in (string[])["mass", "load"])
            MeshAssert.Close(mesh.FieldNamed(name).Last.Reals.Sum(), result.FieldNamed(name).Last.Reals.Sum());
        Assert.All(result.Cells.OfDimension(dimension), cell =>
            Assert.Equal(result.Center(cell).X < 0.5 ? 7 : 9, result.FieldNamed("material").Last[cell]));
        Assert.All(result.Cells.OfDimension(dimension - 1), cell => Assert.True(FacesOutwards(result, cell)));
    });

    [Theory]
    [MemberData(nameof(Cases))]
    public void Holes_and_closed_surfaces_keep_their_topology(int dimension, string command)
    {
        Mesh frame = RemeshSamples.Frame(dimension, dimension == 2 ? 12 : 4), result = frame.Run(command);
        MeshAssert.SameDomain(frame, result);
        Assert.Equal(frame.Topology(), result.Topology());

        Mesh ball = dimension == 2 ? RemeshSamples.Ball(3, 6).Surface() : RemeshSamples.Ball(3, 4);
        result = ball.Mapped(p => 0.3 * (p + new Vec3(1, 1, 1))).Run(command + " deviation=1 feature-angle=180");
        MeshAssert.Valid(result);
        Assert.Equal(ball.Topology(), result.Topology());
    }

    [Theory]
    [InlineData("smooth")]
    [InlineData("smooth method=optimize")]
    [InlineData("flip")]
    public void The_least_quality_never_falls_and_poor_cells_gain(string command) => Rounds.ForSeeds(2, random =>
    {
        Mesh Shaken(Mesh mesh) => mesh.Mapped(p =>
            p + (0.15 * Math.Sin(3 * p.Y) * new Vec3(random.NextDouble() / 4, 0, 0)) + new Vec3(0.6 * p.Y, 0, 0));
        foreach (Mesh mesh in (Mesh[])[Samples.Triangles(8, random.Next()), Samples.Tetrahedra(4, random.Next()),
            RemeshSamples.Ball(3, 6).Surface()])
        {
            double[] before = Shaken(mesh) is var shaken ? shaken.TopQualities() : [], after = shaken.Run(command).TopQualities();
            Assert.InRange(after.Min(), before.Min() - 1e-12, 1);
            Assert.True(after.Average(q => Math.Pow(q, -3)) < before.Average(q => Math.Pow(q, -3)));
        }
    });

    [Theory]
    [MemberData(nameof(Cases))]
    public void Locked_and_unselected_cells_stay_as_they_are(int dimension, string command)
    {
        Mesh mesh = Samples.Simplices(dimension, dimension == 2 ? 10 : 4, seed: 3);
        foreach ((string option, string group) in ((string, string)[])[("lock=left", "left"),
            ("lock=wall", "wall"), ("group=left", "right")])
        {
            Mesh result = mesh.Run($"{command} {option}");
            MeshAssert.SameDomain(mesh, result);
            Assert.Equal(Outline(mesh, group), Outline(result, group));
        }

        static IEnumerable<(long, Vec3)> Outline(Mesh mesh, string group) => mesh.GroupsNamed(group)[0].Members
            .SelectMany(cell => mesh.Cells[cell].ToArray().Select(point => (mesh.PointNumber(point), mesh.Points[point])));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Periodic_sides_stay_images_of_each_other(int dimension, string command)
    {
        Mesh mesh = Samples.Simplices(dimension, dimension == 2 ? 12 : 4, seed: 0).Periodic(dimension),
            result = mesh.Run(command);

        MeshAssert.SameDomain(mesh, result);
        foreach ((int axis, PeriodicLink link) in result.Periodic.Index())
        {
            Vec3 shift = new(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);
            Assert.Equal(result.Points.Count(p => p[axis] == 0), link.Points.Length);
            Assert.Equal(result.Points.Count(p => p[axis] == 1), link.Points.Length);
            Dictionary<int, int> copies = link.MasterPoints.Zip(link.Points).ToDictionary();
            Assert.All(copies, pair =>
                Assert.InRange((result.Points[pair.Key] + shift - result.Points[pair.Value]).Length, 0, 1e-12));
            Assert.All(result.Cells.Edges.Ends.Chunk(2).Where(ends => ends.All(copies.ContainsKey)),
                ends => Assert.True(result.Cells.Edges.Find(copies[ends[0]], copies[ends[1]]) >= 0));
        }
        if (command == "adapt size=0.16" || command == "adapt size=0.6")
            Assert.NotEqual(mesh.Periodic[0].Points.Length, result.Periodic[0].Points.Length);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_set_of_points_keeps_its_extent(int dimension, string command)
    {
        Mesh mesh = Samples.Simplices(dimension, 4);
        static bool IsClamped(Vec3 p) => p.X == 0 && p.Y <= 0.5;
        int[] Where(Mesh of, Func<Vec3, bool> test) =>
            [.. Enumerable.Range(0, of.Points.Length).Where(point => test(of.Points[point]))];
        Vec3 probe = new(0.75, 0.25, dimension == 2 ? 0 : 0.25);
        mesh = mesh with
        {
            Groups = [new("clamp", GroupKind.Points, Where(mesh, IsClamped)), new(
            "probe", GroupKind.Points, Where(mesh, p => p == probe))]
        };

        Mesh result = mesh.Run(command);

        Assert.Equal(Where(result, IsClamped), result.Groups[0].Members.ToArray());
        Assert.Equal(0.5, result.Groups[0].Members.Max(point => result.Points[point].Y));
        Assert.Equal(probe, result.Points[Assert.Single(result.Groups[1].Members)]);
    }

    [Theory]
    [InlineData(2, "adapt size=0.012+0.02*x")]
    [InlineData(3, "adapt size=0.07")]
    [InlineData(2, "derefine strategy=collapse")]
    [InlineData(3, "flip")]
    [InlineData(2, "smooth")]
    public void Neither_threads_nor_numbering_change_the_result(int dimension, string command)
    {
        Mesh mesh = Samples.Simplices(dimension, dimension == 2 ? 60 : command == "flip" ? 12 : 4, seed: 5);
        Mesh alone = mesh.Run(command, ("threads", 1));

        Rounds.AssertIdentical(alone, mesh.Run(command, ("threads", 5)));
        MeshAssert.SameCells(alone, mesh.Shuffled(7).Run(command));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Awkward_meshes_go_through(int dimension, string command)
    {
        Mesh block = Samples.Simplices(dimension, 2, seed: 1) with { Groups = default, Fields = default };
        CellShape shape = dimension == 2 ? CellShape.Triangle : CellShape.Tetrahedron;
        int[] first = block.Cells[0].ToArray(), all = block.Cells.Blocks[0].Nodes.ToArray();
        Mesh With(params int[] nodes) =>
            new([.. block.Points, block.Points[0]], new(block.Points.Length + 1, new CellBlock(shape, nodes)));

        Assert.Equal(0, new Mesh(default, new(0)).Run(command).Cells.Count);
        MeshAssert.SameDomain(With(first), With(first).Run(command));
        foreach (int[] odd in (int[][])[first, [first[1], first[0], .. first[2..]], [first[0], first[0], .. first[2..]]])
            MeshAssert.Close(With([.. all, .. odd]).TotalMeasure(), With([.. all, .. odd]).Run(command).TotalMeasure(), 0.1);

        foreach ((double scale, Vec3 origin) in ((double, Vec3)[])[(1e-6, default), (10, new(5e5, 6e6, 0))])
        {
            string sized = command.Contains("size=") ? FormattableString.Invariant($"adapt size={0.2 * scale}") : command;
            Mesh result = block.Mapped(p => origin + (scale * p)).Run(sized);
            MeshAssert.Valid(result);
            MeshAssert.Close(Math.Pow(scale, dimension), result.TotalMeasure(), 1e-8);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_tangled_mesh_gets_no_worse(int dimension, string command) => Rounds.ForSeeds(2, random =>
    {
        Mesh block = Samples.Simplices(dimension, dimension == 2 ? 6 : 3) with { Groups = default, Fields = default };
        Mesh mesh = block.Mapped(p => random.Next(6) > 0 ? p : p with { X = p.X + random.NextDouble() - 0.5 });

        Mesh result = mesh.Run(command.Replace("0.16", "0.25"));

        Assert.InRange(CellQuality.Summarize(result).Inverted, 0, CellQuality.Summarize(mesh).Inverted);
        Assert.Equal(mesh.Topology(), result.Topology());
        Assert.Equal(block.Cells.Count, block.Mapped(_ => default).Run(command).Cells.Count);
    });

    private static bool FacesOutwards(Mesh mesh, int cell)
    {
        ReadOnlySpan<int> c = mesh.Cells[cell];
        Vec3 normal =
            c.Length == 2 ? (mesh.Points[c[1]] - mesh.Points[c[0]]).Cross(new(0, 0, 1)) : CellMeasures.AreaVector(mesh.Points, c);
        return normal.Dot(mesh.Center(cell) - new Vec3(0.5, 0.5, 0.5)) > 0;
    }
}

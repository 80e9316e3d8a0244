using MeshHub.Testing;

namespace MeshHub.Tests;

public sealed class EverydayTests
{
    [Fact]
    public void Transform_mirrors_scales_rotates_and_moves_in_that_order_with_exact_quarter_turns()
    {
        Mesh mesh = Samples.Hexahedra(2);
        Mesh moved = mesh.Stage("transform", ("mirror", "x"), ("scale", "2,4,8"), ("rotate", 90), ("center", "1,0,0"),
            ("move", "0,0,5"));
        Assert.Equal(mesh.Points.Select(p => new Vec3(1 - (4 * p.Y), -2 * (p.X - 1), (8 * p.Z) + 5)), moved.Points);
        MeshAssert.Valid(moved);
        Assert.Equal(64, moved.TotalMeasure(), 10);
    }

    [Fact]
    public void A_mirror_keeps_every_cell_type_positive_and_its_high_order_nodes_in_place()
    {
        Mesh mesh = Specimens.SideBySide([.. Specimens.AllTypes().Where(type => type is { Dimension: 3, Order: <= 3 })]);
        Mesh mirrored = mesh.Stage("transform", ("mirror", "y"));
        Assert.All(mirrored.Body(), cell => Assert.Equal(mesh.Measure(cell), mirrored.Measure(cell), 6));
        foreach (int cell in mirrored.Body().Where(cell => mirrored.Cells.TypeOf(cell).Order == 2))
        {
            CellType type = mirrored.Cells.TypeOf(cell);
            int[] nodes = mirrored.Cells[cell].ToArray();
            foreach ((int e, int[] ends) in ReferenceCell.Edges(type.Shape).ToArray().Chunk(2).Index())
                Assert.Equal(mirrored.Center([nodes[ends[0]], nodes[ends[1]]]), mirrored.Points[nodes[type.CornerCount + e]]);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Sides_boundary_directions_and_periodic_maps_follow_a_transform(int dimension)
    {
        Mesh mesh = Samples.Simplices(dimension, 2).WithSideGroup().PeriodicInX();
        Mesh moved = mesh.Stage("transform", ("mirror", "x"), ("rotate", 33), ("move", "3,1"));
        Assert.Equal(1, moved.GroupMeasure(moved.Group("inlet")), 12);
        moved.AssertPeriodic(mesh.Periodic[0].Points.Length);
        Assert.Equal(0, moved.RunStage("orient").Steps[^1].Notes["turned cells"]);
    }

    [Fact]
    public void Vectors_tensors_and_normals_turn_but_colours_and_exempt_fields_do_not()
    {
        Mesh mesh = Meshes.Of(CellShape.Vertex, [default], 0);
        foreach (string name in (string[])["u", "color", "kept", "normal"])
            mesh = mesh.WithField(Field.Real(name, FieldLocation.Point, [0.6, 0.8, 0], 3));
        mesh = mesh.WithField(Field.Real("stress", FieldLocation.Cell, [1, 2, 3, 4, 5, 6], 6));
        RunResult result = mesh.RunStage("transform", ("scale", "3,4"), ("rotate", 90), ("leave", "kept"));
        Assert.Equal([-0.8, 0.6, 0], result.Mesh.Values("u"));
        Assert.Equal([2, 1, 3, -4, 6, -5], result.Mesh.Values("stress"));
        Assert.Equal([-Math.Sqrt(0.5), Math.Sqrt(0.5), 0], result.Mesh.Values("normal"), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.All(["color", "kept"], name => Assert.Equal([0.6, 0.8, 0], result.Mesh.Values(name)));
        Assert.Contains("'u', 'stress'", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Extract_keeps_a_part_with_its_numbers_and_the_boundary_cells_on_it()
    {
        Mesh mesh = Samples.Tetrahedra(2), left = mesh.Stage("extract", ("where", "x < 0.5"));
        MeshAssert.Valid(left);
        Assert.Equal(["left", "wall"], left.Groups.Select(group => group.Name));
        Assert.Equal(3, left.GroupMeasure(left.Group("wall")), 12);
        Assert.All(left.Body(), cell => Assert.Equal(mesh.Center((int)left.CellNumber(cell) - 1), left.Center(cell)));
        MeshAssert.SameCells(left, mesh.Stage("extract", ("group", "right"), ("invert", true)));
        MeshAssert.SameCells(left, mesh.Stage("extract", ("group", "1")));
    }

    [Fact]
    public void Extract_gives_just_the_members_of_a_boundary_group_or_the_closed_boundary_of_a_part()
    {
        Mesh mesh = Samples.Tetrahedra(2).WithSideGroup();
        (int, double) Size(params Setting[] options) =>
            mesh.Stage("extract", options) is var part ? (part.Dimension, Math.Round(part.TotalMeasure(), 9)) : default;
        Assert.Equal((2, 6), Size(("group", "wall")));
        Assert.Equal((2, 1), Size(("group", "wall"), ("where", "z == 1")));
        Assert.Equal((2, 1), Size(("group", "inlet")));
        Assert.Equal((2, 4), Size(("group", "left"), ("boundary", true)));
        Assert.Equal(mesh.Body().Length, mesh.Stage("extract", ("group", "wall"), ("invert", true)).Cells.Count);
    }

    [Fact]
    public void Weld_rebuilds_a_mesh_from_shaken_loose_cells_whatever_their_order() => Rounds.ForSeeds(3, random =>
    {
        Mesh mesh = Samples.Tetrahedra(2, random.Next(1, 99));
        Mesh soup = Meshes.Together(
            [.. mesh.Body().Select(cell => Transfer.Apply(mesh, Subset.Of(mesh, Arrays.FlagsOf([cell], mesh.Cells.Count))))])
            .Moved(p => p + (1e-7 * new Vec3(random.NextDouble(), random.NextDouble(), 0)));
        Mesh welded = soup.Stage("weld", ("tolerance", 1e-6));
        Assert.Equal(mesh.Points.Length, welded.Points.Length);
        Assert.Equal(6, welded.FreeBoundary(), 4);
        MeshAssert.SameCells(welded, soup.Shuffled(5).Stage("weld", ("tolerance", 1e-6)));
    });

    [Fact]
    public void Weld_hands_groups_and_amounts_to_the_survivors_and_reports_values_that_differ()
    {
        Mesh one = Meshes.Of(CellShape.Triangle, [default, new(1, 0, 0), new(0, 1, 0), new(9, 9, 0)], 0, 1, 2),
            twice = Meshes.Together(one, one);
        twice = twice with
        {
            Groups = [.. twice.Groups, new("tip", GroupKind.Points, [5]), new("edge", GroupKind.Sides, [1]) { Sides = [1] }],
            Fields =
            [
                Field.Real("force", FieldLocation.Point, [1, 2, 3, 0, 10, 20, 30, 0]) with { Rule = TransferRule.Extensive },
                Field.Labels("id", FieldLocation.Cell, [4, 5]),
            ],
        };
        RunResult result = twice.RunStage("weld");
        Assert.Equal([[0], [0], [1], [0]], result.Mesh.Groups.Select(group => group.Members.ToArray()));
        Assert.Equal([1], result.Mesh.Group("edge").Sides);
        Assert.Equal([11, 22, 33], result.Mesh.Values("force"));
        Assert.Contains("'id'", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Weld_turns_a_pinched_quad_into_a_triangle_and_reports_cells_that_vanish()
    {
        Vec3[] points = [default, new(1, 0, 0), new(1, 1e-4, 0), new(0, 1, 0), new(2, 0, 0), new(2, 1e-4, 0)];
        RunResult result = Meshes.Of(CellShape.Quad, points, 0, 1, 2, 3, 1, 4, 5, 2).RunStage("weld", ("tolerance", 1e-3));
        Assert.Equal((1, CellShape.Triangle, 3),
            (result.Mesh.Cells.Count, result.Mesh.Cells.TypeOf(0).Shape, result.Mesh.Points.Length));
        Assert.Contains("removed 1 cell", Assert.Single(result.Warnings));
        Mesh brick = Samples.Hexahedra(1).Moved(p => p with { Z = p.X + p.Y == 0 ? p.Z / 100 : p.Z });
        Assert.Contains("smaller --tolerance",
            Assert.Throws<MeshHubException>(() => brick.Stage("weld", ("tolerance", 0.1))).Message);
    }

    [Fact]
    public void Orient_undoes_random_flips_of_planar_surface_and_solid_cells() => Rounds.ForSeeds(2, random =>
    {
        foreach (Mesh mesh in (Mesh[])[Samples.Quads(4), Samples.Tetrahedra(2), Samples.Hexahedra(2),
            Boundary.Of(Samples.Tetrahedra(2))])
        {
            Mesh mended = mesh.Flipped(_ => random.Next(4) > 0).Stage("orient");
            Assert.Equal(mesh.Cells.Blocks.SelectMany(block => block.Nodes),
                mended.Cells.Blocks.SelectMany(block => block.Nodes));
        }
    });

    [Fact]
    public void Orient_turns_the_wall_of_a_cavity_towards_the_cavity_and_can_reverse_all()
    {
        Mesh shell = Boundary.Of(Samples.Hexahedra(1)),
            hollow = Meshes.Together(shell, shell.Moved(p => (3 * p) - new Vec3(1, 1, 1)));
        static double Volume(Mesh m) =>
            m.Body().Sum(cell => CellMeasures.AreaVector(m.Points, m.Cells[cell]).Dot(m.Center(cell))) / 3;
        Assert.Equal(26, Volume(hollow.Stage("orient")), 10);
        Assert.Equal(-26, Volume(hollow.Stage("orient", ("reverse", true))), 10);
    }

    [Fact]
    public void Orient_does_not_hide_a_fold()
    {
        RunResult result = Samples.Triangles(2).Moved(p => p == new Vec3(0.5, 0.5, 0) ? new(1.2, 0.5, 0) : p).RunStage("orient");
        Assert.Contains("folded", Assert.Single(result.Warnings));
        Assert.False(MeshCheck.Of(result.Mesh).IsValid);
    }

    [Fact]
    public void Triangulate_conforms_on_mixed_solids_with_or_without_a_selection() => Rounds.ForSeeds(3, random =>
    {
        Mesh mesh = Samples.Hexahedra(4, random.Next(1, 99)).Shuffled(random.Next());
        Mesh mixed = mesh.Stage("triangulate", ("where", Rounds.RandomSpot(mesh, random, 20))), all = mixed.Stage("triangulate");
        Assert.NotNull(mixed.Cells.Find(CellShape.Pyramid));
        Assert.All(all.Cells.Blocks, block => Assert.True(block.Type.IsSimplex));
        MeshAssert.SameDomain(mesh, mixed);
        MeshAssert.SameDomain(mesh, all);
    });

    [Fact]
    public void Triangulate_cuts_every_shape_and_reports_a_lowered_order()
    {
        Mesh mesh = Specimens.SideBySide([.. Specimens.AllTypes().Where(type => type.Order <= 2)]);
        RunResult result = mesh.RunStage("triangulate");
        Assert.All(result.Mesh.Cells.Blocks, block => Assert.True(block.Type is { IsSimplex: true, Order: 1 }));
        Assert.Empty(MeshValidity.Changes(mesh, result.Mesh));
        Assert.Contains("first order", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData("cells", "x < 0.5", GroupKind.Cells, 4)]
    [InlineData("boundary", "x == 0 or y == 0 and x < 0.6", GroupKind.Cells, 6)]
    [InlineData("sides", "z == 1", GroupKind.Sides, 4)]
    [InlineData("points", "z == 1", GroupKind.Points, 9)]
    public void Group_defines_each_kind(string of, string where, GroupKind kind, int count)
    {
        foreach (Mesh mesh in (Mesh[])[Samples.Hexahedra(2),
            Samples.Hexahedra(2).Stage("extract", ("group", "wall"), ("invert", true))])
        {
            Mesh result = mesh.Stage("group", ("name", "new"), ("of", of), ("where", where), ("tag", 12));
            Assert.Equal((kind, count, 12),
                (result.Group("new").Kind, result.Group("new").Members.Length, result.Group("new").Tag));
            Assert.Empty(MeshValidity.Faults(result));
        }
    }

    [Fact]
    public void Group_joins_renames_drops_and_splits_by_a_field()
    {
        Mesh mesh = Samples.Triangles(2);
        string Listing(params Setting[] options) =>
            string.Join(' ', mesh.Stage("group", options).Groups.Select(g => $"{g.Name}:{g.Tag}:{g.Members.Length}"));
        Assert.Equal("both::8", Listing(("name", "both"), ("group", "left"), ("group", "right"), ("keep", "both")));
        Assert.Equal("right:2:4 rim:7:8", Listing(("name", "wall"), ("rename", "rim"), ("tag", 7), ("drop", "left")));
        Assert.EndsWith("material_0:0:8 material_7:7:4 material_9:9:4", Listing(("by", "material")));
        Assert.Contains("did you mean 'wall'", Assert.Throws<MeshHubException>(() => Listing(("drop", "wal"))).Message);
        Assert.Contains("has the tag 2", Assert.Throws<MeshHubException>(() => Listing(("name", "left"), ("tag", 2))).Message);
    }

    [Fact]
    public void Field_defines_changes_in_part_renames_and_drops()
    {
        Mesh mesh = Samples.Quads(2),
            vector = mesh.Stage("field", ("name", "u"), ("on", "points"), ("value", "x"), ("value", "2 * linear"));
        Assert.Equal(mesh.Points.SelectMany(p => (double[])[p.X, 2 * Samples.Linear(p)]), vector.Values("u"));
        Mesh changed = mesh.Stage("field", ("name", "material"), ("value", 3), ("where", "y > 0.5"), ("rename", "id"),
            ("drop", "linear"));
        Assert.Equal([7, 9, 3, 3], Assert.Single(changed.Fields, field => field.Name == "id").Last.Integers.Take(4));
        Assert.Single(changed.Fields);
        Mesh loaded = mesh.Stage("field", ("name", "load"), ("value", 1), ("rule", "extensive"));
        Assert.Equal(mesh.Cells.Count, loaded.Stage("refine").Values("load").Sum(), 10);
    }

    [Theory]
    [InlineData("transform", "center", "1,1", "needs --scale")]
    [InlineData("transform", "scale", "0,001", "decimals with a point")]
    [InlineData("transform", "scale", "1,0,1", "flatten")]
    [InlineData("extract", "invert", "true", "needs a selection")]
    [InlineData("group", "where", "x < 1", "needs --name")]
    [InlineData("field", "name", "T", "needs --value")]
    public void Wrong_usage_is_explained(string stage, string option, string value, string words) =>
        Assert.Contains(words, Assert.Throws<UsageException>(() => Samples.Quads(1).Stage(stage, (option, value))).Message);
}

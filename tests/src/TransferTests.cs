namespace MeshHub.Tests;

public sealed class TransferTests
{
    // A unit square of two triangles, 0-1-3 and 0-3-2.
    private static readonly Mesh Square = Meshes.Of(CellShape.Triangle, [default, new(1, 0, 0), new(0, 1, 0), new(1, 1, 0)], 0, 1,
        3, 0, 3, 2) with
    {
        PointNumbers = [10, 20, 30, 40],
        CellNumbers = [5, 6],
        Groups = [new("first", GroupKind.Cells, [0]), new("floor", GroupKind.Points, [0, 1]),
            new("bottom", GroupKind.Sides, [0]) { Sides = [0] }],
        Fields =
        [
            Field.Real("T", FieldLocation.Point, [0, 8, 2, 4]),
            Field.Labels("zone", FieldLocation.Point, [1, 2, 3, 4]),
            Field.Real("p", FieldLocation.Cell, [3, 5]),
            Field.Real("mass", FieldLocation.Cell, [8, 1]) with { Rule = TransferRule.Extensive },
            Field.Real("jump", FieldLocation.CellNode, [0, 4, 0, 9, 9, 9]),
        ],
    };

    [Fact]
    public void A_split_interpolates_inherits_shares_out_and_numbers_on()
    {
        var parents = new ParentageBuilder();
        parents.Add(4, [0, 1], [0.75, 0.25]);
        Mesh split = Transfer.Apply(Square,
            new([.. Square.Points, new(0.25, 0, 0)], new(5, new CellBlock(CellShape.Triangle, [0, 4, 3, 4, 1, 3, 0, 3, 2])))
            {
                PointParents = parents.Build(),
                CellParents = [0, 0, 1],
            });
        Assert.Equal((2, 0), (split.Values("T")[4], split.Values("zone")[4]));
        Assert.Equal([3, 3, 5], split.Values("p"));
        Assert.Equal([2, 6, 1], split.Values("mass"));
        Assert.Equal([0, 1, 0, 1, 4, 0, 9, 9, 9], split.Values("jump"));
        Assert.Equal([[0, 1], [0, 1, 4], [0, 1]], split.Groups.Select(group => group.Members.ToArray()));
        Assert.Equal([0, 0], split.Group("bottom").Sides);
        Assert.Equal([10, 20, 30, 40, 41], split.PointNumbers);
        Assert.Equal([7, 8, 6], split.CellNumbers);
    }

    [Fact]
    public void A_merge_averages_by_measure_adds_amounts_and_never_averages_labels()
    {
        Mesh uneven = Square.Moved(p => p == new Vec3(1, 0, 0) ? new(3, 0, 0) : p)
            .WithField(Field.Real("grade", FieldLocation.Cell, [1, 2]) with { Rule = TransferRule.Label });
        var merged = new ParentageBuilder();
        merged.Add(0, [0, 1]);
        Mesh quad = Transfer.Apply(uneven, new(uneven.Points, new(4, new CellBlock(CellShape.Quad, [0, 1, 3, 2])))
        {
            CellParents = [0],
            MergedCells = merged.Build() with { Weights = default },
        });
        Assert.Equal((3.5, 9, 1), (quad.Values("p")[0], quad.Values("mass")[0], quad.Values("grade")[0]));
        Assert.Equal(3, quad.GroupMeasure(quad.Group("bottom")));
    }

    [Fact]
    public void A_set_of_boundary_nodes_gains_no_point_inside_the_mesh()
    {
        Mesh cube = Samples.Tetrahedra(2);
        int[] Skin(Mesh mesh) => [.. Enumerable.Range(0, mesh.Points.Length).Where(point => mesh.Cells.IsOnBoundary(point))];
        Mesh fine = (cube with { Groups = [new("skin", GroupKind.Points, Skin(cube))] }).Stage("refine", ("levels", 2));
        Assert.Equal(Skin(fine), fine.Group("skin").Members.ToArray());
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Sums_groups_and_periodic_pairs_survive_refining_and_undoing(int dimension) => Rounds.ForSeeds(2, random =>
    {
        Mesh start = Samples.Simplices(dimension, 2).WithSideGroup().PeriodicInX();
        Field Amounts(string name, FieldLocation location, int count) =>
            Field.Real(name, location,
                [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())]) with
            { Rule = TransferRule.Extensive };
        Mesh mesh = start = start.WithField(Amounts("force", FieldLocation.Point, start.Points.Length))
            .WithField(Amounts("mass", FieldLocation.Cell, start.Cells.Count));
        for (int round = 0; round < 5; round++)
        {
            mesh = round < 3 ? mesh.Stage("refine", ("where", $"x < 0.3 and y < {0.4 + random.NextDouble()}"))
                : mesh.Stage("derefine");
            MeshAssert.SameDomain(start, mesh);
            mesh.AssertPeriodic(mesh.Points.Count(point => point.X == 0));
            Assert.All(["force", "mass"], name => MeshAssert.Close(start.Values(name).Sum(), mesh.Values(name).Sum()));
        }
    });

    [Fact]
    public void A_subset_keeps_only_whole_periodic_pairs_and_its_own_amounts()
    {
        Mesh mesh = Samples.Quads(2).PeriodicInX()
            .WithField(Field.Real("force", FieldLocation.Point, Arrays.Filled(9, 1.0)) with { Rule = TransferRule.Extensive });
        Mesh lower = Transfer.Apply(mesh, Subset.Of(mesh, Arrays.FlagsOf([0, 1], mesh.Cells.Count)));
        lower.AssertPeriodic(2);
        Assert.Equal(6, lower.Values("force").Sum());
    }
}

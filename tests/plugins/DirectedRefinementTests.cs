using static MeshHub.Tests.LayerSamples;

namespace MeshHub.Tests;

public class DirectedRefinementTests
{
    [Theory]
    [InlineData("x", 2, 1, 1)]
    [InlineData("z", 1, 1, 2)]
    [InlineData("x,y", 2, 2, 1)]
    [InlineData("y,z,x", 2, 2, 2)]
    public void Bricks_are_divided_along_the_named_axes(string axes, int x, int y, int z)
    {
        Mesh mesh = Samples.Hexahedra(2).WithSideGroup().Shuffled(3);

        Mesh fine = mesh.Run($"refine directions={axes} levels=2");

        MeshAssert.SameDomain(mesh, fine);
        Assert.Equal([2 * x * x, 2 * y * y, 2 * z * z], Enumerable.Range(0, 3).Select(axis => fine.Levels(axis).Length - 1));
        Rounds.AssertIdentical(mesh, fine.Run("derefine levels=2"));
    }

    [Fact]
    public void Prisms_are_divided_along_their_axis_or_across_it_and_in_no_other_way()
    {
        Mesh mesh = Slab(Samples.Triangles(3, seed: 1));

        Assert.Equal([36, 72], ((string[])["z", "x,y"]).Select(axes => mesh.Run($"refine directions={axes}").Body().Length));
        MeshAssert.SameDomain(mesh, mesh.Run("refine directions=z"));
        Assert.Contains("is a wedge", Assert.Throws<MeshHubException>(() => mesh.Run("refine directions=x")).Message);
        Assert.Throws<MeshHubException>(() => Samples.Tetrahedra(2).Run("refine directions=x,y"));
        Assert.Throws<UsageException>(() => mesh.Run("refine directions=x,y factor=3"));
    }

    // With thousands of points, the cells are worked on in another order than their own.
    [Fact]
    public void A_large_slab_is_divided_alike_however_it_is_numbered()
    {
        Mesh slab = Slab(Samples.Triangles(40, seed: 1)), shuffled = slab.Shuffled(5);

        Mesh fine = shuffled.Run("refine directions=x,y where=x<0.3");

        MeshAssert.SameDomain(slab, fine);
        Assert.Equal([0, 0.1], fine.Levels(2));
        Assert.Equal(slab.Run("refine directions=x,y where=x<0.3").Cells.Count, fine.Cells.Count);
        Assert.Equal(2 * slab.Body().Length, shuffled.Run("refine directions=z").Body().Length);
        Rounds.AssertIdentical(shuffled, fine.Run("derefine"));
    }

    [Theory]
    [InlineData("quads", false)]
    [InlineData("triangles", false)]
    [InlineData("quads", true)]
    [InlineData("triangles", true)]
    public void Local_refinement_leaves_a_slab_one_cell_thick_and_can_be_undone(string shape, bool hanging) =>
        Rounds.ForSeeds(3, random =>
    {
        Mesh slab = Slab(Shaped(shape, 4, random.Next(1, 99))), mesh = slab;
        for (int round = 0; round < 5; round++)
        {
            mesh = mesh.Stage("refine", ("directions", "x,y"), ("where", Rounds.RandomSpot(mesh, random)), ("hanging", hanging));

            Assert.Equal([0, 0.1], mesh.Levels(2));
            Assert.Empty(Testing.MeshValidity.Changes(slab, mesh));
            MeshAssert.Close(slab.TotalMeasure(), mesh.TotalMeasure());
            if (!hanging)
                MeshAssert.SameDomain(slab, mesh);
        }
        Assert.Equal(hanging, mesh.Hanging.Count > 0);
        Assert.All(mesh.Body(), cell => Assert.InRange(
            CellQuality.Of(CellShape.Polygon, mesh.Points, mesh.Cells[cell][..(mesh.Cells[cell].Length / 2)], default),
                0.3, 1.01));
        Rounds.AssertIdentical(slab, mesh.Run("derefine levels=5"));
    });

    [Theory]
    [InlineData("quads")]
    [InlineData("triangles")]
    public void A_wedge_stays_one_cell_thick_at_its_axis(string shape)
    {
        Mesh wedge = Shaped(shape, 3).Stage("extrude", ("rotate", 5), ("axis", "1,0,0"), ("layers", 1)).WithLinearField();

        foreach (Mesh fine in (Mesh[])[wedge.Run("refine directions=x,y levels=2"),
            wedge.Run("refine directions=x,y where=x<0.3")])
        {
            MeshAssert.SameDomain(wedge, fine);
            Assert.Equal(2, fine.Points.Where(p => p.Y > 0).DistinctBy(p => Math.Round(p.Z / p.Y, 9) + 0).Count());
        }
    }

    [Fact]
    public void A_size_counts_only_for_the_edges_that_may_be_divided()
    {
        Mesh fine = Slab(Samples.Quads(2), thickness: 1).Run("refine directions=x,y size=0.13");

        Assert.Equal(64, fine.Body().Length);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Periodic_sides_are_divided_alike(bool hanging)
    {
        Mesh fine = Slab(Samples.Quads(4)).PeriodicInX().Run($"refine directions=x,y where=x<0.2 hanging={hanging}");

        Assert.Empty(Testing.MeshValidity.Faults(fine));
        fine.AssertPeriodic(18);
    }

    [Theory]
    [InlineData("quads", 1)]
    [InlineData("quads", 2)]
    [InlineData("hexahedra", 1)]
    [InlineData("prisms", 1)]
    [InlineData("prisms", 2)]
    public void Layers_keep_their_count_and_heights(string shape, int order)
    {
        Mesh mesh = Layered(shape).Run($"order order={order}");
        int levels = mesh.Dimension == 2 ? 4 : 1;

        Mesh fine = mesh.Run($"refine along-walls=true levels={levels}");

        MeshAssert.SameDomain(mesh, fine);
        Assert.Equal(Floors[..4], fine.Levels(mesh.Dimension - 1, 0.05));
        Assert.Equal(4 + (3 << levels), fine.Levels(mesh.Dimension - 1).Length);
        Assert.Equal(1 + (6 << levels), fine.Levels(0).Length);
        MeshAssert.SameCells(mesh, fine.Run($"derefine levels={levels}"));
    }

    [Theory]
    [InlineData("quads")]
    [InlineData("hexahedra")]
    [InlineData("prisms")]
    public void Layers_keep_their_heights_under_local_refinement(string shape) => Rounds.ForSeeds(2, random =>
    {
        Mesh coarse = Layered(shape), mesh = coarse;
        for (int round = 0; round < 3; round++)
        {
            mesh = mesh.Stage("refine", ("along-walls", true), ("where", Rounds.RandomSpot(mesh, random, 12)));

            MeshAssert.SameDomain(coarse, mesh);
            Assert.Equal(Floors[..4], mesh.Levels(mesh.Dimension - 1, 0.048));
        }
    });

    [Fact]
    public void The_run_says_what_it_cannot_do()
    {
        Assert.Contains("heights are halved", Assert.Single(Layered("tetrahedra").Outcome("refine along-walls=true").Warnings));
        Assert.Contains("no boundary layers", Assert.Single(Samples.Quads(3).Outcome("refine along-walls=true").Warnings));
        Assert.Contains("one cell thick",
            Assert.Single(Samples.Quads(2).Run("extrude along=0,0,1 ends=empty").Outcome("refine").Warnings));
        Assert.Contains("nothing is refined", Assert.Single(Samples.Quads(3).Outcome("refine directions=z").Warnings));
    }
}

namespace MeshHub.Tests;

public class TopologyTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(18)]
    public void A_cube_of_tetrahedra_has_the_Euler_characteristic_of_a_ball(int n)
    {
        Mesh mesh = Samples.Tetrahedra(n).Shuffled(n);
        int[] solids = mesh.Cells.OfDimension(3);
        int boundary = solids.Sum(cell => mesh.Cells.Sides[cell].Count(SideTable.Boundary));
        int faces = ((4 * solids.Length) + boundary) / 2;

        Assert.Equal(12 * n * n, boundary);
        Assert.Equal(1, mesh.Points.Length - mesh.Cells.Edges.Count + faces - solids.Length);
    }

    [Fact]
    public void Faces_that_share_their_lowest_corner_and_its_two_neighbours_are_told_apart()
    {
        var cells = new CellListBuilder();
        foreach (int own in (int[])[3, 5])
            cells.AddPolyhedron([0, 1, own, 2, own + 1], [5, 4, 0, 1, 2, 3, 3, 0, 4, 1, 3, 1, 4, 2, 3, 2, 4, 3, 3, 3, 4, 0]);
        SideTable sides = cells.Build(7).Cells.Sides;
        Assert.Equal([SideTable.Boundary, SideTable.Boundary], [sides[0][0], sides[1][0]]);
    }

    [Fact]
    public void Hexahedra_have_edges_but_no_diagonals()
    {
        Mesh mesh = Samples.Hexahedra(3);

        Assert.Equal(3 * 3 * 4 * 4, mesh.Cells.Edges.Count);
        Assert.Equal((0, 1), mesh.Cells.Edges[mesh.Cells.Edges.Find(1, 0)]);
        Assert.Equal(-1, mesh.Cells.Edges.Find(0, 5));
        MeshAssert.Close(6, mesh.FreeBoundary());
        MeshAssert.Close(1, mesh.TotalMeasure());
    }

    [Fact]
    public void Every_edge_of_a_fan_is_found_however_many_meet_at_its_hub()
    {
        foreach (int rim in (int[])[3, 16, 17, 500])
        {
            var fan = new CellList(rim + 1, new CellBlock(CellShape.Triangle,
                [.. Enumerable.Range(1, rim).Reverse().SelectMany(point => new[] { point, (point % rim) + 1, 0 })]));

            Assert.Equal(2 * rim, fan.Edges.Count);
            Assert.Equal(Enumerable.Range(0, rim), Enumerable.Range(1, rim).Select(point => fan.Edges.Find(point, 0)));
            Assert.Equal((-1, -1), (fan.Edges.Find(0, 0), fan.Edges.Find(rim, rim)));
        }
    }

    [Fact]
    public void A_side_of_three_cells_is_non_manifold()
    {
        var cells = new CellList(5, new CellBlock(CellShape.Triangle, [0, 1, 2, 1, 0, 3, 0, 1, 4]));

        Assert.Equal([SideTable.NonManifold, SideTable.Boundary, SideTable.Boundary], cells.Sides[2].ToArray());
    }
}

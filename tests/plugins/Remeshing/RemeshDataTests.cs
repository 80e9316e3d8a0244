namespace MeshHub.Tests;

/// <summary>Data that follows remeshing by its meaning: values on cell nodes, seams, cracks, and what a file requires.</summary>
public class RemeshDataTests
{
    [Theory]
    [InlineData("triangles", "adapt size=0.07")]
    [InlineData("triangles", "adapt size=0.3")]
    [InlineData("quads", "adapt size=0.07")]
    [InlineData("quads", "derefine strategy=collapse")]
    [InlineData("tetrahedra", "adapt size=0.2")]
    public void A_field_on_cell_nodes_keeps_its_jump(string kind, string command)
    {
        Mesh mesh = kind == "quads" ? Samples.Quads(8, 5)
            : kind == "triangles" ? Samples.Triangles(8, 5) : Samples.Tetrahedra(4, 5);
        mesh = new(mesh.Points, new(mesh.Points.Length, mesh.Cells.Blocks[0]));
        static IEnumerable<double> Exact(Mesh on) => on.Body().SelectMany(cell =>
            on.Cells[cell].ToArray().Select(node => Samples.Linear(on.Points[node]) + (on.Center(cell).Y < 0.5 ? 0 : 10)));

        RunResult run = mesh.WithField(Field.Real("stress", FieldLocation.CellNode, [.. Exact(mesh)])).Outcome(command);

        Assert.Empty(run.Warnings);
        Assert.InRange(Exact(run.Mesh).Zip(run.Mesh.Values("stress"), (a, b) => Math.Abs(a - b)).Max(), 0, 1e-10);
    }

    [Theory]
    [InlineData(false, "adapt size=0.12")]
    [InlineData(false, "derefine strategy=collapse deviation=0.02")]
    [InlineData(true, "adapt size=0.12")]
    public void No_face_crosses_the_winding_seam_of_a_textured_tube(bool ofQuads, string command)
    {
        Mesh sheet = ofQuads ? Samples.Quads(24) : Samples.Triangles(24);
        sheet = new(sheet.Points, new(sheet.Points.Length, sheet.Cells.Blocks[0]));
        Mesh tube = sheet.WithField(Field.Real("u", FieldLocation.CellNode, [.. sheet.NodePositions().Select(p => p.X)]))
            .Mapped(p => Math.SinCos((Math.Tau * p.X) + (0.3 * Math.Sin(5 * p.Y))) is var (s, c) ? new(c, s, 4 * p.Y) : p)
            .Run("weld");

        Mesh result = tube.Run(command);

        Assert.NotEqual(tube.Cells.Count, result.Cells.Count);
        double[] u = result.Values("u");
        Assert.All(result.Body(), cell => Assert.InRange(
            u[result.Cells.NodeOffset(cell)..result.Cells.NodeOffset(cell + 1)] is var own ? own.Max() - own.Min() : 1, 0, 0.25));
    }

    [Fact]
    public void A_field_that_jumps_everywhere_is_sampled_with_a_warning()
    {
        Mesh mesh = Samples.Triangles(8);
        double[] values =
            [.. Enumerable.Range(0, mesh.Cells.Count).SelectMany(cell => mesh.Cells[cell].ToArray().Select(_ => 1.0 * cell))];

        RunResult run = mesh.WithField(Field.Real("stress", FieldLocation.CellNode, values)).Outcome("adapt size=0.3");

        Assert.InRange(run.Mesh.Cells.CountOf(2), 10, 45);
        Assert.Contains("the field 'stress' jumps across", Assert.Single(run.Warnings));
    }

    [Theory]
    [InlineData(false, "adapt size=0.03+0.2*y")]
    [InlineData(false, "derefine strategy=collapse levels=3")]
    [InlineData(true, "adapt size=0.03+0.1*y")]
    public void The_lips_of_a_crack_change_alike(bool ofQuads, string command)
    {
        Mesh whole = ofQuads ? Samples.Quads(8, 3) : Samples.Triangles(8, 3);
        CellBlock block = whole.Cells.Blocks[0];
        static bool IsOnCrack(Vec3 p) => p.Y == 0.5 && p.X is > 0.2 and < 0.8;
        int[] nodes = [.. block.Nodes.Select((node, i) =>
            IsOnCrack(whole.Points[node]) && whole.Center(i / block.Type.NodeCount).Y > 0.5 ? node + whole.Points.Length : node)];
        Mesh mesh = Meshes.Of(block.Type, [.. whole.Points, .. whole.Points], nodes);

        Mesh result = mesh.Run(command);

        Assert.True(MeshCheck.Of(result).IsValid);
        Assert.NotEqual(mesh.Cells.Count, result.Cells.Count);
        MeshAssert.Close(mesh.FreeBoundary(), result.FreeBoundary());
        Assert.Empty(result.Periodic);
    }

    [Theory]
    [InlineData("adapt size=0.12")]
    [InlineData("derefine strategy=collapse")]
    [InlineData("smooth")]
    public void What_a_Medit_file_requires_stays_and_is_written_again(string command)
    {
        using var scratch = new Scratch();
        Mesh mesh = Samples.Tetrahedra(4, seed: 6) with { Fields = default };
        int[] bottom = [.. mesh.Cells.OfDimension(2).Where(cell => mesh.Center(cell).Z == 0)];
        scratch.Write("in.mesh", mesh with
        {
            Groups = [new("RequiredTriangles", GroupKind.Cells, bottom), new("RequiredVertices", GroupKind.Points, [106, 107])],
        });

        scratch.Write("out.mesh", scratch.Read("in.mesh").Run(command));

        Mesh result = scratch.Read("out.mesh");
        Assert.NotEqual(mesh.Points.ToArray(), result.Points.ToArray());
        Assert.Equal(bottom.Select(mesh.Center), result.Group("RequiredTriangles").Members.Select(result.Center));
        Assert.Equal([mesh.Points[106], mesh.Points[107]],
            result.Group("RequiredVertices").Members.Select(p => result.Points[p]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Labels_on_the_boundary_stay_there_and_ids_stay_unique(int order)
    {
        Mesh mesh = Samples.Triangles(8, seed: 2).Stage("order", ("order", order));
        static long Reference(Vec3 p) => p.X is 0 or 1 || p.Y is 0 or 1 ? 3 : 0;
        mesh = mesh.WithField(Field.Labels("medit:ref", FieldLocation.Point, [.. mesh.Points.Select(Reference)]))
            .WithField(Field.Labels("GlobalNodeId", FieldLocation.Point, [.. mesh.Points.Select((_, i) => 100L + i)]))
            .WithField(Field.Labels("GlobalElementId", FieldLocation.Cell,
                [.. Enumerable.Range(7, mesh.Cells.Count).Select(i => (long)i)]));

        Mesh result = mesh.Run("adapt size=0.03+0.3*x");

        Assert.Equal(result.Points.Select(p => (double)Reference(new(Math.Round(p.X, 12), Math.Round(p.Y, 12), 0))),
            result.Values("medit:ref"));
        Assert.Distinct(result.Values("GlobalNodeId"));
        Assert.Distinct(result.Values("GlobalElementId"));
    }
}

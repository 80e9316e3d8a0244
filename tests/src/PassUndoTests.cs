namespace MeshHub.Tests;

/// <summary>The short way to undo a whole pass gives the very mesh of the general one.</summary>
public sealed class PassUndoTests
{
    [Theory]
    [InlineData("quads")]
    [InlineData("solids")]
    [InlineData("simplices")]
    public void It_agrees_with_merging_families(string kind) => Rounds.ForSeeds(2, random =>
    {
        Mesh mesh =
            kind == "simplices" ? Samples.Tetrahedra(2, random.Next()).WithSideGroup() : RefineMixedTests.Make(kind, random);
        mesh = mesh.Stage("refine", ("where", Rounds.RandomSpot(mesh, random, 3)));
        mesh = mesh.Stage("refine", ("where", Rounds.RandomSpot(mesh, random, 3)), ("strategy", "red-green"));
        mesh = mesh.Stage("refine");
        int taken = 0;
        while (mesh.History?.Ancestry.LastPass > 0)
        {
            Mesh general = Transfer.Apply(mesh, Subdivision.Undo(mesh, accepts: (_, _) => true));
            if (PassUndo.Try(mesh) is { } edit && Transfer.Apply(mesh, edit) is var quick)
            {
                taken++;
                Assert.Equal(general.Points, quick.Points);
                Assert.Equal(general.Cells.Blocks.SelectMany(b => b.Nodes), quick.Cells.Blocks.SelectMany(b => b.Nodes));
                Assert.Equal(general.CellNumbers, quick.CellNumbers);
                Assert.Equal(general.Groups.SelectMany(g => g.Members.Concat(g.Sides)),
                    quick.Groups.SelectMany(g => g.Members.Concat(g.Sides)));
                Assert.Equal(general.History?.Levels(), quick.History?.Levels());
                general = quick;
            }
            Assert.NotSame(mesh, general);
            mesh = general;
        }
        Assert.NotEqual(0, taken);
    });
}

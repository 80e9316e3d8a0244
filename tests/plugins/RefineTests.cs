namespace MeshHub.Tests;

/// <summary>The properties that every nested strategy has, on random selections.</summary>
public class RefineTests
{
    private static readonly string[] Nested = ["red-green", "longest-edge", "four-triangle", "edge-template", "edge-bisection"];

    public static TheoryData<int, string> Cases()
    {
        TheoryData<int, string> cases = [];
        foreach (string strategy in Nested.Append("mixed"))
        {
            cases.Add(2, strategy);
            cases.Add(3, strategy);
        }
        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Ten_rounds_keep_the_domain_and_can_be_undone(int dimension, string strategy) => Rounds.ForSeeds(3, random =>
    {
        List<Mesh> meshes = [Start(dimension, random)];
        for (int round = 0; round < 10; round++)
        {
            meshes.Add(Refine(meshes[^1], strategy, Rounds.RandomSpot(meshes[^1], random), random));
            Assert.True(meshes[^1].Points.Length > meshes[^2].Points.Length);
            MeshAssert.SameDomain(meshes[0], meshes[^1]);
        }

        Mesh mesh = meshes[^1];
        for (int round = 9; round >= 0; round--)
        {
            mesh = mesh.Stage("derefine");
            MeshAssert.SameCells(meshes[round], mesh);
            MeshAssert.SameDomain(meshes[0], mesh);
        }
        Rounds.AssertIdentical(meshes[0], mesh);
    });

    [Theory]
    [MemberData(nameof(Cases))]
    public void Refining_and_undoing_at_random_keeps_the_domain(int dimension, string strategy) => Rounds.ForSeeds(2, random =>
    {
        Mesh start = Start(dimension, random), mesh = start.Stage("refine");
        for (int round = 0; round < 10; round++)
        {
            mesh = Refine(mesh, strategy, Rounds.RandomSpot(mesh, random, 6), random);
            MeshAssert.SameDomain(start, mesh);
            mesh = mesh.Stage("derefine", ("strategy", "undo"), ("where", Rounds.RandomSpot(mesh, random, mesh.Cells.Count / 2)));
            MeshAssert.SameDomain(start, mesh);
        }
        Rounds.AssertIdentical(start, mesh.Stage("derefine", ("strategy", "undo"), ("levels", 11)));
    });

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_shuffled_input_gives_the_same_cells(int dimension, string strategy)
    {
        Mesh mesh = Samples.Simplices(dimension, 2), shuffled = mesh.Shuffled(5);
        foreach ((int round, string where) in ((string[])["x < 0.3", "x + y < 0.45", "y < 0.11 and x > 0.4"]).Index())
            (mesh, shuffled) = (Refine(mesh, strategy, where, new(round)), Refine(shuffled, strategy, where, new(round)));

        MeshAssert.SameCells(mesh, shuffled);
    }

    private static Mesh Refine(Mesh mesh, string strategy, string where, Random random) => strategy switch
    {
        "mixed" => Refine(mesh, Nested[random.Next(Nested.Length)], where, random),
        "edge-bisection" => mesh.Stage("refine", ("template", "bisection"), ("where", where)),
        _ => mesh.Stage("refine", ("strategy", strategy), ("where", where)),
    };

    private static Mesh Start(int dimension, Random random) =>
        Samples.Simplices(dimension, dimension == 2 ? 4 : 2, random.Next(2) * random.Next()).WithSideGroup();
}

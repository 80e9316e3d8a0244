namespace MeshHub.Plugins.Everyday;

/// <summary>The options of <c>separate</c>.</summary>
public sealed record SeparateOptions
{
    [Option("Open the mesh along this group of faces, edges or sides, or part this group of cells from the others. The option " +
        "may be repeated.")]
    public required string[] Group { get; init; }

    [Option("Put a cohesive element of zero thickness between each pair of opened faces.")]
    public bool Cohesive { get; init; }
}

/// <summary>
/// Opens a mesh along some groups by doubling their nodes. Cells keep their numbers and positions. A group of faces stays on one
/// side of its crack, and a new group that ends in "_shadow" marks the other.
/// </summary>
[Stage("separate", "Double the nodes along a group to open a crack or a baffle, which cohesive elements can fill.",
    Example = "meshhub group box.msh halves.msh --name left --where \"x < 0.5\"\n" +
        "meshhub separate halves.msh cracked.msh --group left")]
public sealed class SeparateStage(SeparateOptions options) : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        Admit(mesh);
        string[] names = [.. options.Group.Distinct()];
        CrackFace[] all = Crack.Of(mesh, names, context);
        var doubling = new Doubling(mesh, all);
        CrackFace[] faces = Array.FindAll(all, doubling.Opens);
        if (faces.Length == 0)
            throw new MeshHubException(
                "separate: every node of the crack is on its front, which stays joined; refine there first");
        if (all.Length - faces.Length is > 0 and var closed)
            context.Warn(
                $"{closed:N0} sides stay closed, since all their nodes are on the front of the crack; refine there first");

        var opening = new Opening(mesh, doubling, faces, options.Cohesive);
        Mesh result = opening.Numbered(context.Apply(mesh with { Periodic = default }, opening.Edit));
        if (mesh.Classification is { } on && doubling.Doubled.Any(point => on.PointEntities[point] < 0))
            result = Reclassification.AsPartial(result);
        int unlike = 0;
        List<PeriodicLink> links = [];
        foreach (PeriodicLink link in mesh.Periodic)
            links.Add(doubling.Follow(link, ref unlike));
        if (unlike > 0)
            context.Lose($"the crack opens only one node of {unlike:N0} periodic pairs, so its shadow is not periodic there");
        ReviewModel(mesh, doubling, context);
        context.Note("new nodes", result.Points.Length - mesh.Points.Length);
        return opening.Named(result with { Periodic = links.ToArray() }, names, context);
    }

    private void Admit(Mesh mesh)
    {
        QuadraticNodes.Require(mesh, "separate");
        string? cause = !options.Cohesive ? null
            : mesh.Lineage is not null ? "the model of --model has no section for them; leave it out to get the bare mesh"
            : mesh.Cells.Blocks.Any(block => block.Type.Order > 1) ? "they are linear; put 'order --order 1' before this stage"
            : mesh.Dimension < 3 && mesh.PlaneNormal() == default ? "they lie between solids, or between faces in one plane"
            : null;
        if (cause is not null)
            throw new MeshHubException($"separate: there can be no cohesive elements here, since {cause}");
    }

    // Sets and surfaces follow by themselves. What a deck says of a node by its number has only one node to go to.
    private static void ReviewModel(Mesh mesh, Doubling doubling, IStageContext context)
    {
        if (mesh.Lineage is not { } lineage)
            return;
        int[] named = [.. lineage.Model.Anchors.Concat(lineage.Model.NamedPoints).Select(point => lineage.Heirs[point])
            .Intersect(doubling.Doubled)];
        if (named.Length > 0)
        {
            context.Lose($"{named.Length:N0} doubled nodes have loads, supports or constraints of their own, such as node "
                + $"{mesh.PointNumber(named[0])}; those reach the shadow only where they cover a face or an edge beside it");
        }
    }
}

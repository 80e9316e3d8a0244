namespace MeshHub.Plugins.Everyday;

/// <summary>The options of <c>merge</c>.</summary>
public sealed record MergeOptions
{
    [Option("Add the mesh in this file, which may have any format. The option may be repeated.")]
    public required FileInfo[] With { get; init; }

    [Option("Weld points that are at most this far apart. The default is a millionth of the size of all the meshes together.",
        Min = 0)]
    public double? Tolerance { get; init; }

    [Option("Weld nothing, so that bodies in contact keep their own nodes.")]
    public bool Apart { get; init; }

    [Option("Join groups that have the same name, instead of renaming the later ones.")]
    public bool JoinGroups { get; init; }
}

/// <summary>
/// Joins other meshes to the given one, and welds them where they match. Points of one and the same mesh are never welded, so
/// its cracks stay open. The first mesh keeps all its names, numbers and positions.
/// </summary>
[Stage("merge", "Join other meshes to this one. They are welded where they meet, and their groups and numbers are kept apart.",
    Example = "meshhub transform box.msh right.msh --move 1,0,0\n" +
        "meshhub merge box.msh both.msh --with right.msh")]
public sealed class MergeStage(MergeOptions options) : IStage
{
    // Other programs write six or seven digits, or single precision.
    private const double Rounding = 1e-6;

    private readonly MergeOptions options = options is { Apart: true, Tolerance: not null }
        ? throw new UsageException("merge: --apart welds nothing, so it takes no --tolerance") : options;

    public Mesh Run(Mesh mesh, IStageContext context)
    {
        if (mesh.Lineage is not null)
        {
            throw new MeshHubException("merge: the model of --model has no sections, supports or loads for the added "
                + "cells; leave out --model to merge the bare meshes");
        }
        string[] names = ["the first mesh", .. options.With.Select(file => file.ToString())];
        Mesh[] parts = [mesh, .. names[1..].Select(context.ReadMesh)];
        context.RequireRoom(parts.Sum(part => (long)part.Cells.Count));
        foreach (string name in names.Where((_, p) => ScaledUnits.Differ(mesh, parts[p])))
            context.Warn($"{name} states other units than the first mesh, but is joined as it is; see 'transform --scale'");
        FaceOneWay(parts, names, context);
        new Namesakes(parts, names, context).KeepApart(options.JoinGroups);

        var joint = new Joint(parts);
        double tolerance = options.Tolerance
            ?? (Rounding * Box.Of(joint.Whole.Points).Diagonal) + NearPoints.DefaultTolerance(joint.Whole.Points);
        int[] leaders = options.Apart ? Arrays.Sequence(joint.Whole.Points.Length) : joint.Leaders(tolerance, context);

        // What is wrong with a joint shows once all that matches is welded. There it is then left open.
        MeshEdit trial = joint.Welding(leaders);
        var contact = new Contact(joint, trial, tolerance);
        contact.Report(names, options.Apart, context);
        contact.Release(leaders);
        Mesh merged = joint.Weld(leaders, context);
        if (mesh.Classification is not { } earlier)
            return merged;
        if (Reclassification.Of(merged, earlier) is { } classified)
            return classified;
        context.Warn("the geometry does not describe the added meshes, so later stages do not snap to it");
        return merged;
    }

    // In one plane, faces that run the other way would count as inverted.
    private static void FaceOneWay(Mesh[] parts, string[] names, IStageContext context)
    {
        int first = Array.FindIndex(parts, part => part.Dimension > 1);
        Vec3 up = first < 0 || parts.Any(part => part.Dimension == 3) ? default : parts[first].PlaneNormal();
        for (int p = first + 1; p < parts.Length && up != default; p++)
        {
            Mesh part = parts[p];
            if (part.PlaneNormal().Dot(up) > -1 + 1e-9 || Math.Abs((part.Center(0) - parts[first].Center(0)).Dot(up))
                > Rounding * Box.Of(part.Points).Diagonal)
                continue;
            context.Warn($"the faces of {names[p]} ran the other way round, and are turned over");
            parts[p] = Transfer.Apply(part, CellFlip.Of(part, TransformStage.Handed(part)));
        }
    }
}

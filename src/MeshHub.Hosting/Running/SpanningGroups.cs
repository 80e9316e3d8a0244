namespace MeshHub.Hosting;

/// <summary>
/// Warns when a group of points takes in new points along one of its <see cref="NodeCover.Spans"/>, since a deck that includes
/// the mesh may hold the group. A solver's model knows its supports, and speaks for itself.
/// </summary>
internal static class SpanningGroups
{
    /// <summary>On a distributed mesh all ranks call this together.</summary>
    public static void Warn(Mesh before, Mesh after, IStageContext context)
    {
        if (before.Lineage is not null || before.Groups.Length != after.Groups.Length)
            return;
        for (int g = 0; g < before.Groups.Length; g++)
        {
            (Group old, Group now) = (before.Groups[g], after.Groups[g]);
            if (old.Kind == GroupKind.Points && now.Kind == old.Kind && now.Label == old.Label &&
                context.Total(CountOwn(after, now) - CountOwn(before, old)) > 0 && SpansOf(before, g) is [_, ..] spans)
                Warn(spans, after, now, context);
        }
    }

    private static int CountOwn(Mesh mesh, Group group) =>
        mesh.Piece is { } piece ? group.Members.Count(piece.Owns) : group.Members.Length;

    private static NumberedEdge[] SpansOf(Mesh mesh, int group) => mesh.Piece is not null
        ? PieceSpans.Of(mesh, group)
        : Array.ConvertAll(NodeCover.Spans(mesh, mesh.Groups[group].Members), edge => NumberedEdge.Of(mesh, edge));

    private static void Warn(NumberedEdge[] spans, Mesh after, Group group, IStageContext context)
    {
        Vec3[] members = Arrays.Gather(after.Points, group.Members);
        var tree = new BoxTree(members.Length, i => new(members[i], members[i]));
        foreach ((long a, long b, Vec3 from, Vec3 to) in spans)
        {
            double Distance(int i, Vec3 at) => LiesBetween(members[i], from, to) ? 0 : double.PositiveInfinity;
            if (context.Total(tree.Nearest((from + to) / 2, Distance, (to - from).Length / 2) < 0 ? 0 : 1) == 0)
                continue;
            context.Warn($"the group '{group.Label}' takes in the new nodes between nodes {a} and {b}, where the mesh was one " +
                "element across; if it stands only for the two ends, make a group of each");
            return;
        }
    }

    // Snapping may have moved the point off the edge.
    private static bool LiesBetween(Vec3 point, Vec3 a, Vec3 b) =>
        (point - a).Dot(b - a) / (b - a).LengthSquared is > 0.1 and < 0.9 and var share &&
        (point - a - (share * (b - a))).Length < 0.25 * (b - a).Length;
}

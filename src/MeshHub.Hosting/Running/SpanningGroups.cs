namespace MeshHub.Hosting;

/// <summary>
/// Warns when a group of points takes in new points along one of its <see cref="NodeCover.Spans"/>, since a deck that includes
/// the mesh may hold the group. A solver's model knows its supports, and speaks for itself.
/// </summary>
internal static class SpanningGroups
{
    // A piece of a distributed mesh ends where the body does not, so its depth tells nothing.
    public static void Warn(Mesh before, Mesh after, IStageContext context)
    {
        if (before.Lineage is not null || before.Piece is not null || before.Groups.Length != after.Groups.Length)
            return;
        for (int g = 0; g < before.Groups.Length; g++)
        {
            (Group old, Group now) = (before.Groups[g], after.Groups[g]);
            if (old.Kind == GroupKind.Points && now.Kind == old.Kind && now.Label == old.Label &&
                now.Members.Length > old.Members.Length)
                Warn(before, old, after, now, context);
        }
    }

    private static void Warn(Mesh before, Group old, Mesh after, Group now, IStageContext context)
    {
        if (NodeCover.Spans(before, old.Members) is not [_, ..] spans)
            return;
        Vec3[] members = Arrays.Gather(after.Points, now.Members);
        var tree = new BoxTree(members.Length, i => new(members[i], members[i]));
        foreach ((int a, int b) in spans)
        {
            (Vec3 from, Vec3 to) = (before.Points[a], before.Points[b]);
            double Distance(int i, Vec3 at) => LiesBetween(members[i], from, to) ? 0 : double.PositiveInfinity;
            if (tree.Nearest((from + to) / 2, Distance, (to - from).Length / 2) < 0)
                continue;
            context.Warn($"the group '{old.Label}' takes in the new nodes between nodes {before.PointNumber(a)} and " +
                $"{before.PointNumber(b)}, where the mesh was one element across; if it stands only for the two ends, make a " +
                "group of each");
            return;
        }
    }

    // Snapping may have moved the point off the edge.
    private static bool LiesBetween(Vec3 point, Vec3 a, Vec3 b) =>
        (point - a).Dot(b - a) / (b - a).LengthSquared is > 0.1 and < 0.9 and var share &&
        (point - a - (share * (b - a))).Length < 0.25 * (b - a).Length;
}

namespace MeshHub.Plugins.Everyday;

/// <summary>One side between two cells that is to be opened.</summary>
/// <param name="Name">The place of its group among those that were named.</param>
/// <param name="Own">The cell and side that keep their nodes.</param>
/// <param name="Shadow">The cell and side that get new ones.</param>
internal readonly record struct CrackFace(int Name, (int Cell, int Side) Own, (int Cell, int Side) Shadow);

/// <summary>
/// Finds the sides that some groups stand for, each once, and with the shadow on the same side all over a group.
/// </summary>
internal static class Crack
{
    // The cosine of about 25 degrees.
    private const double Straight = 0.9;

    public static CrackFace[] Of(Mesh mesh, string[] names, IStageContext context)
    {
        List<CrackFace> faces = [];
        HashSet<(int, int)> taken = [];
        foreach ((int index, string name) in names.Index())
        {
            IReadOnlyList<Group> groups = mesh.GroupsNamed(name);
            (int Cell, int Side)[] border = [.. groups.SelectMany(group => Border(mesh, group))];
            (int Cell, int Side)[] sides = [.. groups.SelectMany(group => Marked(mesh, group)), .. border];
            (int Cell, int Side)[] inner = Array.FindAll(sides, side => mesh.Cells.Sides[side.Cell][side.Side] >= 0);
            if (inner.Length == 0)
                throw new MeshHubException(
                    $"separate: '{name}' has no sides that lie between two cells, so there is nothing to open");
            if (inner.Length < sides.Length && groups.All(group => group.Kind != GroupKind.Points))
                context.Warn(
                    $"{sides.Length - inner.Length:N0} sides of '{name}' do not lie between two cells, and stay as they are");

            CrackFace[] own = [.. inner.Select(side => new CrackFace(index, side, Opposite(mesh, side)))
                .Where(face => taken.Add(face.Own) & taken.Add(face.Shadow))];
            faces.AddRange(border.Length > 0 ? own : OnOneSide(mesh, own));
        }
        return [.. faces];
    }

    /// <summary>Whether a group holds cells of the highest dimension, and so stands for its border with the others.</summary>
    public static bool IsBody(Mesh mesh, Group group) =>
        group.Kind == GroupKind.Cells && group.Members.Any(cell => mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension);

    // A set of points does not cover an inner side whose corners are all on the boundary, lest a skin cover some. Where a crack
    // reaches an edge of the body or crosses a thin wall, such sides continue it, and are taken as long as they run on straight.
    private static IEnumerable<(int Cell, int Side)> Marked(Mesh mesh, Group group)
    {
        if (group.Kind != GroupKind.Points)
            return GroupSides.Of(mesh, group);
        bool IsInner((int Cell, int Side) side) => mesh.Cells.Sides[side.Cell][side.Side] >= 0;
        int[] Corners((int Cell, int Side) side) => mesh.Cells.Side(side.Cell, side.Side, stackalloc int[4]).ToArray();
        List<(int Cell, int Side)> sides = [.. GroupSides.Covered(mesh, group).Where(IsInner)];
        HashSet<(int Cell, int Side)> doubtful = [.. GroupSides.Among(mesh, group.Members).Where(IsInner).Except(sides)
            .Where(side => Corners(side).All(corner => mesh.Cells.IsOnBoundary(corner)))];
        if (sides.Count == 0)
            return doubtful.Order();
        ILookup<int, (int Cell, int Side)> doubtfulAt = doubtful.Order()
            .SelectMany(Corners, (side, corner) => (side, corner)).ToLookup(pair => pair.corner, pair => pair.side);
        for (int i = 0; i < sides.Count && doubtful.Count > 0; i++)
        {
            (int[] corners, Vec3 normal) = (Corners(sides[i]), GroupSides.Outwards(mesh, sides[i]).Normalized());
            sides.AddRange([.. corners.SelectMany(corner => doubtfulAt[corner])
                .Where(side => Corners(side).Intersect(corners).Count() == mesh.Dimension - 1
                    && GroupSides.Outwards(mesh, side).Normalized().Dot(normal) > Straight && doubtful.Remove(side))]);
        }
        return sides;
    }

    private static IEnumerable<(int Cell, int Side)> Border(Mesh mesh, Group group) => !IsBody(mesh, group) ? []
        : group.Members.Where(cell => mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension)
            .SelectMany(cell => mesh.Cells.Sides[cell].ToArray().Index()
                .Where(side => side.Item >= 0 && group.Members.Span.BinarySearch(side.Item) < 0)
                .Select(side => (cell, side.Index)));

    private static (int Cell, int Side) Opposite(Mesh mesh, (int Cell, int Side) side)
    {
        int other = mesh.Cells.Sides[side.Cell][side.Side];
        return (other, mesh.Cells.FindSide(other, mesh.Cells.Side(side.Cell, side.Side, stackalloc int[4])));
    }

    // A mesher's faces point any way, so each sheet takes the direction that most of its faces have.
    private static CrackFace[] OnOneSide(Mesh mesh, CrackFace[] faces)
    {
        var builder = new CellListBuilder();
        Array.ForEach(faces, face => builder.AddSide(mesh.Cells, face.Own.Cell, face.Own.Side));
        (CellList cells, int[] added) = builder.Build(mesh.Points.Length);
        (int[] sheets, bool[] turned) = FaceOrientation.Spread(cells, mesh.Dimension - 1);
        int[] votes = new int[faces.Length];
        for (int i = 0; i < faces.Length; i++)
            votes[sheets[i]] += turned[i] ? -1 : 1;
        for (int i = 0; i < faces.Length; i++)
        {
            if (turned[i] != votes[sheets[i]] < 0 && faces[added[i]] is var face)
                faces[added[i]] = face with { Own = face.Shadow, Shadow = face.Own };
        }
        return faces;
    }
}

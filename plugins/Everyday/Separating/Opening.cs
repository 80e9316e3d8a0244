namespace MeshHub.Plugins.Everyday;

/// <summary>
/// The edit that opens a crack, with the cells that mark its shadow and any cohesive ones, and the groups of those.
/// </summary>
internal sealed class Opening
{
    private readonly Mesh mesh;
    private readonly CrackFace[] faces;
    private readonly int[] added, cellOf;

    // The added cells, each with its face. They are counted as added, after the old cells.
    private readonly List<(int Cell, CrackFace Face)> shadows = [], cohesive = [];

    public Opening(Mesh mesh, Doubling doubling, CrackFace[] faces, bool withCohesive)
    {
        (this.mesh, this.faces) = (mesh, faces);
        var cells = new CellListBuilder();
        List<int> parents = [.. Arrays.Sequence(mesh.Cells.Count)];
        parents.ForEach(cell => cells.AddLike(doubling.Cells, cell, doubling.Cells[cell]));
        Span<int> buffer = stackalloc int[16];
        foreach (CrackFace face in faces)
        {
            // In a deck a cell on the crack is an element, and a second one would double its stiffness.
            ReadOnlySpan<int> corners = mesh.Cells.Side(face.Own.Cell, face.Own.Side, buffer);
            if (mesh.UsedNumbers is null && mesh.Cells.FindCell(mesh.Dimension - 1, corners) is >= 0 and var marker)
            {
                shadows.Add((cells.Count, face));
                cells.AddSide(doubling.Cells, face.Shadow.Cell, face.Shadow.Side);
                parents.Add(marker);
            }
            if (!withCohesive)
                continue;
            cohesive.Add((AddCohesive(cells, doubling, face, corners.ToArray()), face));
            parents.Add(-1);
        }
        (CellList all, added) = cells.Build(doubling.Origins.Length);
        cellOf = Arrays.Invert(added, added.Length);

        // A copy is its old point once more. It is also a blend of that, which is how a solver's model knows new nodes.
        int[] copies = Arrays.Sequence(doubling.Origins.Length - mesh.Points.Length, mesh.Points.Length);
        Edit = new(Arrays.Gather(mesh.Points, doubling.Origins), all)
        {
            KeptPoints = doubling.Origins,
            PointParents = new(copies, IndexLists.OfEqualLength(doubling.Origins[mesh.Points.Length..], 1)),
            CellParents = Arrays.Gather<int>(parents.ToArray(), added),
        };
    }

    public MeshEdit Edit { get; }

    /// <summary>The edited mesh with the old number on every old cell, and the added cells in entities of their own.</summary>
    public Mesh Numbered(Mesh result)
    {
        int count = mesh.Cells.Count;
        long highest = Enumerable.Range(0, count).Select(mesh.CellNumber).Append(mesh.UsedNumbers?.Cells ?? 0).Max();
        long[] numbers = Array.ConvertAll(added, i => i < count ? mesh.CellNumber(i) : highest + 1 + i - count);
        int[] entities = result.CellEntities.ToArray();
        (int lower, int top) = (NewGroups.HighestEntity(mesh, mesh.Dimension - 1), NewGroups.HighestEntity(mesh, mesh.Dimension));
        if (entities.Length > 0)
        {
            shadows.ForEach(shadow => entities[cellOf[shadow.Cell]] += lower);
            cohesive.ForEach(layer => entities[cellOf[layer.Cell]] = top + 1 + layer.Face.Name);
        }
        return result with { CellNumbers = MeshBuilder.RunsFromOne(numbers) ? null : numbers, CellEntities = entities };
    }

    /// <summary>The edited mesh with a group on each face of each crack, and those of the cohesive cells.</summary>
    public Mesh Named(Mesh result, string[] names, IStageContext context)
    {
        for (int n = 0; n < names.Length; n++)
        {
            Group[] named = [.. mesh.GroupsNamed(names[n])];
            CrackFace[] own = Array.FindAll(faces, face => face.Name == n);
            int[] markers = CellsOf(shadows, n);
            Group? marking = Array.Find(named, group => group.Kind != GroupKind.Points && !Crack.IsBody(mesh, group));
            result = result with
            {
                Groups = [.. result.Groups.Select((group, g) => g < mesh.Groups.Length && named.Contains(mesh.Groups[g])
                    ? OnOwnFace(group, own, markers) : group)],
            };
            string NameOf(string suffix) => NewGroups.FreeName($"{named[0].Label}_{suffix}", result, context);
            Group OfSides(string suffix, Func<CrackFace, (int Cell, int Side)> side) =>
                NewGroups.OfSides(NameOf(suffix), result, own.Select(side).Select(at => (cellOf[at.Cell], at.Side)));
            Group shadow = markers.Length == own.Length
                ? new(NameOf("shadow"), GroupKind.Cells, markers) { Dimension = mesh.Dimension - 1 }
                : OfSides("shadow", face => face.Shadow);
            List<Group> groups = marking is null ? [OfSides("face", face => face.Own), shadow]
                : [shadow with { Role = marking.Role.Contains(':') ? AsBoundary(marking.Role) : "" }];
            if (cohesive.Count > 0)
                groups.Add(new(NameOf("cohesive"), GroupKind.Cells, CellsOf(cohesive, n)) { Dimension = mesh.Dimension });
            result = result with { Groups = [.. result.Groups, .. groups] };
        }

        result = Joined(result, CellRoles.Layer, CellRoles.Layer, cohesive.Select(layer => cellOf[layer.Cell]));
        bool isAxisymmetric = mesh.Groups.Any(group => group is { Role: NewGroups.ElementType, Name: ['C', 'A', 'X', ..] });
        foreach (var kind in cohesive.Select(layer => cellOf[layer.Cell]).GroupBy(cell => Edit.Cells[cell].Length))
        {
            string type = mesh.Dimension == 3 ? $"COH3D{kind.Key}" : isAxisymmetric ? "COHAX4" : "COH2D4";
            result = Joined(result, type, NewGroups.ElementType, kind);
        }
        return result;
    }

    // A flow solver's type for faces between cells is none for a boundary.
    private static string AsBoundary(string role) => role is "openfoam:faceZone" or "fluent:interior" ? "" : role;

    private static Mesh Joined(Mesh result, string name, string role, IEnumerable<int> cells)
    {
        Group? old = result.Groups.FirstOrDefault(group => group.Name == name && group.Role == role);
        int[] members = [.. cells.Concat(old?.Members ?? default).Order()];
        return members.Length == 0 ? result : result with
        {
            Groups = old is null ? [.. result.Groups, new(name, GroupKind.Cells, members) { Role = role }]
                : [.. result.Groups.Select(group => ReferenceEquals(group, old) ? old with { Members = members } : group)],
        };
    }

    private int[] CellsOf(List<(int Cell, CrackFace Face)> cells, int name) =>
        [.. cells.Where(entry => entry.Face.Name == name).Select(entry => cellOf[entry.Cell]).Order()];

    // The surfaces of a model stay as its deck has them.
    private Group OnOwnFace(Group group, CrackFace[] own, int[] markers)
    {
        group = group with { Role = AsBoundary(group.Role) };
        if (group.Kind == GroupKind.Cells)
            return group with { Members = group.Members.Except(markers).ToArray() };
        if (group.Kind == GroupKind.Points || mesh.Lineage is not null)
            return group;
        Dictionary<(int, int), (int, int)> ownOf = own.ToDictionary(
            face => (cellOf[face.Shadow.Cell], face.Shadow.Side), face => (cellOf[face.Own.Cell], face.Own.Side));
        Group moved = NewGroups.OfSides("", mesh,
            group.Members.Zip(group.Sides).Select(side => ownOf.GetValueOrDefault(side, side)).Distinct());
        return group with { Members = moved.Members, Sides = moved.Sides };
    }

    // The bottom is the face that keeps its nodes, anticlockwise seen from the top. In a plane the top runs back along it.
    private int AddCohesive(CellListBuilder cells, Doubling doubling, CrackFace face, int[] corners)
    {
        corners = [.. corners.Distinct()];
        int[] bottom = Array.ConvertAll(corners, node => doubling.NodeIn(face.Own.Cell, node));
        int[] top = Array.ConvertAll(corners, node => doubling.NodeIn(face.Shadow.Cell, node));
        return corners.Length switch
        {
            2 => cells.Add(CellShape.Quad, bottom[1], bottom[0], top[0], top[1]),
            3 or 4 => cells.Add(corners.Length == 3 ? CellShape.Wedge : CellShape.Hexahedron, [.. bottom, .. top]),
            _ => throw new MeshHubException(
                $"separate: no cohesive element fits the face of {corners.Length} corners at {mesh.Center(corners)}"),
        };
    }
}

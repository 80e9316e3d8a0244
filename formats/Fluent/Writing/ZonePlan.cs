namespace MeshHub.Formats.Fluent;

/// <summary>A zone to write.</summary>
/// <param name="group">The group that it stands for, if any.</param>
/// <param name="type">Its type.</param>
/// <param name="members">Its cells, or the halves of its faces that their first cells are to have.</param>
/// <param name="name">The name that it asks for.</param>
internal sealed class Zone(Group? group, string type, int[] members, string name)
{
    public Group? Group => group;

    public int[] Members => members;

    public string Type { get; set; } = type;

    public string Name { get; set; } = name;

    public int Id { get; set; }
}

/// <summary>
/// Decides the zones. Every cell and every face is in exactly one, and a zone of faces is either all inside or all boundary.
/// A surface that does not lie in a plane z = constant has faces only, as Fluent Meshing keeps one.
/// </summary>
internal sealed class ZonePlan
{
    /// <summary>Our note on the zone of the inner faces that are in no group.</summary>
    public const string Ungrouped = "ungrouped";

    // Fluent keeps arrays by the numbers of zones.
    private const int HighestId = 100_000;
    private readonly OutputFile file;
    private readonly BoundaryTypes types;

    public ZonePlan(Mesh mesh, string[] choices, OutputFile file)
    {
        (this.file, types) = (file, new(choices, mesh));
        if (mesh.Dimension < 2)
            throw new MeshHubException($"{file.Name}: Fluent needs solids or faces, and this mesh has neither");
        Box box = mesh.Dimension == 2 ? Box.Of(mesh.Points) : default;
        if (mesh.Dimension == 2 && box.Max.Z - box.Min.Z > NearPoints.DefaultTolerance(mesh.Points))
        {
            (Faces, List<FaceSet> sets) = Surface.Of(mesh, file);
            PlanFaces(sets, 0);
        }
        else
        {
            if (box.Min.Z != 0 || box.Max.Z != 0)
                file.Lose($"fluent holds no z in two dimensions: moved the mesh from z = {box.Center.Z:G6} to 0");
            Listed = new(mesh, new(0, 0, 1), file, types);
            Faces = Listed.Faces;
            PlanCells(Listed);
            PlanFaces(Listed.Sets, Listed.InnerCount);
            Pairs = ZonePairs.Of(FaceZones, Faces, Listed.Mesh, file);
        }
        NameAndNumber();
    }

    /// <summary>The cells; null for a surface.</summary>
    public FacesFromCells? Listed { get; }

    public FaceMesh Faces { get; }

    public List<Zone> CellZones { get; } = [];

    public List<Zone> FaceZones { get; } = [];

    /// <summary>The zones whose faces are paired in their order.</summary>
    public List<(Zone Zone, Zone Shadow)> Pairs { get; } = [];

    /// <summary>The number of the zone of all nodes.</summary>
    public int NodeZone { get; private set; }

    private void PlanCells(FacesFromCells listed)
    {
        bool[] free = Arrays.Filled(Faces.CellCount, true);
        foreach (Group group in listed.Mesh.Groups)
        {
            if (listed.CellsOf(group) is not { } cells)
                continue;
            string type = types.Of(group) is BoundaryTypes.Solid or "dead" ? types.Of(group)! : BoundaryTypes.Fluid;
            if (cells.Length == 0)
                file.Lose($"fluent holds no empty zones: dropped '{group.Label}'");
            else
                CellZones.Add(new(group, type, cells, group.Label));
            foreach (int cell in cells)
                free[cell] = false;
        }
        if (Arrays.IndicesOf(free) is { Length: > 0 } rest)
            CellZones.Add(new(null, BoundaryTypes.Fluid, rest, "fluid"));
        CellZones.Sort((a, b) => a.Members[0].CompareTo(b.Members[0]));
        if (listed.KeepsNumbers && CellZones.Exists(zone => zone.Members[^1] - zone.Members[0] >= zone.Members.Length))
            file.Lose("fluent numbers the cells zone by zone: dropped the element numbers");
    }

    private void PlanFaces(List<FaceSet> sets, int innerCount)
    {
        (int[] Inner, int[] Outer) Split(int[] halves)
        {
            int found = halves.AsSpan().BinarySearch(2 * innerCount), cut = found < 0 ? ~found : found;
            return (halves[..cut], halves[cut..]);
        }

        // A face zone of OpenFOAM lies over its patches, and must not take their faces.
        string overlay = ZoneTypes.Role(ZoneTypes.OpenFoam, ZoneTypes.FaceZone);
        (int[][] kept, int[] rest) = FacesFromCells.Share(sets, 0, Faces.Count, group => group.Role == overlay);
        (int[] bulk, int[] bare) = Split(rest);
        Add(null, BoundaryTypes.Interior, bulk, "interior");
        List<string> trimmed = [], retyped = [];
        for (int s = 0; s < sets.Count; s++)
        {
            (Group group, int[] halves) = sets[s];
            (int[] inner, int[] outer) = Split(kept[s]);
            string? type = types.Of(group) is BoundaryTypes.Fluid or BoundaryTypes.Solid ? null : types.Of(group);
            bool fitsOutside = type is not null && (!types.IsOpen(type) || Listed is null);
            bool fitsInside = type is not null && (types.IsOpen(type) || type == BoundaryTypes.Wall);
            Add(group, fitsOutside ? type! : BoundaryTypes.Wall, outer, group.Label);
            Add(group, fitsInside ? type! : BoundaryTypes.Interior, inner, group.Label);
            if (kept[s].Length < halves.Length || halves.Length == 0)
                trimmed.Add($"{(kept[s].Length == 0 ? "all" : $"{halves.Length - kept[s].Length:N0}")} of '{group.Label}'");
            if (type is not null && ((outer.Length > 0 && !fitsOutside) || (inner.Length > 0 && !fitsInside)))
                retyped.Add($"'{group.Label}' ({type})");
        }
        if (bare.Length > 0 && FaceZones.Exists(zone => zone.Group is not null && !Faces.IsInner(zone.Members[0] >> 1)))
            file.Lose($"{bare.Length:N0} boundary faces are in no group: wrote a wall for them");
        Add(null, BoundaryTypes.Wall, bare, "wall");
        types.ReportTranslated(sets.Select(set => set.Group), file);
        file.Lose("fluent holds each face in one zone: it stays in its smallest group, which drops", trimmed);
        file.Lose("wrote a wall on the boundary, and an interior zone inside, where a type does not fit:", retyped);
    }

    private void Add(Group? group, string type, int[] halves, string name)
    {
        if (halves.Length > 0)
            FaceZones.Add(new(group, type, halves, name));
    }

    // A group's tag is its zone's number where it can be. Groups choose their names first.
    private void NameAndNumber()
    {
        Zone[] zones = [.. FaceZones.Concat(CellZones).OrderBy(zone => zone.Group is null)];
        HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
        HashSet<int> ids = [];
        List<string> renamed = [];
        foreach (Zone zone in zones)
        {
            string wanted = zone.Name is [var first, ..] && char.IsAsciiLetter(first) ? zone.Name : "zone_" + zone.Name;
            string name = GroupNote.SafeName(wanted,
                c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-' or '.' or ':', names, longest: 200);
            if (zone.Group is not null && name != zone.Name)
                renamed.Add($"'{zone.Name}' as '{name}'");
            (zone.Name, zone.Id) = (name, zone.Group?.Tag is > 0 and <= HighestId and int tag && ids.Add(tag) ? tag : 0);
        }
        int next = 0;
        int FreeId()
        {
            while (ids.Contains(++next))
                continue;
            return next;
        }
        foreach (Zone zone in zones.Where(zone => zone.Id == 0))
            zone.Id = FreeId();
        NodeZone = FreeId();
        file.Lose("fluent needs names that are words, each once: wrote", renamed);
    }
}

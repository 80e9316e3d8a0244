namespace MeshHub.Formats.OpenFoam;

/// <summary>A patch or zone to write.</summary>
/// <param name="Name">Its name in the file.</param>
/// <param name="Group">The group that it stands for, if any.</param>
/// <param name="Members">The faces of a patch, the halves of a face zone, or cells or points.</param>
internal sealed record Part(string Name, Group? Group, int[] Members)
{
    public string Type { get; set; } = "";

    public List<(string Key, string Value)> Entries { get; init; } = [];
}

/// <summary>
/// Decides the patches and zones. Each boundary face is in exactly one patch. A group that cannot be a patch as a whole, since
/// it has inner faces or overlaps a smaller one, is a face zone too. The ranks of a decomposed case decide by their totals,
/// and so all have the same patches and zones.
/// </summary>
internal sealed class PatchPlan
{
    private readonly OutputFile file;
    private readonly List<string> renamed = [];

    /// <param name="listed">The faces and groups of the mesh.</param>
    /// <param name="faces">The same faces; for a flat mesh, extruded.</param>
    /// <param name="layer">What a flat mesh is extruded to.</param>
    /// <param name="types">The types of the groups.</param>
    /// <param name="file">Where losses go.</param>
    public PatchPlan(CaseFaces listed, FaceMesh faces, Layer layer, PatchTypes types, OutputFile file)
    {
        this.file = file;
        PlanFaces(listed, faces, layer, types);
        PlanCellsAndPoints(listed);
        types.ReportTranslated(listed.Sets.Select(set => set.Group), file);
        file.Lose("openfoam needs names that are words, each once: wrote", renamed);
        if (file is PieceOutput joint)
            DecomposedCase.PairCyclics(Patches, faces, listed.Mesh, joint);
        else
            Cyclics.Pair(Patches, faces, listed.Mesh, file);
        CheckThickness(faces);
    }

    public List<Part> Patches { get; } = [];

    /// <summary>The zones of each <see cref="GroupKind"/>.</summary>
    public List<Part>[] Zones { get; } = [[], [], []];

    private void PlanFaces(CaseFaces listed, FaceMesh faces, Layer layer, PatchTypes types)
    {
        List<FaceSet> wanted = listed.Sets.FindAll(set => types.Of(set.Group) != ZoneTypes.FaceZone);
        (int[][] kept, int[] rest) = FacesFromCells.Share(wanted, listed.InnerCount, listed.Faces.Count, _ => false, file.Total);
        HashSet<string> patchNames = [], zoneNames = [];
        List<Group> partial = [];
        int next = 0;
        foreach ((Group group, int[] halves) in listed.Sets)
        {
            string type = types.Of(group) ?? "patch";
            int[]? own = type == ZoneTypes.FaceZone ? null : kept[next++];
            (long inPatch, long all) = (file.Total(own?.Length ?? 0), file.Total(halves.Length));
            if (own is not null && (inPatch > 0 || all == 0))
            {
                Patches.Add(new(Name(group, patchNames), group, Array.ConvertAll(own, half => half >> 1))
                {
                    Type = type,
                    Entries = PatchEntries.Of(listed.Mesh, group, type, file),
                });
            }
            if (own is not null && inPatch == all)
                continue;
            Zones[(int)GroupKind.Sides].Add(new(Name(group, zoneNames), group, halves));
            if (own is not null && file.Total(halves is [.., var last] && last >> 1 >= listed.InnerCount ? 1 : 0) > 0)
                partial.Add(group);
        }
        if (partial.Count > 0)
        {
            file.Lose("a patch holds only boundary faces, each in its smallest group: these are whole only as face zones: " +
                Listing.Of(partial));
        }
        if (file.Total(rest.Length) is > 0 and var unnamed)
        {
            Patches.Add(new(FoamOutput.Word("defaultFaces", patchNames), null, Array.ConvertAll(rest, half => half >> 1)));
            Patches[^1].Type = "patch";
            if (Patches.Count > 1)
                file.Lose($"{unnamed:N0} boundary faces are in no group: wrote the patch '{Patches[^1].Name}' for them");
        }
        if (faces.Count > listed.Faces.Count)
            PlanCaps(layer, listed.Faces.Count, faces.Count, patchNames);
    }

    // The back and the front of each cell alternate.
    private void PlanCaps(Layer layer, int first, int end, HashSet<string> taken)
    {
        string NameOf(int cap) => (cap - first) % 2 == 0 ? layer.Back : layer.Front;
        foreach (IGrouping<string, int> caps in Enumerable.Range(first, end - first).GroupBy(NameOf))
            Patches.Add(new(FoamOutput.Word(caps.Key, taken), null, [.. caps]) { Type = "empty" });
    }

    private void PlanCellsAndPoints(CaseFaces listed)
    {
        HashSet<string> cellNames = [], pointNames = [];
        int copies = listed.Mesh.Dimension == 2 ? listed.Mesh.Points.Length : 0;
        foreach ((Group group, int[]? cells) in listed.Mesh.Groups.Zip(listed.CellZones))
        {
            if (cells is not null)
                Zones[(int)GroupKind.Cells].Add(new(Name(group, cellNames), group, cells));
            else if (group.Kind == GroupKind.Points)
            {
                int[] points = [.. group.Members, .. copies > 0 ? group.Members.Select(point => point + copies) : []];
                Zones[(int)GroupKind.Points].Add(new(Name(group, pointNames), group, points));
            }
        }
    }

    private string Name(Group group, HashSet<string> taken)
    {
        string name = FoamOutput.Word(group.Label, taken);
        if (name != group.Label)
            renamed.Add($"'{group.Label}' as '{name}'");
        return name;
    }

    // Refining such a mesh splits it across its thickness too, and OpenFOAM does not always notice.
    private void CheckThickness(FaceMesh faces)
    {
        List<Part> flat = Patches.FindAll(patch => patch.Type is "empty" or "wedge" && patch.Members.Length > 0);
        int[] counts = new int[flat.Count > 0 ? faces.CellCount : 0];
        foreach (Part patch in flat)
        {
            foreach (int face in patch.Members)
                counts[faces.Owner(face)]++;
        }
        if (counts.AsSpan().ContainsAnyExcept(2) && counts.AsSpan().ContainsAnyExcept(4))
        {
            file.Lose("OpenFOAM needs a mesh that is one cell thick between its empty or wedge patches, and this one is not: " +
                Listing.Of(flat.Select(patch => $"'{patch.Name}'")) +
                (flat[0].Type == "empty" ? "; reading a case with --openfoam-flat keeps it so" : ""));
        }
    }
}

namespace MeshHub.Formats.Fluent;

/// <summary>Makes the mesh of a file's sections: cells from its faces, and a group for each zone.</summary>
internal sealed class MeshAssembly(InputFile file, Sections sections)
{
    private readonly List<string> unnamed = [];

    public Mesh Build()
    {
        Numbering nodes = Numbering.Of(sections.Nodes, "node", file);
        Vec3[] points = Arrays.Concatenate(sections.Nodes.ConvertAll(run => (ReadOnlyArray<Vec3>)run.Points));
        if (points.Length == 0 || (sections.Faces.Count == 0 && !sections.Cells.Exists(run => run.Nodes.Length > 0)))
            throw file.Error($"there are no {(points.Length == 0 ? "nodes" : "faces")}; the file is truncated, or holds no mesh");
        if (Array.FindIndex(points, point => !point.IsFinite) is >= 0 and var bad)
            throw file.Error($"node {nodes.NumberAt(bad):x} is not at a finite position");
        if (sections.Faces.Count == 0)
            return FromCellNodes(nodes, points);
        var table = new FaceTable(file, sections, nodes, points);
        Mesh mesh = table.Faces.CellCount > 0 ? FromFaces(table) : FromBoundary(table);
        if (unnamed.Count > 0)
            file.Warn($"the file ends without naming these zones, so it may be truncated: {Listing.Of(unnamed)}");
        return mesh;
    }

    // The zone that has most of the faces inside a zone of cells is no surface, but just what is left.
    private static HashSet<int> BulkZones(FaceTable table, List<(int Zone, int[] Cells)> bodies, Func<int, bool> isInterior)
    {
        int[] bodyOf = new int[table.Faces.CellCount], counts = new int[bodies.Count];
        for (int body = 0; body < bodies.Count; body++)
        {
            foreach (int cell in bodies[body].Cells)
                bodyOf[cell] = body;
        }
        var best = new (int Count, int Zone)[bodies.Count];
        List<int> touched = [];
        foreach ((int zone, (List<int> halves, _)) in table.Zones.Where(pair => isInterior(pair.Key)))
        {
            foreach (int half in halves)
            {
                (int first, int second) = (table.Faces.Cells[half], table.Faces.Cells[half + 1]);
                int body = second < 0 ? -1 : bodies.Count == 1 ? 0 : bodyOf[first] == bodyOf[second] ? bodyOf[first] : -1;
                if (body >= 0 && counts[body]++ == 0)
                    touched.Add(body);
            }
            foreach (int body in touched)
                (best[body], counts[body]) = (counts[body] > best[body].Count ? (counts[body], zone) : best[body], 0);
            touched.Clear();
        }
        return [.. best.Select(pair => pair.Zone)];
    }

    private Mesh FromFaces(FaceTable table)
    {
        var cells = new CellsFromFaces(table.Faces, byGeometry: true,
            (cell, cause) => file.Error($"cell {table.NumberOf(cell):x} {cause}"));
        if (cells.Turned > 0 && cells.Turned < table.Faces.CellCount)
            file.Warn($"turned {cells.Turned:N0} cells that are inverted, or whose faces point the wrong way");
        List<(int Zone, int[] Cells)> bodies = [.. sections.Cells.GroupBy(run => run.Zone)
            .Select(runs => (Zone: runs.Key, Cells: Arrays.Concatenate(runs.Select(table.CellsOf))))
            .Where(body => body.Cells.Length > 0)];
        List<Group> groups = [.. bodies.Where(body => body.Zone > 0)
            .Select(body => Named(cells.CellGroup("", body.Cells), body.Zone, BoundaryTypes.Fluid))];
        string TypeOf(int zone) => sections.Zones.GetValueOrDefault(zone).Type ?? BoundaryTypes.NameOf(table.Zones[zone].Code);
        HashSet<int> bulk = BulkZones(table, bodies, zone => TypeOf(zone) == BoundaryTypes.Interior);
        Dictionary<int, Group> surfaces = [];
        foreach ((int zone, (List<int> halves, int code)) in table.Zones)
        {
            string? note = sections.Notes.GetValueOrDefault(sections.Zones.GetValueOrDefault(zone).Name ?? "");
            if (halves.Count > 0 && (note is null ? !bulk.Contains(zone) : note != ZonePlan.Ungrouped))
                groups.Add(surfaces[zone] = Named(cells.SideGroup("", [.. halves]), zone, BoundaryTypes.NameOf(code)));
        }

        Dictionary<string, string> metadata = [];
        List<PeriodicLink> links = [];
        foreach ((int zone, int shadow) in sections.Pairs.Distinct())
        {
            if (!surfaces.TryGetValue(zone, out Group? first) || !surfaces.TryGetValue(shadow, out Group? second))
                continue;
            int[] FacesOf(int id) => [.. table.Zones[id].Halves.Select(half => half >> 1)];
            if (TypeOf(zone) == BoundaryTypes.Wall)
                metadata[FluentFormat.ShadowKey + first.Label] = second.Label;
            else if (PeriodicFaces.Match(table.Faces, FacesOf(zone), FacesOf(shadow), default, mayTurn: true) is not { } pair)
                file.Warn($"the periodic zones {zone} and {shadow} do not match, so they are not linked");
            else if (pair.ToLink(table.Faces, zone, shadow) is { } link)
                links.Add(link);
        }
        return cells.ToMesh(groups, metadata) with { Periodic = links.ToArray() };
    }

    // Fluent Meshing keeps a surface as faces that have no cells yet.
    private Mesh FromBoundary(FaceTable table)
    {
        var builder = new MeshBuilder();
        builder.Points.AddRange(table.Faces.Points.Span);
        for (int face = 0; face < table.Faces.Count; face++)
            builder.Cells.Add(ReferenceCell.SideShape(table.Faces[face].Length), table.Faces[face]);
        foreach ((int zone, (List<int> halves, int code)) in table.Zones.Where(pair => pair.Value.Halves.Count > 0))
        {
            var group = new Group("", GroupKind.Cells, halves.Select(half => half >> 1).ToArray());
            builder.Groups.Add(Named(group with { Dimension = sections.Dimension - 1 }, zone, BoundaryTypes.NameOf(code)));
        }
        return builder.Build();
    }

    private Mesh FromCellNodes(Numbering nodes, Vec3[] points)
    {
        var builder = new MeshBuilder();
        builder.Points.AddRange(points);
        foreach (CellRun run in sections.Cells)
        {
            if (run.Nodes.Length == 0 && run.Count > 0)
                throw file.Error($"there are no faces for the cells of zone {run.Zone}; the file is truncated");
            builder.Cells.AddRange(run.Shape, Array.ConvertAll(run.Nodes, node => nodes[node]));
        }
        return builder.Build();
    }

    private Group Named(Group group, int zone, string usualType)
    {
        if (!sections.Zones.TryGetValue(zone, out (string Type, string Name) known))
        {
            known = (usualType, $"{usualType}-{zone}");
            if (usualType != BoundaryTypes.Shadow)
                unnamed.Add(known.Name);
        }
        group = GroupNote.Apply(group with { Name = known.Name, Tag = zone }, sections.Notes.GetValueOrDefault(known.Name));
        return known.Type == BoundaryTypes.Fluid ? group : group with { Role = ZoneTypes.Role(ZoneTypes.Fluent, known.Type) };
    }
}

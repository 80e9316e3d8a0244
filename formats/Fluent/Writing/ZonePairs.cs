namespace MeshHub.Formats.Fluent;

/// <summary>Finds the shadow of each periodic zone and of each wall that had one, and sorts its faces to match.</summary>
internal static class ZonePairs
{
    public static List<(Zone Zone, Zone Shadow)> Of(List<Zone> zones, FaceMesh faces, Mesh mesh, OutputFile file)
    {
        List<(Zone, Zone)> pairs = [];
        List<PeriodicFaces> matches = [];
        HashSet<Zone> paired = [];
        bool Match(Zone zone, Zone shadow, bool mayTurn)
        {
            static int[] FacesOf(Zone zone) => Array.ConvertAll(zone.Members, half => half >> 1);
            if (zone == shadow || paired.Contains(zone) || paired.Contains(shadow) ||
                PeriodicFaces.Match(faces, FacesOf(zone), FacesOf(shadow), mesh.Periodic, mayTurn) is not { } match)
                return false;
            Array.ConvertAll(match.Faces, face => 2 * face).CopyTo(shadow.Members, 0);
            pairs.Add((zone, shadow));
            matches.Add(match);
            paired.UnionWith([zone, shadow]);
            return true;
        }

        Zone[] periodic = [.. zones.Where(zone => zone.Type is BoundaryTypes.Periodic or BoundaryTypes.Shadow)
            .OrderBy(zone => zone.Type == BoundaryTypes.Shadow)];
        foreach (bool mayTurn in (bool[])[false, true])
        {
            foreach (Zone zone in periodic)
            {
                if (Array.Find(periodic, other => Match(zone, other, mayTurn)) is { } shadow)
                    (zone.Type, shadow.Type) = (BoundaryTypes.Periodic, BoundaryTypes.Shadow);
            }
        }
        foreach (((Zone zone, _), PeriodicFaces match) in pairs.Zip(matches))
        {
            // These are settings of a case, whose form Fluent does not publish.
            if (PeriodicRotation.Of(match, faces) is { } rotation)
                file.Warn($"a mesh file cannot say that the periodic zone '{zone.Name}' is rotational: in Fluent, set its type " +
                    $"to rotational, and give the cell zones the rotation axis {rotation.Axis} through {rotation.Center}; " +
                    FormattableString.Invariant($"the angle is {rotation.Degrees:G6} degrees"));
        }
        PeriodicFaces.ReportUnused(mesh, matches, file, ZoneTypes.Fluent, BoundaryTypes.Periodic);
        foreach (Zone zone in zones.Where(zone => zone.Type == BoundaryTypes.Wall))
        {
            if (mesh.Metadata.TryGetValue(FluentFormat.ShadowKey + zone.Name, out string? name) &&
                !zones.Exists(other => other.Name == name && Match(zone, other, mayTurn: false)))
                file.Lose($"the wall '{zone.Name}' no longer matches its shadow, so the two are not coupled");
        }
        foreach (Zone zone in periodic.Except(paired))
        {
            file.Lose($"the periodic zone '{zone.Name}' has no other that matches it: wrote it as an interface");
            zone.Type = "interface";
        }
        return pairs;
    }
}

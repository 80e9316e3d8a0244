namespace MeshHub;

/// <summary>Gives the vertices that lie on a surface but beyond its trimming a place within it, and snaps them there.</summary>
internal static class TrimReturn
{
    /// <summary>The mesh as it is if it has no such vertex.</summary>
    /// <param name="mesh">A patch.</param>
    /// <param name="depth">How far within the trimming the place is, as a multiple of how far the vertex is beyond it.</param>
    public static Mesh Apply(Mesh mesh, double depth)
    {
        Classification on = mesh.Classification!;
        int[] beyond = [.. RepairPatch.TroublesOf(mesh).Except(on.Pending)];
        if (beyond.Length == 0)
            return mesh;
        Placement[] Nearest(Vec3[] positions) =>
            EntitySearch.Nearest(on.Geometry, positions, (i, found) => found.Add(on.PointEntities[beyond[i]]));
        Vec3[] from = Arrays.Gather(mesh.Points, beyond);
        Placement[] places = Nearest([.. Nearest(from).Zip(from, (foot, at) => foot.Position + (depth * (foot.Position - at)))]);
        UV[] parameters = on.PointParameters.ToArray();
        foreach ((int point, Placement place) in beyond.Zip(places).Where(pair => pair.Second.Entity >= 0))
            parameters[point] = place.Parameters;
        on = on with { PointParameters = parameters, Pending = [.. on.Pending.Concat(beyond).Order()] };
        return Snapper.Snap(mesh with { Classification = on }, mesh, _ => true);
    }
}

namespace MeshHub;

/// <summary>
/// Makes sure that no cell ends below its floor, whatever repair achieved. Every cell meets its floor where the vertices
/// started, so taking moves back always ends in a valid mesh.
/// </summary>
internal sealed class SnapRetreat(SnapState state)
{
    private const int Halvings = 5;
    private readonly List<SnapState.Standard> standards = [];

    /// <summary>Halves the moves of the vertices of ruined cells, and in the end cancels them.</summary>
    public void Shorten()
    {
        Dictionary<int, int> halvings = [];
        for (int[] ruined = state.FindHarmed(belowFloor: true); ruined.Length > 0;)
        {
            HashSet<int> points = [], cells = [];
            foreach (int cell in ruined)
            {
                foreach (int point in state.Mesh.Cells[cell])
                    state.Links.AddWithTies(point, points);
            }
            foreach (int point in points)
            {
                Vec3 start = state.Mesh.Points[point];
                int count = halvings[point] = halvings.GetValueOrDefault(point) + 1;
                state.Points[point] = count > Halvings ? start : Vec3.Midpoint(start, state.Points[point]);
                foreach (int cell in state.Around[point])
                    cells.Add(cell);
            }
            state.Links.Rehang();
            ruined = state.Mesh.Hanging.Count > 0 ? state.FindHarmed(belowFloor: true) : [.. cells.Where(IsRuined)];
        }
    }

    /// <summary>
    /// Takes each vertex that is off the geometry as far towards its place as its cells allow, while that helps.
    /// </summary>
    public void TryAgain()
    {
        int[] off = state.InSpaceOrder(state.Targets.Keys.Where(point => IsOff(point) && !state.Links.IsTied(point)));
        for (int pass = 0; pass < 4 && off.Length > 0; pass++)
        {
            AimNearby(off);
            foreach (int point in off)
                Advance(point);
            off = Array.FindAll(off, IsOff);
        }
    }

    // A vertex that slid and was taken back has a nearer place than the one that it had slid to.
    private void AimNearby(int[] off)
    {
        int[] slid = Array.FindAll(off, point => state.Parameters[point] != state.On.PointParameters[point]);
        Vec3[] positions = Array.ConvertAll(slid, point => state.Points[point]);
        Placement[] places =
            EntitySearch.Nearest(state.On.Geometry, positions, (i, found) => found.Add(state.On.PointEntities[slid[i]]));
        foreach ((int point, Placement place) in slid.Zip(places).Where(pair => pair.Second.Entity >= 0))
            (state.Parameters[point], state.Targets[point]) = (place.Parameters, place.Position);
    }

    private bool IsOff(int point) => state.Points[point] != state.Targets[point];

    private bool IsRuined(int cell) => state.Mesh.Cells.TypeOf(cell).Dimension == state.Mesh.Dimension &&
        state.IsRuined(state.StandardOf(cell));

    private void Advance(int point)
    {
        state.StandardsAt(point, standards);
        Vec3 good = state.Points[point], bad = state.Targets[point];
        state.Points[point] = bad;
        for (int step = 0; step < 8 && good != bad; step++)
        {
            if (!standards.Exists(state.IsRuined))
                good = state.Points[point];
            else
                bad = state.Points[point];
            state.Points[point] = Vec3.Midpoint(good, bad);
        }
        state.Points[point] = good;
    }
}

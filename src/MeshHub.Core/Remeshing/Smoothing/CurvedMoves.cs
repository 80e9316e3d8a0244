namespace MeshHub;

/// <summary>
/// Completes the smoothing of cells of second order, whose corners have moved. A mid-node on a curved surface or curve goes
/// to the middle of its edge there, on the geometry or else on the old cells. Any other keeps its offset from the corners
/// around it. Where that bends a cell too much, its corners go a shorter way, and then none.
/// </summary>
internal sealed class CurvedMoves
{
    // No cell's Jacobian falls below this share of the straight cell's, nor lower if it was there already.
    private const double FairJacobian = 0.3;

    private const double Shortened = 0.4, BarelyValid = 0.05, Rounding = 1e-9;

    private readonly Features features;
    private readonly ReferenceShape shape;
    private readonly Tracks tracks;
    private readonly Mesh old, moved;
    private readonly Vec3[] points, wanted;
    private readonly MidNodes midNodes;
    private readonly Arrival[] arrivals;
    private readonly Placement[] places;
    private readonly bool keepsShape;
    private double[]? oldMeasures;

    /// <param name="features">The features of the old mesh.</param>
    /// <param name="shape">Their shape.</param>
    /// <param name="points">The positions, with the corners smoothed. They are completed in place.</param>
    /// <param name="keepsShape">False if surfaces are to leave their noise behind.</param>
    public CurvedMoves(Features features, ReferenceShape shape, Vec3[] points, bool keepsShape)
    {
        (this.features, this.shape, this.points, this.keepsShape) = (features, shape, points, keepsShape);
        (old, moved, wanted) = (features.Mesh, new(points, features.Mesh.Cells), [.. points]);
        (tracks, midNodes) = (new(features, shape), new(old.Cells));
        (arrivals, places) = (new Arrival[points.Length], new Placement[features.Geometry is null ? 0 : points.Length]);
    }

    /// <summary>The given mesh, which has the old points, with all its nodes moved.</summary>
    public Mesh Finish(Mesh mesh, IStageContext context)
    {
        int unfit = Settle();
        if (Drift() is not null)
        {
            HoldCurvedWalls();
            unfit = Settle();
            if (Drift() is { } drift)
                context.Warn(drift);
        }
        if (unfit > 0)
            context.Warn($"{unfit:N0} cells are left more bent or distorted than they were, as the price of untangling others");
        int[] changed = Array.FindAll(Arrays.Sequence(points.Length), point => points[point] != old.Points[point]);
        if (changed.Length == 0)
            return mesh;
        Arrival[] all = Array.ConvertAll(changed, point => arrivals[point] with { Position = points[point] });
        var edit = new MeshEdit(points, mesh.Cells) { PointParents = tracks.Blend(all, points, _ => false) };
        return shape.Apply(mesh, edit, all, places.Length == 0 ? [] : Array.ConvertAll(changed, point => places[point]), context);
    }

    // The ledger knows only the corners, and few coarse cells cannot follow the shape of the old ones.
    private string? Drift() => keepsShape && features.Geometry is null && KnownQuality.Of(old).Inverted == 0
        ? MeasureChange.Describe(old, new(points, old.Cells), oldMeasures ??= MeasureChange.Measures(old))
        : null;

    private void HoldCurvedWalls()
    {
        for (int point = 0; point < points.Length; point++)
        {
            bool stays = !midNodes[point].IsEmpty || tracks.IsCurved(tracks.Of(point));
            points[point] = wanted[point] = stays ? old.Points[point] : wanted[point];
        }
    }

    // Returns the number of cells that stay unfit.
    private int Settle()
    {
        int[] body = old.Cells.OfDimension(old.Dimension);
        var sense = new CellSense(old);
        double[] before = new double[old.Cells.Count];
        Work.ForRanges(body.Length, (start, end) =>
            Array.ForEach(body[start..end], cell => before[cell] = old.Quality(cell, sense.Up(cell))));
        double floor = body.Min(cell => Math.Min(before[cell] > 0 ? before[cell] : 1, keepsShape ? 1 : BarelyValid));
        bool IsUnfit(int cell) => before[cell] > 0 && (!(moved.Quality(cell, sense.Up(cell)) > floor * (1 - Rounding)) ||
            (CurvedJacobian.Ratio(moved, cell) is < FairJacobian and var ratio &&
                ratio < CurvedJacobian.Ratio(old, cell) - Rounding));

        // What has untangled a cell is not taken back.
        bool[] isNeeded = Arrays.FlagsOf(
            [.. body.Where(cell => before[cell] <= 0 && moved.Quality(cell, sense.Up(cell)) > 0).SelectMany(CornersOf)],
                points.Length);
        double[] shares = Arrays.Filled(points.Length, 1.0);
        HashSet<int> unfit = [];
        for (int[] corners = Array.FindAll(Arrays.Sequence(points.Length), p => points[p] != old.Points[p]); corners.Length > 0;)
        {
            int[] cells = CellsAt(corners);
            Land(corners);
            Follow(cells);
            unfit.ExceptWith(cells);
            unfit.UnionWith(Work.MapRanges(cells.Length, (start, end) => Array.FindAll(cells[start..end], IsUnfit), 2048)
                .SelectMany(part => part));
            corners = [.. unfit.SelectMany(CornersOf).Where(p => !isNeeded[p] && points[p] != old.Points[p])
                .SelectMany(tracks.OrbitOf).Distinct().Order()];
            foreach (int corner in corners)
            {
                shares[corner] = shares[corner] == 1 && keepsShape ? Shortened : 0;
                points[corner] = shares[corner] == 0
                    ? old.Points[corner]
                    : tracks.Slide(tracks.Of(corner), old.Points[corner], Shortened * (wanted[corner] - old.Points[corner]));
            }
        }
        return unfit.Count;
    }

    private int[] CornersOf(int cell) => old.Cells.Corners(cell).ToArray();

    // The cells of every dimension, since a boundary cell may be the only one with a node.
    private int[] CellsAt(int[] corners)
    {
        bool[] flags = new bool[old.Cells.Count];
        foreach (int corner in corners)
        {
            foreach (int cell in old.Cells.PointCells[corner])
                flags[cell] = true;
        }
        return Arrays.IndicesOf(flags);
    }

    private void Follow(int[] cells)
    {
        bool[] flags = new bool[points.Length];
        foreach (int cell in cells)
        {
            foreach (int node in old.Cells[cell][old.Cells.Corners(cell).Length..])
                flags[node] = !midNodes[node].IsEmpty;
        }
        int[] nodes = Arrays.IndicesOf(flags);
        Work.ForRanges(nodes.Length, (start, end) =>
        {
            foreach (int node in nodes.AsSpan(start..end))
                points[node] = Middle(node);
        }, 2048);
        Land(nodes);
    }

    private Vec3 Middle(int node)
    {
        ReadOnlySpan<int> around = midNodes[node];
        Vec3 move = default, from = old.Points[node];
        foreach (int corner in around)
            move += (points[corner] - old.Points[corner]) / around.Length;
        if (move == default || !keepsShape)
            return from + move;
        Track track = TrackOf(node);
        return tracks.Slide(track, from, tracks.IsCurved(track) ? moved.Center(around) - from : move);
    }

    private Track TrackOf(int node) =>
        midNodes[node] is { IsEmpty: false } around ? tracks.Of(around, _ => true) : tracks.Of(node);

    // Takes nodes the last step, from the reference shape onto the geometry or the old cells.
    private void Land(int[] nodes)
    {
        nodes = Array.FindAll(nodes, node => points[node] != old.Points[node]);
        Work.ForRanges(nodes.Length, (start, end) =>
        {
            foreach (int node in nodes.AsSpan(start..end))
                arrivals[node] = tracks.Arrive(node, TrackOf(node), points[node]);
        }, 2048);
        Placement[] found = shape.Places(Array.ConvertAll(nodes, node => arrivals[node]));
        List<Arrival> onOldCells = [];
        foreach ((int node, Placement place) in nodes.Zip(found))
        {
            if (places.Length > 0)
                places[node] = place;
            if (arrivals[node].Foot.Piece < 0 || shape.Flat[shape.PatchOf(arrivals[node].Foot.Piece)] != default)
                continue;
            if (place.Entity >= 0)
                points[node] = place.Position;
            else if (keepsShape)
                onOldCells.Add(arrivals[node]);
        }
        if (onOldCells.Count > 0)
            tracks.Blend([.. onOldCells], points, _ => true);

        // Images have landed on their own, which leaves them apart by the tolerance of the search.
        foreach (int node in nodes.Where(tracks.IsTied))
        {
            foreach ((int image, Vec3 position) in features.Periodicity.Orbit(node, points[node], old.Points))
                points[image] = image > node && points[image] != old.Points[image] ? position : points[image];
        }
    }
}

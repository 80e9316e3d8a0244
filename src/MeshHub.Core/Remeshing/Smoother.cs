namespace MeshHub;

/// <summary>
/// Moves the vertices of a mesh of any cells up to second order, and changes no cell. A boundary vertex slides along its curve or
/// surface, corners stay, and the fields on points are interpolated at the new positions. Boundary layers stay as they are,
/// unless the limits are <see cref="SmoothingLimits"/> that say otherwise.
/// </summary>
public static class Smoother
{
    // Taubin's factors, for a pass band of about 0.1.
    private const double Shrink = 0.5, Inflate = -0.53;

    private const int MostUntanglingSweeps = 400;

    // Boundary layers give way only to a knot that has held for so many sweeps.
    private const int SweepsBesideLayers = 15;

    /// <summary>Moves each vertex towards the mean of its neighbours, unless that lowers the least quality around it.</summary>
    public static Mesh Laplace(Mesh mesh, int iterations, RemeshLimits limits, IStageContext context) =>
        Run(mesh, limits, context, moving => Repeat(iterations, context, moving.Relax));

    /// <summary>
    /// Takes the noise out of surfaces and curves without shrinking them: each step inwards is followed by one outwards.
    /// </summary>
    public static Mesh Taubin(Mesh mesh, int iterations, RemeshLimits limits, IStageContext context) =>
        Run(mesh, ForNoise(limits), context, moving =>
        {
            int Step(double factor)
            {
                Vec3[] before = [.. moving.Points];
                return moving.Sweep(point => before[point] + (factor * moving.MeanStep(before, point)),
                    MovingMesh.Guard.Validity);
            }
            Repeat(iterations, context, () => Step(Shrink) + Step(Inflate));
        });

    /// <summary>Untangles inverted cells, and then moves each vertex to where the worst cells around it are best.</summary>
    public static Mesh Optimize(Mesh mesh, int iterations, RemeshLimits limits, IStageContext context) =>
        Run(mesh, limits, context, moving =>
    {
        using var optimizers = new ThreadLocal<VertexOptimizer>(() => new(moving));
        moving.ReadsCells = true;
        moving.Tangled = iterations > 0 ? Untangle(moving, optimizers) : 0;
        int power = moving.Mesh.Dimension == 3 ? 3 : 4;
        bool hasFrames = moving.Mesh.Cells.Find(CellShape.Polyhedron) is null;
        Repeat(iterations, context, () =>
            moving.Sweep(point => optimizers.Value!.Target(point, power, 0), MovingMesh.Guard.Quality) +
            (hasFrames ? 0 : moving.Relax()));
    });

    private static Mesh Run(Mesh mesh, RemeshLimits limits, IStageContext context, Action<MovingMesh> move)
    {
        if (mesh.Piece is not null)
            return PieceSmoothing.Run(mesh, limits, context, (window, rules, own) => Run(window, rules, own, move));
        if (mesh.Dimension < 2)
            return mesh;
        if (mesh.Cells.Blocks.Sum(block => block.Type.Order > 2 ? block.Count : 0) is > 0 and var high)
            context.Warn($"{high:N0} cells above second order stay as they are; put 'order --order 2' before this stage");
        limits = limits with { TakesCurved = true };
        (BoundaryLayers? layers, SweepOrder? order) = (null, null);
        MovingMesh moving = Fidelity.Pursue(Restraint.None, restraint =>
        {
            // The analysis is mostly work for one thread, and the order's balls keep the others busy.
            ((Features features, ReferenceShape shape, Fidelity fidelity), order) = Work.Both(() =>
            {
                Features found = Remesher.Analyse(mesh, limits, restraint, context);
                layers ??= limits is SmoothingLimits { MoveLayers: true } ? null : HeldLayers.Find(found);
                var reference = new ReferenceShape(found);
                return (found, reference, new Fidelity(found, reference, limits, restraint));
            }, () => order ?? Work.Aside(() => new SweepOrder(mesh)));
            var trial = new MovingMesh(features, shape, fidelity, order, layers?.Points ?? default);
            move(trial);
            return (trial, fidelity.Review(() => Hull.Of(features, trial.Points)));
        });
        if (layers is not null)
            HeldLayers.Report(layers, mesh, moving.Points, context);
        if (moving.Tangled > 0)
            context.Warn($"{moving.Tangled:N0} cells stay inverted or flat: their free vertices alone cannot mend them");
        moving.Fidelity.Report(context);
        return moving.Finish(mesh, limits.Denoises, context);
    }

    // Noise makes bends that are no creases, and a surface has to leave it behind.
    private static RemeshLimits ForNoise(RemeshLimits limits) =>
        limits with { FeatureAngle = limits.FeatureAngle ?? 60, Denoises = true };

    private static void Repeat(int iterations, IStageContext context, Func<int> sweep)
    {
        for (int done = 0; done < iterations && sweep() > 0;)
            context.Progress((double)++done / iterations);
    }

    // Cells may invert on the way, so an attempt that does not end better in every respect is taken back.
    // Returns how many are left.
    private static int Untangle(MovingMesh moving, ThreadLocal<VertexOptimizer> optimizers)
    {
        CellList cells = moving.Mesh.Cells;
        int[] top = cells.OfDimension(cells.Dimension);
        int[] Inverted(int[] among) =>
            [.. Work.MapRanges(among.Length, (start, end) =>
                Array.FindAll(among[start..end], cell => !(moving.Gauge.Merit(cell) > 0))).SelectMany(part => part)];
        int[] first = Inverted(top), left = first;
        int firstCount = moving.Crew.Count(cells, first), count = firstCount;
        if (count == 0)
            return 0;
        double least = moving.Crew.Least(first.Select(cell => moving.Gauge.Merit(cell)).DefaultIfEmpty(0).Min());
        Action undo = moving.Checkpoint();
        (int fewest, int idle) = (count, 0);
        for (int sweep = 0; count > 0 && sweep < MostUntanglingSweeps && idle < 40; sweep++)
        {
            // The longer a knot holds, the more of its surroundings have to give way, and the harder inversion counts.
            bool[] active = new bool[moving.Points.Length];
            int[] reached = left;
            for (int ring = 0; ring < 2 + (idle / 5); ring++)
                reached = Widen(moving, reached, active);
            double softness = 0.1 * Math.Pow(0.85, idle);
            bool sparesLayers = sweep < SweepsBesideLayers;
            moving.Sweep(point => active[point] && !(sparesLayers && moving.IsHeld(point))
                ? optimizers.Value!.Target(point, 1, softness)
                : moving.Points[point], MovingMesh.Guard.None);
            left = Inverted(reached);
            count = moving.Crew.Count(cells, left);
            (fewest, idle) = count < fewest ? (count, idle / 2) : (fewest, idle + 1);
        }
        left = Inverted(top);
        if (moving.Crew.Count(cells, [.. left.Except(first), .. left.Where(cell => moving.Gauge.Merit(cell) < least)]) == 0)
            return moving.Crew.Count(cells, left);
        undo();
        return firstCount;
    }

    // Flags the corners of some cells, and returns all the cells at those.
    private static int[] Widen(MovingMesh moving, int[] cells, bool[] corners)
    {
        HashSet<int> reached = [.. cells];
        List<int> flagged = [];
        void Flag(int point)
        {
            if (corners[point])
                return;
            corners[point] = true;
            flagged.Add(point);
            foreach (int other in moving.Mesh.Cells.PointCells[point])
                _ = moving.Gauge.IsTop(other) && reached.Add(other);
        }

        foreach (int cell in cells)
        {
            foreach (int point in moving.Mesh.Cells.Corners(cell))
                Flag(point);
        }
        foreach (int point in moving.Crew.Spread(flagged, corners))
            Flag(point);
        return [.. reached];
    }
}

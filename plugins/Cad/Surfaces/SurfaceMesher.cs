using MeshHub.Plugins.Cad.Worker;

namespace MeshHub.Plugins.Cad;

/// <summary>
/// Meshes the bodies within a closed surface. The facets of a file are slivers as a rule, so they are remeshed first, until
/// they neither cross nor lose volume. Gmsh then fills each body, and leaves its triangles as they are.
/// </summary>
internal sealed class SurfaceMesher(
    string file, WorkerProcess worker, ClosedSurface surface, MeshingRequest request, IStageContext context)
{
    // The share of a body's volume that remeshing may change, and the rounds that it gets to come within that.
    private const double VolumeTolerance = 0.01;
    private const int MostVolumeRounds = 4;

    // Under the angle at which the geometry has a crease, so that no facet lies across one.
    private const double CreaseAngle = 35;

    private const string KeptGroup = "kept";

    private readonly SortedSet<int> kept = [];
    private readonly List<SizeSource> grading = [];
    private readonly Sizing sizing = new(request, Box.Of(surface.Skin.Points).Diagonal, context);
    private readonly double[] caps = Arrays.Filled(surface.Shells.Count, double.PositiveInfinity);
    private (int, int)[]? fileCrossings;
    private double deviation = 0.002;
    private int volumeRounds;

    public Mesh Generate()
    {
        if (request.Size is null)
            context.RequireRoom((long)Math.Min(4 * surface.Bodies.Sum(Volume) / Math.Pow(sizing.Largest, 3), 1e18));
        Mesh? mesh = null;
        while (mesh is null)
            mesh = Try();
        sizing.Report(file);
        context.RequireRoom(mesh.Cells.Count);

        // Gmsh leaves a few slivers behind narrow facets. The facets stay, since they have been checked.
        bool IsWall(Group group) => !group.Members.IsEmpty && mesh.Cells.TypeOf(group.Members[0]).Dimension == 2;
        return Remesher.Flip(mesh, new() { Lock = [.. mesh.Groups.Where(IsWall).Select(group => group.Label)] }, context);
    }

    // The mesh, or null if the sizes have changed for another try.
    private Mesh? Try()
    {
        (Vec3[] points, int[][] patches) = Remesh();
        if (sizing.WasHeldBack)
            return null;
        ILookup<int, int[]> ofShell = patches.Index().ToLookup(patch => surface.Patches[patch.Index].Shell, patch => patch.Item);
        int[][] shells =
            [.. Enumerable.Range(0, surface.Shells.Count).Select(shell => ofShell[shell].SelectMany(own => own).ToArray())];
        (Triangles Skin, int[] Points)[] skins =
            Array.ConvertAll(surface.Bodies, body => Triangles.Compact(points, body.SelectMany(shell => shells[shell])));
        if (sizing.AvoidCrossings(skins.Select(own => own.Skin)))
        {
            RequireNoCrossingAt(sizing.Crossings[0]);
            if (sizing.CrossingRounds > 1)
                KeepFacetsAt(sizing.Crossings);
            return null;
        }
        double[] volumes =
            Array.ConvertAll(shells, corners => new Triangles(points, corners).Volumes(new int[corners.Length / 3], 1)[0]);
        double[] changes = Array.ConvertAll(surface.Bodies, body => (Volume(body, volumes) / Volume(body)) - 1);
        Triangles[] bodies = Array.ConvertAll(skins, own => own.Skin);
        if (sizing.Crossing is null && (KeepVolumes(changes, bodies) || sizing.FitWalls(bodies) || Grade(bodies)))
            return null;

        List<Vec3> all = [.. points];
        List<int[]> solids = [];
        foreach ((int[] body, (Triangles skin, int[] own)) in surface.Bodies.Zip(skins))
        {
            if (Fill(body, skin, Array.ConvertAll(body, shell => shells[shell].Length)) is not { } made)
                return null;
            int[] tetrahedra = made.Blocks[(3, 1)];
            int offset = all.Count - own.Length;
            solids.Add(Array.ConvertAll(tetrahedra, point => point < own.Length ? own[point] : point + offset));
            all.AddRange(made.Points.AsSpan(own.Length));
        }
        if (changes.MaxBy(Math.Abs) is var worst && Math.Abs(worst) > VolumeTolerance)
        {
            string name = surface.BodyNames[surface.Bodies[Array.IndexOf(changes, worst)][0]]!;
            context.Warn($"{file}: the volume of '{name}' differs by {100 * worst:F1}% from that within its facets; " +
                "a smaller --size helps");
        }
        return Collect(all, solids, patches);
    }

    // The points, and the triangles of each patch.
    private (Vec3[] Points, int[][] Patches) Remesh()
    {
        var builder = new MeshBuilder();
        builder.Points.AddRange(surface.Skin.Points);
        builder.Cells.AddRange(CellShape.Triangle, surface.Skin.Corners);
        builder.CellEntities.AddRange(surface.PatchOfTriangle.Select(patch => patch + 1));
        if (kept.Count > 0)
            builder.Groups.Add(new(KeptGroup, GroupKind.Cells, kept.ToArray()));
        var field = new SizeField([.. sizing.Sources, .. Caps(), .. grading]);
        var goal = new SizeGoal
        {
            Size = at => field.At(at.X, at.Y, at.Z, sizing.Wanted(at)),
            EdgesPerTurn = request.EdgesPerTurn,
            MinSize = request.EdgesPerTurn > 0 ? Math.Min(sizing.Limit(), caps.Min()) : 0,
            MaxSize = sizing.Largest,
        };
        RemeshLimits limits =
            new() { FeatureAngle = CreaseAngle, Deviation = deviation, Lock = kept.Count > 0 ? [KeptGroup] : [] };
        Mesh mesh = Remesher.Adapt(builder.Build(), goal, limits, context);
        List<int>[] patches = [.. surface.Patches.Select(_ => new List<int>())];
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
            patches[mesh.CellEntities[cell] - 1].AddRange(mesh.Cells[cell]);
        return (mesh.Points.ToArray(), Array.ConvertAll(patches, patch => patch.ToArray()));
    }

    private IEnumerable<SizeSource> Caps() => caps.Zip(surface.Shells.Bounds).Where(cap => double.IsFinite(cap.First)).Select(
        cap => new SizeSource(cap.Second.Center.X, cap.Second.Center.Y, cap.Second.Center.Z, cap.Second.Diagonal / 2, cap.First));

    // First the round places get finer, and then the whole of a body: what a chord cuts off goes with its length squared.
    // Returns whether to remesh.
    private bool KeepVolumes(double[] changes, Triangles[] bodies)
    {
        if (volumeRounds == MostVolumeRounds || changes.All(change => Math.Abs(change) <= VolumeTolerance))
            return false;
        deviation /= volumeRounds < 2 ? 2 : 1;
        for (int i = 0; i < changes.Length && volumeRounds > 0; i++)
        {
            if (Math.Abs(changes[i]) <= VolumeTolerance)
                continue;
            double edge = Enumerable.Range(0, bodies[i].Count).Average(bodies[i].MeanEdge);
            caps[surface.Bodies[i][0]] = edge * Math.Max(0.85 * Math.Sqrt(VolumeTolerance / Math.Abs(changes[i])), 0.4);
        }
        volumeRounds++;
        return true;
    }

    // Where a bend or a small feature keeps an edge much shorter than the size, the triangles beside it are needles, and
    // the tetrahedra on them worse. Once, the size is lowered to suit such edges, unless they are so short that it
    // would multiply the cells. Returns whether to remesh.
    private bool Grade(Triangles[] bodies)
    {
        if (grading.Count > 0)
            return false;
        foreach (Triangles skin in bodies)
        {
            for (int triangle = 0; triangle < skin.Count; triangle++)
            {
                double longest = skin.LongestEdge(triangle), height = 2 * skin.AreaVector(triangle).Length / longest;
                if (height < 0.25 * longest && skin.Center(triangle) is var at && height > 0.07 * sizing.Wanted(at))
                    grading.Add(new(at.X, at.Y, at.Z, longest / 2, 2.5 * height));
            }
        }
        return grading.Count > 0;
    }

    // At a knife edge new facets cross however small they are, so those of the file stay there.
    private void KeepFacetsAt(List<SizeSource> places)
    {
        List<int> near = [];
        Triangles skin = surface.Skin;
        Span<double> weights = stackalloc double[3];
        foreach ((double x, double y, double z, double radius, _) in places)
        {
            var place = new Vec3(x, y, z);
            skin.Tree.Candidates(new Box(place, place).Grown(radius), near);
            foreach (int triangle in near)
            {
                if (Simplex.Closest(place, [skin.At(triangle, 0), skin.At(triangle, 1), skin.At(triangle, 2)], weights) <=
                    radius * radius)
                    kept.Add(triangle);
            }
        }
    }

    // Null if Gmsh fails and is to have another try. The shells come one after another in the skin.
    private GmshMesh? Fill(int[] body, Triangles skin, int[] lengths)
    {
        GmshMesh made = sizing.Ask(worker, Message.Fill, null, to =>
        {
            to.PutAll<Vec3>(skin.Points).Put(lengths.Length);
            for (int k = 0, start = 0; k < lengths.Length; start += lengths[k++])
                to.PutAll<int>(skin.Corners.AsSpan(start, lengths[k]));
        });
        if (Tetrahedra.Fill(made.Blocks[(3, 1)], skin.Corners))
            return made;
        Box box = surface.Shells.Bounds[body[0]];
        return sizing.TryFiner([(box, Enumerable.Range(0, skin.Count).Average(skin.MeanEdge))])
            ? null
            : throw sizing.Failure(file, $"the body around {box.Center}", made);
    }

    private Mesh Collect(List<Vec3> points, List<int[]> solids, int[][] patches)
    {
        var cells = new GroupedCells(points);
        foreach ((int index, int[] body) in surface.Bodies.Index())
            cells.Add(3, index + 1, solids[index], surface.BodyNames[body[0]]!);
        foreach ((int index, (int shell, string[] groups)) in surface.Patches.Index())
        {
            // A shell within a body faces out of that body.
            int parent = surface.Shells.Parents[shell];
            bool isInner = parent >= 0 && surface.Shells.IsBody[parent];
            for (int triangle = 0; isInner && triangle < patches[index].Length / 3; triangle++)
                Triangles.Turn(patches[index], triangle);
            cells.Add(2, index + 1, patches[index], surface.IsInterface(shell)
                ? [GroupedCells.Interface(surface.BodyNames[parent]!, surface.BodyNames[shell]!), .. groups]
                : groups.DefaultIfEmpty("boundary"));
        }
        return cells.Build();
    }

    private double Volume(int[] body) => Volume(body, surface.Shells.Volumes);

    private static double Volume(int[] body, double[] shells) => shells[body[0]] - body.Skip(1).Sum(shell => shells[shell]);

    // No size mends a surface that passes through itself. Slivers that cross elsewhere have gone in the remeshing.
    private void RequireNoCrossingAt(SizeSource found)
    {
        var place = new Vec3(found.X, found.Y, found.Z);
        Triangles skin = surface.Skin;
        int[] shells = surface.Shells.OfTriangle, parents = surface.Shells.Parents;
        foreach ((int a, int b) in fileCrossings ??= skin.Crossings())
        {
            int smaller = skin.LongestEdge(a) < skin.LongestEdge(b) ? a : b;
            bool isOneBody = shells[a] == shells[b] || (parents[shells[a]] >= 0 && parents[shells[a]] == parents[shells[b]]);
            if (isOneBody && skin.BoxOf(smaller).DistanceSquared(place) <= found.Radius * found.Radius)
                throw new MeshHubException($"{file}: the surface passes through itself near {place}");
        }
    }
}

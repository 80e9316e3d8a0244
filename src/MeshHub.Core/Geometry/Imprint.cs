namespace MeshHub;

/// <summary>
/// Finds where a conforming mesh joins bodies that the geometry holds apart, and puts the vertices there on the contacts of
/// an <see cref="ImprintedGeometry"/>. The bodies may touch or overlap. Those that only separate parts of the mesh fill are not
/// joined.
/// </summary>
internal sealed class Imprint
{
    // How far along a curve, as a share of its parameters, to look whether it runs on with what it has met.
    private const double Probe = 0.02;

    private readonly Mesh mesh;
    private readonly Classification on;
    private readonly EntityGraph graph;
    private readonly double tolerance;
    private readonly int[] bodyOf;
    private readonly DisjointSets parts;
    private readonly HashSet<(int Part, int Body)> filled = [];
    private readonly List<Contact> contacts = [];
    private readonly Dictionary<string, int> known = [];

    private Imprint(Mesh mesh, Classification on, int[] bodyOf, double tolerance)
    {
        (this.mesh, this.on, this.bodyOf, this.tolerance, graph) = (mesh, on, bodyOf, tolerance, on.Graph);
        parts = new(mesh.Points.Length);
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            ReadOnlySpan<int> nodes = mesh.Cells[cell];
            foreach (int node in nodes[1..])
                parts.Join(node, nodes[0]);
        }
    }

    /// <summary>The classification with its contacts, or as it is if there are none.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="on">Its vertices, each on an entity of some one body.</param>
    /// <param name="skin">Its boundary and interfaces.</param>
    /// <param name="tolerance">The gap up to which two bodies touch.</param>
    public static Classification Apply(Mesh mesh, Classification on, Skin skin, double tolerance)
    {
        int[] bodyOf = Bodies.OfEntities(on.Graph);
        return on.Geometry.IsPartial || bodyOf.Distinct().Count() < 2 ? on : new Imprint(mesh, on, bodyOf, tolerance).Run(skin);
    }

    private Classification Run(Skin skin)
    {
        int[] points = Array.FindAll(Arrays.Sequence(mesh.Points.Length), point => on.PointEntities[point] >= 0);
        filled.UnionWith(points.Select(point => (parts.Find(point), bodyOf[on.PointEntities[point]])));
        HashSet<int> joining = [.. filled.CountBy(pair => pair.Part).Where(part => part.Value > 1).Select(part => part.Key)];
        points = Array.FindAll(points, point => joining.Contains(parts.Find(point)));

        (int[] entities, UV[] parameters) = (on.PointEntities.ToArray(), on.PointParameters.ToArray());
        Vec3[] positions = EntitySearch.Evaluate(on.Geometry, entities, parameters, points);
        Placement[] places =
            Meet(points, [.. points.Select((point, i) => new Placement(entities[point], parameters[point], positions[i]))]);
        if (contacts.Count == 0)
            return on;
        for (int i = 0; i < points.Length; i++)
            (entities[points[i]], parameters[points[i]]) = (places[i].Entity, places[i].Parameters);
        MeetBetween(skin, entities);
        return on with
        {
            Geometry = new ImprintedGeometry(on.Geometry, contacts),
            PointEntities = entities,
            PointParameters = parameters,
        };
    }

    // A contact that is one edge long or one face wide has no vertex of its own until the mesh is refined.
    private void MeetBetween(Skin skin, int[] entities)
    {
        List<(int Point, int Entity, Vec3 Center)> samples = [];
        Dictionary<(int First, int Second), (int Point, Vec3 Middle)> pairs = [];
        void Sample(int[] corners, int dimension)
        {
            if (Array.Exists(corners, corner => entities[corner] < graph.Entities.Length))
                return;
            int[] common = [.. corners
                .Select(corner => contacts[entities[corner] - graph.Entities.Length].Members
                    .SelectMany(member => graph.Above(member).ToArray()))
                .Aggregate(Enumerable.Intersect).Order()];
            if (Array.TrueForAll(common, entity => graph.Entities[entity].Dimension > dimension))
            {
                foreach ((int, int) pair in
                    common.SelectMany(a => common.Where(b => a < b && bodyOf[a] != bodyOf[b]), (a, b) => (a, b)))
                    pairs.TryAdd(pair, (corners[0], mesh.Center(corners)));
            }
            samples.AddRange(common.Where(entity => graph.Entities[entity].Dimension == dimension)
                .Select(entity => (corners[0], entity, mesh.Center(corners))));
        }

        for (int piece = 0; piece < skin.Pieces.Count; piece++)
        {
            int[] loop = skin.Pieces[piece].ToArray();
            for (int k = 0; k < loop.Length; k++)
                Sample([loop[k], loop[(k + 1) % loop.Length]], 1);
            if (!skin.IsFree(piece) && loop.Length > 2)
                Sample(loop, 2);
        }
        Meet([.. samples.Select(sample => sample.Point)], EntitySearch.Nearest(
            on.Geometry, [.. samples.Select(sample => sample.Center)], (i, found) => found.Add(samples[i].Entity)));

        // An edge whose ends share no curve may run where two surfaces cross.
        Placement OnBoth(int first, int second, Vec3 middle)
        {
            (var parameters, var positions) = (new UV[1], new Vec3[1]);
            SurfaceCrossing.Project(on.Geometry, first, second, [middle], parameters, positions);
            return new(positions[0].IsFinite ? first : -1, parameters[0], positions[0]);
        }

        Meet([.. pairs.Values.Select(edge => edge.Point)],
            [.. pairs.Select(pair => OnBoth(pair.Key.First, pair.Key.Second, pair.Value.Middle))]);
    }

    // The same places, each on a contact if it lies on a further body of its point's part of the mesh.
    private Placement[] Meet(int[] points, Placement[] places)
    {
        List<Placement>[] met = Array.ConvertAll(places, place => (List<Placement>)[place]);
        List<int> near = [];
        for (int dimension = 0; dimension <= graph.Dimension; dimension++)
        {
            List<(int Row, int Entity)> asked = [];
            for (int row = 0; row < places.Length; row++)
            {
                if (places[row].Entity < 0)
                    continue;
                graph.Near(dimension, places[row].Position, tolerance, near);
                asked.AddRange(near.Order().Where(entity => IsUnmet(row, entity)).Select(entity => (row, entity)));
            }
            foreach (((int row, int entity), Placement found) in asked.Zip(Touch(asked, row => places[row].Position)))
            {
                if (found.Entity >= 0 && IsUnmet(row, entity))
                    met[row].Add(found);
            }
        }
        foreach (List<Placement> members in met)
            members.Sort((a, b) => (DimensionOf(a), a.Entity).CompareTo((DimensionOf(b), b.Entity)));
        bool[] crosses = FindCrossings(met);
        Placement[] onSurfaces =
            [.. met.Where(members => members.Count > 1 && DimensionOf(members[0]) == 2).SelectMany(all => all)];
        Dictionary<Placement, Vec3> normals = onSurfaces.Zip(SurfaceCrossing.Normals(on.Geometry, onSurfaces))
            .DistinctBy(pair => pair.First).ToDictionary();
        return [.. met.Select((members, row) => members.Count == 1 ? members[0] : members[0] with
        {
            Entity = Enter(DimensionOf(members[0]) == 2
                ? OfSurfaces(members, members.ConvertAll(member => normals[member]))
                : new(crosses[row] ? 0 : DimensionOf(members[0]), [.. members.Select(member => member.Entity)])),
        })];

        bool IsUnmet(int row, int entity) => filled.Contains((parts.Find(points[row]), bodyOf[entity])) &&
            !met[row].Exists(member => bodyOf[member.Entity] == bodyOf[entity]);
    }

    // Surfaces lie on each other, or cross along a line or at a point.
    private static Contact OfSurfaces(List<Placement> surfaces, List<Vec3> normals)
    {
        int[] members = [.. surfaces.Select(surface => surface.Entity)];
        int across = normals.FindIndex(normal => SurfaceCrossing.Cross(normals[0], normal));
        return across < 0 ? new(2, members)
            : normals.Exists(normal => SurfaceCrossing.Cross(normals[0], normals[across], normal)) ? new(0, members)
            : new(1, members, members[across]);
    }

    // A curve crosses the other members if it leaves one of them on either side of the place.
    private bool[] FindCrossings(List<Placement>[] met)
    {
        int[] rows = Array.FindAll(Arrays.Sequence(met.Length), row => met[row].Count > 1 && DimensionOf(met[row][0]) == 1);
        int[] curves = Array.ConvertAll(rows, row => met[row][0].Entity), leaves = new int[met.Length];
        List<(int Row, int Entity)> asked = [.. rows.SelectMany((row, i) => met[row].Skip(1).Select(other => (i, other.Entity)))];
        foreach (double step in (double[])[-Probe, Probe])
        {
            UV Beside(GeometryEntity curve, UV at) => FootPoints.Confine(curve, new(at.U + (step * (curve.Max.U - curve.Min.U))));
            UV[] beside = [.. rows.Select((row, i) => Beside(graph.Entities[curves[i]], met[row][0].Parameters))];
            Vec3[] probes = EntitySearch.Evaluate(on.Geometry, curves, beside, Arrays.Sequence(rows.Length));
            foreach (int i in asked.Zip(Touch(asked, i => probes[i])).Where(pair => pair.Second.Entity < 0)
                .Select(pair => pair.First.Row).Distinct())
                leaves[rows[i]]++;
        }
        return Array.ConvertAll(leaves, sides => sides == 2);
    }

    // The place of each row's position on the entity asked for; on entity -1 if it is not that near.
    private Placement[] Touch(List<(int Row, int Entity)> asked, Func<int, Vec3> position) => EntitySearch.Nearest(
        on.Geometry, [.. asked.Select(question => position(question.Row))], (i, found) => found.Add(asked[i].Entity),
        (i, place) => (place - position(asked[i].Row)).Length <= tolerance ? 0 : double.PositiveInfinity);

    private int DimensionOf(Placement place) => graph.Entities[place.Entity].Dimension;

    private int Enter(Contact contact)
    {
        string key = string.Join(' ', contact.Members.Prepend(contact.Dimension));
        if (known.TryAdd(key, graph.Entities.Length + contacts.Count))
            contacts.Add(contact);
        return known[key];
    }
}

namespace MeshHub.Formats.Dxf;

/// <summary>A network of wires as a geometry: its corners, then its curves, each with a parameter from 0 to 1.</summary>
internal sealed class DrawingGeometry : IMeshableGeometry
{
    private const string AreaGroup = "body";

    private readonly Network network;
    private readonly string fileName;
    private readonly bool fillHoles;
    private readonly List<GeometryEntity> entities = [];
    private readonly List<Wire> wires = [];
    private readonly int cornerCount;

    public DrawingGeometry(Network network, string fileName, bool fillHoles)
    {
        (this.network, this.fileName, this.fillHoles) = (network, fileName, fillHoles);
        IndexLists endsAt = network.EndsAtJunctions();
        Dictionary<Vec3, int> corners = [];
        List<GeometryEntity> curves = [];
        int Corner(Vec3 at)
        {
            if (corners.TryAdd(at, entities.Count))
                entities.Add(new(0, new(at, at), default) { Name = $"the corner at {at}" });
            return corners[at];
        }

        foreach ((int w, Wire whole) in network.Wires.Index())
        {
            // A circle has no corner. Any other loop is halved, so that no curve has both its ends at one corner.
            Curve curve = whole.Curve;
            bool isLoop = network.Ends[2 * w] == network.Ends[(2 * w) + 1];
            bool isRing = isLoop && endsAt[network.Ends[2 * w]].Length == 2 &&
                curve.Tangent(0).Normalized().Dot(curve.Tangent(1).Normalized()) > 1 - 1e-5;
            Wire Part(double from, double to) => new(curve.Trimmed(from, to, curve.At(from), curve.At(to)), whole.Layers);
            foreach (Wire wire in isLoop && !isRing ? [Part(0, 0.5), Part(0.5, 1)] : (Wire[])[whole])
            {
                wires.Add(wire);
                curves.Add(new(1, wire.Bounds, isRing ? [] : [Corner(wire.End(0)), Corner(wire.End(1))])
                {
                    Name = $"the curve from {wire.End(0)} on layer {Wire.Quote(wire.Layers[0])}",
                    Max = new(1),
                    Period = new(isRing ? 1 : 0),
                });
            }
        }
        cornerCount = entities.Count;
        entities.AddRange(curves);
    }

    public IReadOnlyList<GeometryEntity> Entities => entities;

    public void Evaluate(int entity, ReadOnlySpan<UV> parameters, Span<Vec3> positions)
    {
        for (int i = 0; i < parameters.Length; i++)
        {
            double t = entities[entity].Period.U > 0
                ? parameters[i].U - Math.Floor(parameters[i].U)
                : Math.Clamp(parameters[i].U, 0, 1);
            positions[i] = entity < cornerCount ? entities[entity].Bounds.Min : wires[entity - cornerCount].Curve.At(t);
        }
    }

    public void Project(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
    {
        for (int i = 0; i < points.Length; i++)
            parameters[i] = new(entity < cornerCount ? 0 : wires[entity - cornerCount].Closest(points[i]));
        Evaluate(entity, parameters, positions);
    }

    public Mesh Generate(Func<Vec3, double>? size, IStageContext context)
    {
        if (new PlaneFrame([.. wires.SelectMany(wire => wire.Points)]).Stray is { } stray)
            throw new MeshHubException($"{fileName}: the curves are not in one plane; {stray} is farthest off; see --dxf-layers");
        RequireClosed();
        try
        {
            Mesh mesh = DelaunayMeshing.Fill([.. wires.Select(wire => new OutlineCurve(wire.Curve.At, wire.Samples))],
                size, fillHoles, context);
            return mesh with { Groups = Groups(mesh) };
        }
        catch (MeshHubException error) when (error is not UsageException)
        {
            throw new MeshHubException($"{fileName}: {error.Message}", error);
        }
    }

    public void Dispose()
    {
    }

    private static string Gap(Vec3 a, Vec3 b) =>
        FormattableString.Invariant($"there is a gap of {(b - a).Length:G3} between {a} and {b}");

    // The narrowest gap is named, since it is the likeliest slip and the hardest to see.
    private void RequireClosed()
    {
        IndexLists endsAt = network.EndsAtJunctions();
        int[] loose = [.. Enumerable.Range(0, network.Ends.Count).Where(end => endsAt[network.Ends[end]].Length == 1)];
        if (loose.Length == 0)
            return;
        Vec3[] at = Array.ConvertAll(loose, end => network.Points[network.Ends[end]]);
        var tree = new BoxTree(at.Length, i => new(at[i], at[i]));
        int Partner(int i) => tree.Nearest(at[i], (k, point) => k == i ? double.PositiveInfinity : (at[k] - point).LengthSquared);
        int first = loose.Length == 1 ? 0 : Enumerable.Range(0, at.Length).MinBy(i => (at[Partner(i)] - at[i]).Length);
        string place = loose.Length == 1
            ? $"a curve ends at {at[0]}"
            : Gap(at[first], at[Partner(first)]);
        string layer = Wire.Quote(network.Wires[loose[first] / 2].Layers[0]);
        string more = loose.Length > 2 ? $", and {loose.Length - 2} more loose ends" : "";
        throw new MeshHubException(
            $"{fileName}: the outline is open: {place} on layer {layer}{more}; mend it, or see --dxf-gap and --dxf-layers");
    }

    // A group for each layer, and one for the triangles, since many solvers read only the cells that are in a group.
    private Group[] Groups(Mesh mesh)
    {
        OrderedDictionary<string, List<int>> layers = new(StringComparer.OrdinalIgnoreCase);
        foreach (int line in mesh.Cells.OfDimension(1))
        {
            foreach (string layer in wires[mesh.CellEntities[line] - 1].Layers)
            {
                layers.TryAdd(layer, []);
                layers[layer].Add(line);
            }
        }
        string name = AreaGroup;
        while (layers.ContainsKey(name))
            name += "_area";
        return
        [
            new(name, GroupKind.Cells, mesh.Cells.OfDimension(2)) { Tag = 1, Dimension = 2 },
            .. layers.Select((layer, i) =>
                new Group(layer.Key, GroupKind.Cells, layer.Value.ToArray()) { Tag = i + 2, Dimension = 1 }),
        ];
    }
}

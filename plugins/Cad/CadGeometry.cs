using System.Diagnostics.CodeAnalysis;
using MeshHub.Plugins.Cad.Worker;

namespace MeshHub.Plugins.Cad;

/// <summary>
/// A CAD model held by the worker, which only evaluates it. Gmsh's own projection is not used: it is slow, ignores
/// trimming, and returns wrong parameters in most versions. <see cref="CadProjection"/> works from evaluations.
/// </summary>
internal sealed class CadGeometry : IPartGeometry
{
    private readonly string file;
    private readonly WorkerProcess worker;
    private readonly List<CadEntity> sources = [];
    private readonly List<ClosedForm?> forms = [];
    private readonly List<GeometryEntity> entities = [];
    private CadEntity[] model;
    private CadProjection projection;

    // Null until the bodies have been imprinted on each other.
    private string[]? imprintWarnings;

    public CadGeometry(string file, WorkerProcess worker, CadEntity[] model)
    {
        (this.file, this.worker) = (file, worker);
        Describe(model);
    }

    public IReadOnlyList<GeometryEntity> Entities => entities;

    public void Evaluate(int entity, ReadOnlySpan<UV> parameters, Span<Vec3> positions)
    {
        if (sources[entity].Dimension == 0)
        {
            positions[..parameters.Length].Fill(sources[entity].Bounds.Min);
        }
        else if (forms[entity] is { } form)
        {
            for (int i = 0; i < parameters.Length; i++)
                positions[i] = form.At(parameters[i]);
        }
        else if (!parameters.IsEmpty)
        {
            AskPositions(sources[entity], parameters.ToArray()).CopyTo(positions);
        }
    }

    public void Project(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions) =>
        projection.Project(entity, points, parameters, positions);

    public void Reparametrize(int entity, ReadOnlySpan<UV> parameters, int onto, Span<UV> result)
    {
        var positions = new Vec3[parameters.Length];
        Evaluate(entity, parameters, positions);

        // A spline can come close to itself, so the file's own word is better than a search there.
        double[] along = Array.ConvertAll(parameters.ToArray(), at => at.U);
        UV[] given = sources[entity].Dimension != 1 || forms[onto] is not null ? [] : worker.Ask(Message.Reparametrize,
            to => to.Put(sources[entity].Tag).PutAll<double>(along).Put(sources[onto].Tag), from => from.TakeAll<UV>());
        if (given.Length == parameters.Length)
            given.CopyTo(result);
        else
            projection.ProjectUntrimmed(onto, positions, result, new Vec3[positions.Length]);
    }

    public bool IsElementary(int entity) => forms[entity] is not null;

    /// <summary>Whether each pair of parameters is within a surface's trimming.</summary>
    public bool[] Contains(int surface, UV[] parameters) => parameters.Length == 0 ? [] : worker.Ask(
        Message.Contains, to => to.Put(sources[surface].Tag).PutAll<UV>(parameters), from => from.TakeAll<bool>());

    /// <summary>The tags of the surface that is nearest a point within reach, and of any that coincide with it there.</summary>
    public int[] SurfacesAt(Vec3 point, double reach, double tolerance)
    {
        int[] near = [.. Enumerable.Range(0, entities.Count).Where(entity =>
            entities[entity].Dimension == 2 && entities[entity].Bounds.DistanceSquared(point) <= reach * reach)];
        Vec3 Foot(int surface, Vec3 from)
        {
            Span<Vec3> found = [default];
            Project(surface, [from], new UV[1], found);
            return found[0];
        }

        Vec3 foot = near.Select(surface => Foot(surface, point)).Where(at => at.IsFinite).DefaultIfEmpty(point)
            .MinBy(at => (at - point).Length);
        return [.. near.Where(surface => (Foot(surface, foot) - foot).Length <= tolerance).Select(surface
            => sources[surface].Tag)];
    }

    public Mesh Generate(Func<Vec3, double>? size, IStageContext context) =>
        Generate(new MeshingRequest { Size = size }, context);

    public Mesh Generate(double size, IStageContext context) => Generate(new MeshingRequest { Length = size }, context);

    public Mesh Generate(MeshingRequest request, IStageContext context)
    {
        int dimension = model.Max(entity => entity.Dimension);
        if (request.Conforming && imprintWarnings is null && dimension > 1 &&
            model.Count(entity => entity.Dimension == dimension) > 1)
        {
            (imprintWarnings, CadEntity[] pieces) = worker.AskModel(Message.Imprint, to => to.Put(dimension));
            Describe(pieces);
        }
        Array.ForEach(imprintWarnings ?? [], context.Warn);
        return new CadMesher(file, worker, this, model, request, context).Generate();
    }

    public void Dispose() => worker.Dispose();

    [MemberNotNull(nameof(model), nameof(projection))]
    private void Describe(CadEntity[] found)
    {
        (model, projection) = (found, new(this));
        sources.Clear();
        forms.Clear();
        entities.Clear();
        double size = model.Aggregate(Box.Empty, (box, entity) => box.Including(entity.Bounds)).Diagonal;

        // What each of Gmsh's entities became. A curve of no length, as at a pole, is only its corner.
        Dictionary<int, int[]> known = [];
        foreach (CadEntity entity in model.Where(entity => entity.Dimension < 3))
        {
            int[] boundary =
                [.. entity.Boundary.SelectMany(tag => known.GetValueOrDefault((4 * tag) + entity.Dimension - 1, [])).Distinct()];
            bool isPole = entity is { Dimension: 1, Kind: "Unknown" } && boundary.Length <= 1 && Extent(entity) <= 1e-7 * size;
            known[(4 * entity.Tag) + entity.Dimension] = isPole ? boundary : [Add(entity, boundary)];
        }
    }

    private int Add(CadEntity source, int[] boundary)
    {
        int index = entities.Count;
        sources.Add(source);
        forms.Add(ClosedForm.Fit(source, at => AskPositions(source, at)));
        entities.Add(new(source.Dimension, source.Bounds, boundary)
        {
            Name = $"{source.Noun} {source.Tag}",
            Min = source.Range[0],
            Max = source.Range[1],
            Period = new(
                source.Dimension > 0 ? Period(index, alongU: true) : 0, source.Dimension > 1 ? Period(index, alongU: false) : 0),
        });
        return index;
    }

    // Gmsh does not tell periods. An entity has one if it closes on itself after its whole range, or after a full turn.
    private double Period(int entity, bool alongU)
    {
        (UV min, UV max) = (sources[entity].Range[0], sources[entity].Range[1]);
        double length = alongU ? max.U - min.U : max.V - min.V;
        foreach (double period in length > Math.Tau - 1e-6 ? [Math.Tau, length] : (double[])[length])
        {
            var at = new UV[6];
            var found = new Vec3[at.Length];
            for (int k = 0; k < at.Length; k++)
            {
                double across = 0.13 + (0.35 * (k / 2)), step = k % 2 * period;
                at[k] = alongU ? new(min.U + step, double.Lerp(min.V, max.V, across))
                    : new(double.Lerp(min.U, max.U, across), min.V + step);
            }
            Evaluate(entity, at, found);
            if (Enumerable.Range(0, 3)
                .All(k => (found[2 * k] - found[(2 * k) + 1]).Length <= 1e-7 * sources[entity].Bounds.Diagonal))
                return period;
        }
        return 0;
    }

    private double Extent(CadEntity curve) => Box.Of(AskPositions(
        curve, [.. Enumerable.Range(0, 4).Select(k => new UV(double.Lerp(curve.Range[0].U, curve.Range[1].U, k / 3.0)))]))
            .Diagonal;

    private Vec3[] AskPositions(CadEntity entity, UV[] parameters) => worker.Ask(Message.Evaluate, to =>
    {
        to.Put(entity.Dimension).Put(entity.Tag);
        _ = entity.Dimension == 2 ? to.PutAll<UV>(parameters) : to.PutAll<double>(Array.ConvertAll(parameters, at => at.U));
    }, from => from.TakeAll<Vec3>());
}

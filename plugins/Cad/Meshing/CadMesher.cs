using MeshHub.Plugins.Cad.Worker;

namespace MeshHub.Plugins.Cad;

/// <summary>
/// Has Gmsh mesh a model with simplices: first the surfaces, until their facets are fit to enclose the solids, and then
/// the solids. What fails is tried again finer.
/// </summary>
internal sealed class CadMesher(
    string file, WorkerProcess worker, CadGeometry geometry, CadEntity[] model, MeshingRequest request, IStageContext context)
{
    // The share of its volume by which a solid's mesh may be off without a word. Flat facets always cut some.
    private const double VolumeTolerance = 0.05;

    private readonly int dimension = model.Max(entity => entity.Dimension);
    private readonly CadEntity[] solids = Array.FindAll(model, entity => entity.Dimension == 3);
    private readonly Sizing sizing =
        new(request, model.Aggregate(Box.Empty, (box, entity) => box.Including(entity.Bounds)).Diagonal, context);

    public Mesh Generate()
    {
        if (request.EdgesAcross > 0 && dimension < 3)
            context.Warn($"{file}: it has no solid, so --thickness changes nothing");
        context.RequireRoom((long)Math.Min(FewestCells(request.Size ?? (_ => sizing.Largest)), 1e18));
        GmshMesh? made = null;
        while (made is null)
            made = Try();
        sizing.Report(file);
        if (made.Errors.Length > 0)
            context.Warn($"{file}: Gmsh went on past an error, and left nothing unmeshed{made.Said}");
        WarnOfVolumes(made);
        Mesh mesh = CadCells.Of(model, made, request.Conforming);
        context.RequireRoom(mesh.Cells.Count);
        if (!request.Conforming && solids.Where((one, i) => solids.Take(i).Any(other => one.Bounds.Meets(other.Bounds))).Any())
        {
            context.Warn($"{file}: its {solids.Length} solids are meshed one by one, and share no nodes where they touch; " +
                "--conforming joins them");
        }
        return mesh;
    }

    // The mesh, or null if the sizes have changed for another try.
    private GmshMesh? Try()
    {
        GmshMesh surface = Ask(Math.Min(dimension, 2));
        context.RequireRoom(surface.Blocks.Sum(block => block.Key.Dimension == 2 ? block.Value.Length / 3L : 0));
        if (sizing.WasHeldBack)
            return null;
        CadEntity[] bare =
            Array.FindAll(model, entity => entity.Dimension == Math.Min(dimension, 2) && surface[entity].Length == 0);
        if (dimension < 3)
            return bare.Length == 0 ? surface : Retry(bare, surface);

        // A face may rightly have no triangles if it has no area. What counts is that no solid is left open.
        Triangles[] skins = Array.ConvertAll(solids, solid => Skin(surface, solid.Boundary));
        CadEntity[] open = surface.Errors.Length + bare.Length == 0 ? [] : [.. solids.Where((_, i) => !skins[i].IsClosed())];
        if (open.Length > 0)
        {
            bare = Array.FindAll(bare, face => open.Any(solid => solid.Boundary.Contains(face.Tag)));
            return Retry(bare.Length > 0 ? bare : open, surface);
        }
        if (sizing.AvoidCrossings(request.Conforming ? [Skin(surface, solids.SelectMany(solid => solid.Boundary))] : skins))
        {
            if (sizing.CrossingRounds > 1)
                RequireNoOverlap(sizing.Crossings);
            return null;
        }
        if (sizing.Crossing is null && sizing.FitWalls(skins))
            return null;

        GmshMesh volume = Ask(3);
        CadEntity[] empty = Array.FindAll(solids, solid => volume[solid].Length == 0 ||
            (volume.Errors.Length > 0 && !IsFilled(volume, solid)));
        return empty.Length == 0 ? volume with { Errors = [.. surface.Errors, .. volume.Errors] } : Retry(empty, volume);
    }

    private GmshMesh Ask(int upTo) => sizing.Ask(worker, Message.Generate, to => to.Put(upTo));

    private GmshMesh? Retry(CadEntity[] failed, GmshMesh last) =>
        sizing.TryFiner(failed.Select(entity => (entity.Bounds, Math.Min(sizing.Largest, entity.Bounds.Diagonal / 10))))
            ? null
            : throw sizing.Failure(file, $"{failed[0].Noun} {failed[0].Origin} around {failed[0].Bounds.Center}", last);

    // Where two faces of a solid lie on each other, their facets cross at any size, and each round would make four times as
    // many. A single place may merely be on the curve between two faces.
    private void RequireNoOverlap(List<SizeSource> crossings)
    {
        const int Samples = 8;
        var places = from source in crossings.Where((_, i) => i % ((crossings.Count / Samples) + 1) == 0)
                     let place = new Vec3(source.X, source.Y, source.Z)
                     let faces = geometry.SurfacesAt(place, source.Radius, 1e-5 * source.Radius)
                     let own = solids.Select(solid => faces.Intersect(solid.Boundary).ToArray()).MaxBy(found => found.Length)
                     where own.Length > 1
                     select (place, own);
        if (places.ToArray() is [var (first, pair), _, _, _, ..])
        {
            throw new MeshHubException($"{file}: surfaces {pair[0]} and {pair[1]} of one solid lie on each other near {first}, " +
                "so no --size can mesh it; mend the part, or export it again");
        }
    }

    // The default size follows the whole assembly, and so makes a prism of a bolt.
    private void WarnOfVolumes(GmshMesh made)
    {
        int[] tags = Array.ConvertAll(solids, solid => solid.Tag);
        double[] exact = worker.Ask(Message.Measure, to => to.PutAll<int>(tags), from => from.TakeAll<double>());
        (CadEntity Solid, double Change)[] off = [.. solids.Zip(exact).GroupBy(piece => piece.First.Origin)
            .Select(pieces => (Solid: pieces.First().First, Change:
                (pieces.Sum(piece => Tetrahedra.Volume(made.Points, made[piece.First])) / pieces.Sum(piece => piece.Second)) - 1))
            .Where(one => Math.Abs(one.Change) > VolumeTolerance && double.IsFinite(one.Change))];
        if (off.Length == 0)
            return;
        (CadEntity worst, double change) = off.MaxBy(one => Math.Abs(one.Change));
        context.Warn($"{file}: the mesh of solid {worst.Origin}{(worst.Label is { } label ? $" ('{label}')" : "")} has " +
            FormattableString.Invariant($"{100 * Math.Abs(change):F0}% {(change < 0 ? "less" : "more")} volume than the CAD") +
            (off.Length > 1 ? $", and {off.Length - 1} more are off by over {100 * VolumeTolerance:F0}%" : "") +
            "; --curvature, or 'then refine', follows round faces more closely");
    }

    private static bool IsFilled(GmshMesh made, CadEntity solid) =>
        Tetrahedra.Fill(made[solid], [.. solid.Boundary.Distinct().SelectMany(face => made.Blocks[(2, face)])]);

    private static Triangles Skin(GmshMesh made, IEnumerable<int> faces) =>
        Triangles.Compact(made.Points, faces.Distinct().SelectMany(face => made.Blocks[(2, face)])).Skin;

    // A cautious guess from each entity's box, so that a size in the wrong unit is refused before Gmsh fills the memory.
    private double FewestCells(Func<Vec3, double> size) => model.Where(entity => entity.Dimension == dimension).Sum(entity =>
    {
        Box box = entity.Bounds;
        Vec3[] corners = [.. model.Where(other => other.Dimension == 0 && box.Meets(other.Bounds))
            .Select(corner => corner.Bounds.Min).Take(20)];
        Vec3 steps = (box.Max - box.Min) / corners.Select(size).DefaultIfEmpty(box.Diagonal).Max();
        return 0.1 * new[] { steps.X, steps.Y, steps.Z }.OrderDescending().Take(dimension).Aggregate((a, b) => a * b);
    });
}

namespace MeshHub;

/// <summary>
/// Finds the vertices that are on no entity, though their neighbours show that they belong on one: a hanging node on a straight
/// edge of the boundary, and a vertex that has stopped between a chord of a partial geometry and its arc.
/// </summary>
internal static class NearMisses
{
    // The cosine of the angle at a vertex above which it is not between its two neighbours.
    private const double Between = -0.3;

    // The least share of a chord that a vertex has left it by. One that is on the chord may be on a flat that is meant.
    private const double LeastLift = 1e-4;

    /// <summary>The classification with each such vertex on its entity, and off it by its distance.</summary>
    public static Classification Add(Mesh mesh, Classification on, Skin skin)
    {
        List<Suspect> suspects = [.. Hanging(mesh, on), .. Lifted(mesh, on, skin.Pieces)];
        if (suspects.Count == 0)
            return on;
        Vec3[] positions = [.. suspects.Select(suspect => mesh.Points[suspect.Point])];
        Placement[] places = EntitySearch.Nearest(on.Geometry, positions, (i, found) => found.Add(suspects[i].Entity));
        (int[] entities, UV[] parameters, float[] gaps) = ([.. on.PointEntities], [.. on.PointParameters], [.. on.PointGaps]);
        foreach (((int point, _, double length, Func<Vec3, bool> agrees), Placement place) in suspects.Zip(places))
        {
            Vec3 way = place.Position - mesh.Points[point];
            if (place.Entity >= 0 && entities[point] < 0 && way.Length > LeastLift * length &&
                way.Length <= BoundaryMap.Reach * length && agrees(way.Normalized()))
                (entities[point], parameters[point], gaps[point]) = (place.Entity, place.Parameters, (float)way.Length);
        }
        return on with { PointEntities = entities, PointParameters = parameters, PointGaps = gaps };
    }

    private static IEnumerable<Suspect> Hanging(Mesh mesh, Classification on)
    {
        BoundaryMap? map = null;
        for (int row = 0; row < mesh.Hanging.Count; row++)
        {
            (int child, int[] parents) = (mesh.Hanging.Children[row], mesh.Hanging.Parents[row].ToArray());
            if (on.PointEntities[child] < 0 && Array.TrueForAll(parents, parent => on.PointEntities[parent] >= 0) &&
                (map ??= new(mesh with { Classification = on })).EntityOf(parents) is >= 0 and var entity)
                yield return new(child, entity, Box.Of(mesh.Points, parents).Diagonal, _ => true);
        }
    }

    private static IEnumerable<Suspect> Lifted(Mesh mesh, Classification on, IndexLists pieces)
    {
        // A vertex on a flat end may be between a chord and the rim too, but none of its pieces faces the rim.
        bool Faces(int piece, Vec3 way) => pieces[piece] is [var a, var b]
            ? Math.Abs((mesh.Points[b] - mesh.Points[a]).Normalized().Dot(way)) < 0.85
            : Math.Abs(CellMeasures.AreaVector(mesh.Points, pieces[piece]).Normalized().Dot(way)) > 0.5;
        List<int> common = [];
        foreach (var joints in Joints(on, on.Geometry.IsPartial ? pieces : default).GroupBy(joint => joint.Loose))
        {
            int[] beside = [.. joints.Select(joint => joint.Held).Distinct()];
            foreach ((int a, int b) in beside.SelectMany(a => beside.Where(b => a < b), (a, b) => (a, b)))
            {
                (Vec3 toA, Vec3 toB) = (mesh.Points[a] - mesh.Points[joints.Key], mesh.Points[b] - mesh.Points[joints.Key]);
                Vec3 chord = toB - toA, lift = (chord * (chord.Dot(toA) / chord.LengthSquared)) - toA;
                if (toA.Normalized().Dot(toB.Normalized()) > Between || !(lift.Length > LeastLift * chord.Length))
                    continue;
                on.Graph.Common(on.Graph.Dimension, on.PointEntities, [a, b], common);
                if (common.Count == 0)
                    on.Graph.Common(1, on.PointEntities, [a, b], common);
                foreach (int entity in common)
                {
                    yield return new(joints.Key, entity, chord.Length,
                        way => way.Dot(lift.Normalized()) > 0.5 && joints.Any(joint => Faces(joint.Piece, way)));
                }
            }
        }
    }

    // The edges of the skin from a vertex on no entity to one that is on an entity.
    private static List<(int Loose, int Held, int Piece)> Joints(Classification on, IndexLists pieces)
    {
        List<(int, int, int)> joints = [];
        for (int piece = 0; piece < pieces.Count; piece++)
        {
            ReadOnlySpan<int> loop = pieces[piece];
            for (int k = 0; k < loop.Length; k++)
            {
                (int a, int b) = (loop[k], loop[(k + 1) % loop.Length]);
                if (on.PointEntities[a] < 0 != on.PointEntities[b] < 0)
                    joints.Add(on.PointEntities[a] < 0 ? (a, b, piece) : (b, a, piece));
            }
        }
        return joints;
    }

    // A vertex, the entity and the length of the edge that it may belong to, and a test of the direction to its place there.
    private sealed record Suspect(int Point, int Entity, double Length, Func<Vec3, bool> Agrees);
}

namespace MeshHub;

/// <summary>Where entities of several bodies coincide.</summary>
/// <param name="Dimension">That of the first member, or less where the others cross it.</param>
/// <param name="Members">One entity of each body, by ascending dimension. The first lends its shape and parameters.</param>
/// <param name="Across">For the line where surfaces cross, a member that crosses the first; else -1.</param>
internal sealed record Contact(int Dimension, int[] Members, int Across = -1);

/// <summary>
/// An assembly with a further entity for each contact of its bodies. A contact counts as part of the boundary of each of its
/// members, so a vertex on it belongs to the faces of all those bodies. It does not own the original.
/// </summary>
internal sealed class ImprintedGeometry : IGeometry
{
    private readonly EntityGraph graph;
    private readonly int[] lenders, crossers, bodies;

    /// <summary>The original's entities keep their indices, and the contacts follow them.</summary>
    public ImprintedGeometry(IGeometry original, IReadOnlyList<Contact> contacts)
    {
        (Original, graph) = (original, EntityGraph.Of(original));
        int first = graph.Entities.Length;
        lenders = [.. Arrays.Sequence(first), .. contacts.Select(contact => contact.Members[0])];
        crossers = [.. Arrays.Filled(first, -1), .. contacts.Select(contact => contact.Across)];
        bodies = Arrays.Gather<int>(Bodies.OfEntities(graph), lenders);
        List<int>[] boundaries = [.. lenders.Select((lender, e) => e < first ? graph.Entities[e].Boundary.ToList() : [])];
        ILookup<int, int> byLender = Enumerable.Range(0, contacts.Count).ToLookup(c => contacts[c].Members[0]);
        foreach ((int c, Contact contact) in contacts.Index())
        {
            Array.ForEach(contact.Members, member => boundaries[member].Add(first + c));
            HashSet<int> above = [.. contact.Members.SelectMany(member => graph.Above(member).ToArray())];
            foreach (int other in above.SelectMany(entity => byLender[entity]))
            {
                if (other != c && contacts[other].Dimension > 0 && above.IsSupersetOf(contacts[other].Members))
                    boundaries[first + other].Add(first + c);
            }
        }
        Entities = [.. lenders.Select((lender, e) => graph.Entities[lender] with
        {
            Dimension = e < first ? graph.Entities[e].Dimension : contacts[e - first].Dimension,
            Boundary = boundaries[e].ToArray(),
            Bounds = crossers[e] < 0 ? graph.Entities[lender].Bounds : Shared(lender, crossers[e]),
            IsPiecewise = graph.Entities[lender].IsPiecewise || crossers[e] >= 0,
        })];
    }

    public IGeometry Original { get; }

    public IReadOnlyList<GeometryEntity> Entities { get; }

    /// <summary>Takes out of some entities those that hold another of them, or else the contacts.</summary>
    public void Narrow(List<int> entities, bool toContacts)
    {
        int[] contacts = [.. entities.Where(entity => entity >= graph.Entities.Length)];
        entities.RemoveAll(entity => toContacts
            ? Array.Exists(contacts, contact => Entities[entity].Boundary.Span.Contains(contact))
            : entity >= graph.Entities.Length);
    }

    /// <summary>Whether two entities take their shapes from different bodies.</summary>
    public bool AreApart(int first, int second) => bodies[first] != bodies[second];

    public void Evaluate(int entity, ReadOnlySpan<UV> parameters, Span<Vec3> positions) =>
        Original.Evaluate(lenders[entity], parameters, positions);

    public void Project(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
    {
        if (crossers[entity] >= 0)
            SurfaceCrossing.Project(Original, lenders[entity], crossers[entity], points, parameters, positions);
        else
            Original.Project(lenders[entity], points, parameters, positions);
    }

    public void Reparametrize(int entity, ReadOnlySpan<UV> parameters, int onto, Span<UV> result)
    {
        (entity, onto) = (lenders[entity], lenders[onto]);
        if (entity == onto)
        {
            parameters.CopyTo(result);
        }
        else if (graph.Above(entity).Contains(onto))
        {
            Original.Reparametrize(entity, parameters, onto, result);
        }
        else
        {
            var positions = new Vec3[parameters.Length];
            Original.Evaluate(entity, parameters, positions);
            Original.Project(onto, positions, result, new Vec3[positions.Length]);
        }
    }

    public void Dispose()
    {
    }

    private Box Shared(int first, int second)
    {
        (Box one, Box other) = (graph.Entities[first].Bounds, graph.Entities[second].Bounds);
        return Box.Of([Vec3.Max(one.Min, other.Min), Vec3.Min(one.Max, other.Max)]);
    }
}

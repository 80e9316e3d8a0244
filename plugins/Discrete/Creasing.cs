namespace MeshHub.Plugins.Discrete;

/// <summary>
/// The creases, corners and smooth patches of facets. An edge is a crease where the faces beside it bend by more than the
/// angle, or are not two. A vertex is a corner where creases end, branch or bend, and at the tip of a cone. The triangles
/// of each patch are turned in place to face the same way.
/// </summary>
internal sealed class Creasing
{
    private readonly Facets facets;
    private readonly double cosine;
    private readonly EdgeMap creaseOf = new();
    private readonly List<int> creaseEnds = [];
    private readonly bool[] isCrease;

    public Creasing(Facets facets, double cosine)
    {
        (this.facets, this.cosine) = (facets, cosine);
        (Twin, isCrease) = (Arrays.Filled(facets.Triangles.Length, -1), new bool[facets.Triangles.Length]);
        FindPatches(FindCreases());
        for (int corner = 0; corner < isCrease.Length; corner++)
            isCrease[corner] = IsCrease(facets.Triangles[corner], facets.Triangles[Facets.Next(corner)]);
        IndexLists atPoint = IndexLists.ByKey(creaseEnds.ToArray(), facets.Points.Length);
        Around = IndexLists.ByKey(facets.Triangles, facets.Points.Length);
        IsCorner = [.. Enumerable.Range(0, facets.Points.Length).Select(point => atPoint[point] switch
        {
            [] => IsTip(point),
            [var one, var other] => Along(one).Dot(Along(other)) > -cosine,
            _ => true,
        })];
        FindChains(atPoint);
    }

    /// <summary>The triangles of each patch.</summary>
    public List<int[]> Patches { get; } = [];

    /// <summary>The points of each crease from corner to corner. One without a corner ends where it starts.</summary>
    public List<int[]> Chains { get; } = [];

    public bool[] IsCorner { get; }

    /// <summary>The triangles' corners at each point.</summary>
    public IndexLists Around { get; }

    /// <summary>For the edge that leaves each corner, the corner that it leaves in another triangle; -1 if in none.</summary>
    public int[] Twin { get; }

    /// <summary>The triangle beyond the edge that leaves a corner; -1 at a crease.</summary>
    public int Beside(int corner) => isCrease[corner] ? -1 : Twin[corner] / 3;

    public bool IsCrease(int a, int b) => creaseOf[a, b] >= 0;

    private Vec3 Along(int end) => (facets.Points[creaseEnds[end ^ 1]] - facets.Points[creaseEnds[end]]).Normalized();

    private void AddCrease(int a, int b)
    {
        if (IsCrease(a, b))
            return;
        creaseOf[a, b] = creaseEnds.Count / 2;
        creaseEnds.AddRange(a, b);
    }

    // Returns, for the edge that leaves each corner, the corner of the neighbour that it leaves there.
    private int[] FindCreases()
    {
        int[] t = facets.Triangles, across = Arrays.Filled(t.Length, -1);
        var first = new EdgeMap();
        for (int corner = 0; corner < t.Length; corner++)
        {
            (int a, int b) = (t[corner], t[Facets.Next(corner)]);
            if (first[a, b] is not (>= 0 and var other))
            {
                first[a, b] = corner;
                continue;
            }
            (Twin[corner], Twin[other]) = (other, corner);
            if (across[other] >= 0 ||
                (t[other] == a ? -1 : 1) * facets.Normal(corner / 3).Dot(facets.Normal(other / 3)) < cosine)
                AddCrease(a, b);
            else
                (across[corner], across[other]) = (other, corner);
        }
        for (int corner = 0; corner < t.Length; corner++)
        {
            if (across[corner] < 0)
                AddCrease(t[corner], t[Facets.Next(corner)]);
        }
        facets.Wires.ForEach(wire => AddCrease(wire.A, wire.B));
        return across;
    }

    private void FindPatches(int[] across)
    {
        int[] t = facets.Triangles;
        bool[] seen = new bool[facets.Count], turned = new bool[facets.Count];
        for (int seed = 0; seed < seen.Length; seed++)
        {
            if (seen[seed])
                continue;
            seen[seed] = true;
            List<int> patch = [seed];
            for (int corner, k = 0; k < 3 * patch.Count; k++)
            {
                int other = across[corner = (3 * patch[k / 3]) + (k % 3)];
                if (other < 0 || seen[other / 3] || IsCrease(t[corner], t[Facets.Next(corner)]))
                    continue;
                (seen[other / 3], turned[other / 3]) = (true, turned[corner / 3] ^ (t[other] == t[corner]));
                patch.Add(other / 3);
            }
            Patches.Add([.. patch]);
        }
        foreach (int triangle in Arrays.IndicesOf(turned))
        {
            t.AsSpan((3 * triangle) + 1, 2).Reverse();
            Twin.AsSpan(3 * triangle, 3).Reverse();
        }
        foreach (ref int twin in Twin.AsSpan())
            twin += twin >= 0 && turned[twin / 3] ? 2 - (2 * (twin % 3)) : 0;
    }

    private bool IsTip(int point)
    {
        Vec3 mean = default;
        foreach (int corner in Around[point])
            mean += facets.Normal(corner / 3);
        double sum = 0;
        foreach (int corner in Around[point])
            sum += facets.Normal(corner / 3).Dot(mean.Normalized());

        // The faces round a smooth vertex lean from their mean by less than they bend against each other.
        return sum < Around[point].Length * Math.Cos(0.75 * Math.Acos(cosine));
    }

    private void FindChains(IndexLists atPoint)
    {
        bool[] used = new bool[creaseEnds.Count / 2];
        foreach (bool fromCorners in (bool[])[true, false])
        {
            for (int start = 0; start < creaseEnds.Count; start++)
            {
                if (used[start / 2] || IsCorner[creaseEnds[start]] != fromCorners)
                    continue;
                List<int> chain = [creaseEnds[start]];
                for (int end = start; !used[end / 2];)
                {
                    used[end / 2] = true;
                    chain.Add(creaseEnds[end ^ 1]);
                    if (!IsCorner[chain[^1]])
                        end = atPoint[chain[^1]][atPoint[chain[^1]][0] == (end ^ 1) ? 1 : 0];
                }
                Chains.Add([.. chain]);
            }
        }
    }
}

namespace MeshHub.Formats;

/// <summary>
/// Joins the cells on both sides of hanging nodes: where smaller free faces cover a larger one, they become faces of the larger
/// cell too. Marks of hanging nodes are used but not needed, since most formats lose them. Two triangles on a quad count too.
/// </summary>
internal sealed class HangingFaces
{
    // Relative to an edge or face. Files with six digits put a hanging node about this far from its place.
    private const double Tolerance = 1e-3;
    private readonly Mesh mesh;
    private readonly CellSides sides;
    private readonly int[] slots;
    private readonly bool[] marked;

    /// <param name="mesh">The mesh.</param>
    /// <param name="sides">Its sides, whose twins this changes.</param>
    /// <param name="claims">What groups say of each slot.</param>
    public HangingFaces(Mesh mesh, CellSides sides, Claim[] claims)
    {
        (this.mesh, this.sides, Splits) = (mesh, sides, new(mesh.Points));
        marked = Arrays.FlagsOf(mesh.Hanging.Children, mesh.Points.Length);
        for (int row = 0; row < mesh.Hanging.Count; row++)
        {
            if (mesh.Hanging.Parents[row] is [var a, var b])
                Splits.Add(a, b, mesh.Hanging.Children[row]);
        }
        slots = Candidates(claims);
        if (slots.Length == 0)
            return;
        FindUnmarked(CandidateLoops());
        if (mesh.Dimension == 2)
        {
            Array.ForEach(slots, CoverEdge);
            return;
        }
        Loops loops = CandidateLoops();
        for (int loop = 0; loop < slots.Length; loop++)
        {
            if (loops.All[loop].Length > 3 && sides.Twins[slots[loop]] == CellSides.Free)
                CoverFace(loops, loop);
        }
        Unjoined = Splits.IsEmpty ? 0 : Enumerable.Range(0, slots.Length).Count(loop => IsOverlapped(loops, loop));
    }

    public EdgeSplits Splits { get; }

    /// <summary>The parts of covered slots that no smaller face lies on, which are boundary.</summary>
    public List<(int Slot, int[] Corners)> Remainders { get; } = [];

    /// <summary>The number of faces with hanging nodes that stay boundary, since those on them do not fit in.</summary>
    public int Unjoined { get; }

    // A face that a group names is boundary unless marks say otherwise, as on the two sides of a sliding interface.
    private int[] Candidates(Claim[] claims)
    {
        List<int> found = [];
        Span<int> buffer = stackalloc int[CellSides.Room];
        bool[] near = [.. marked];
        foreach (int parent in mesh.Hanging.Parents.Values)
            near[parent] = true;
        for (int slot = 0; sides.Twins.AsSpan(slot).IndexOf(CellSides.Free) is >= 0 and var skipped; slot++)
        {
            bool isOpen = claims[slot += skipped] == Claim.None;
            foreach (int point in claims[slot] == Claim.Named && mesh.Hanging.Count > 0 ? sides.Corners(slot, buffer) : default)
                isOpen |= near[point];
            if (isOpen)
                found.Add(slot);
        }
        return [.. found];
    }

    // An edge has hanging nodes if shorter edges of other faces lead straight from its one end to its other.
    private void FindUnmarked(Loops loops)
    {
        List<(int A, int B, int Point)>[] parts = Work.MapRanges(loops.All.Values.Length, (start, end) =>
        {
            List<(int, int, int)> found = [];
            for (int at = start; at < end; at++)
            {
                int a = loops.All.Values[at], b = loops.After(at, 1), before = found.Count, point = a;
                while ((point = Step(loops, loops.Of[at], point, b)) >= 0 && point != b)
                    found.Add((a, b, point));
                if (point < 0)
                    found.RemoveRange(before, found.Count - before);
            }
            return found;
        });
        foreach ((int a, int b, int point) in parts.SelectMany(part => part))
            Splits.Add(a, b, point);
    }

    // The nearest point that an edge leads to on the straight way to a goal, or -1.
    private int Step(Loops loops, int own, int from, int goal)
    {
        Vec3 origin = mesh.Points[from], way = mesh.Points[goal] - origin;
        double whole = way.LengthSquared, least = double.PositiveInfinity;
        int nearest = -1;
        foreach (int at in loops.At[from])
        {
            for (int direction = -1; direction <= 1 && loops.Of[at] != own; direction += 2)
            {
                int point = loops.After(at, direction);
                Vec3 step = mesh.Points[point] - origin;
                double along = step.Dot(way);
                if (along > 0 && along < least && (point == goal || (along < (1 - Tolerance) * whole &&
                    step.Cross(way).LengthSquared <= Tolerance * Tolerance * along * along && !loops.All[own].Contains(point))))
                {
                    (least, nearest) = (along, point);
                }
            }
        }
        return nearest;
    }

    private void CoverEdge(int slot)
    {
        ReadOnlySpan<int> chain = Splits.Apply(sides.Corners(slot, stackalloc int[4]));
        if (chain.Length == 2)
            return;
        sides.Twins[slot] = CellSides.Covered;
        for (int k = 1; k < chain.Length; k++)
        {
            if (sides.Find([chain[k], chain[k - 1]]) is >= 0 and var part && IsAcross(part, slot))
                sides.Twins[part] = slot;
            else
                Remainders.Add((slot, [chain[k - 1], chain[k]]));
        }
    }

    private bool IsAcross(int part, int slot) => sides.Twins[part] == CellSides.Free && sides.CellOf[part] != sides.CellOf[slot];

    // The front is the outline of what is still bare. Each smaller face that lies along it takes a piece away.
    private void CoverFace(Loops loops, int loop)
    {
        ReadOnlySpan<int> outline = loops.All[loop];
        int first = 0;
        while (first < outline.Length && Along(loops, loop, outline[first], outline[(first + 1) % outline.Length]) < 0)
            first++;
        if (first == outline.Length)
            return;
        List<(int From, int To)> edges = [.. loops.Edges(loop)];
        HashSet<(int From, int To)> front = [.. edges];
        HashSet<int> parts = [];
        for (int e = 0; e < edges.Count; e++)
        {
            if (!front.Contains(edges[e]) || Along(loops, loop, edges[e].From, edges[e].To) is not (>= 0 and var part) ||
                !parts.Add(part))
                continue;
            foreach ((int from, int to) in loops.Edges(part))
            {
                if (!front.Remove((to, from)) && front.Add((from, to)))
                    edges.Add((from, to));
            }
        }
        if (Loops.Chain([.. edges.Distinct().Where(front.Contains)]) is not { } bare ||
            bare.Exists(corners => CellMeasures.AreaVector(mesh.Points, corners).Dot(loops.Normal(loop)) <= 0))
            return;
        sides.Twins[slots[loop]] = CellSides.Covered;
        foreach (int part in parts)
            sides.Twins[slots[part]] = slots[loop];
        Remainders.AddRange(bare.Select(corners => (slots[loop], corners)));
    }

    // The free face that runs backwards along an edge and lies within a larger one, or -1.
    private int Along(Loops loops, int loop, int from, int to)
    {
        foreach (int at in loops.At[to])
        {
            if (loops.After(at, 1) == from && IsAcross(slots[loops.Of[at]], slots[loop]) && LiesIn(loops, loops.Of[at], loop))
                return loops.Of[at];
        }
        return -1;
    }

    private bool IsOverlapped(Loops loops, int loop) =>
        sides.Twins[slots[loop]] == CellSides.Free && loops.All[loop].Length > sides.Corners(slots[loop], new int[4]).Length &&
        loops.Edges(loop).Any(edge => loops.At[edge.To].ToArray().Any(at => loops.After(at, 1) == edge.From &&
            IsAcross(slots[loops.Of[at]], slots[loop]) &&
            loops.Normal(loops.Of[at]).Normalized().Dot(loops.Normal(loop).Normalized()) < Tolerance - 1));

    private bool LiesIn(Loops loops, int part, int whole)
    {
        Vec3 small = loops.Normal(part), large = loops.Normal(whole), up = large.Normalized();
        if (small.Dot(up) >= -0.5 * small.Length || small.Length >= (1 - Tolerance) * large.Length)
            return false;
        ReadOnlySpan<int> outline = loops.All[whole];
        Vec3 center = mesh.Center(outline);
        double warp = 0, slack = Tolerance * Math.Sqrt(large.Length);
        foreach (int point in outline)
            warp = Math.Max(warp, Math.Abs((mesh.Points[point] - center).Dot(up)));
        foreach (int point in loops.All[part])
        {
            if (outline.Contains(point))
                continue;
            Vec3 position = mesh.Points[point];
            if (!marked[point] && Math.Abs((position - center).Dot(up)) > warp + slack)
                return false;
            for (int k = 0; k < outline.Length; k++)
            {
                Vec3 corner = mesh.Points[outline[k]], edge = mesh.Points[outline[(k + 1) % outline.Length]] - corner;
                if (edge.Cross(position - corner).Dot(up) <= 0)
                    return false;
            }
        }
        return true;
    }

    // The corners of the candidates, with the hanging nodes known so far.
    private Loops CandidateLoops()
    {
        var lists = new IndexListsBuilder();
        Span<int> buffer = stackalloc int[CellSides.Room];
        foreach (int slot in slots)
        {
            ReadOnlySpan<int> corners = sides.Corners(slot, buffer);
            lists.Add(mesh.Dimension == 2 ? corners : Splits.Apply(corners));
        }
        return new(lists.Build(), mesh.Points);
    }
}

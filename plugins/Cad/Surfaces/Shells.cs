namespace MeshHub.Plugins.Cad;

/// <summary>
/// The closed shells of a surface, and which lies within which. A shell is the outside of a body, unless it lies within a
/// body and faces the other way, which makes it a cavity.
/// </summary>
internal sealed class Shells
{
    private const int Samples = 5;

    /// <summary>Turns the triangles in place, so that each shell faces away from what it encloses.</summary>
    public Shells(Triangles skin)
    {
        (OfTriangle, bool[] turned) = skin.Align();
        Count = OfTriangle.Max() + 1;
        Members = IndexLists.ByKey(OfTriangle, Count);
        double[] signed = skin.Volumes(OfTriangle, Count), agreeing = new double[Count], areas = new double[Count];
        for (int triangle = 0; triangle < skin.Count; triangle++)
        {
            double area = skin.AreaVector(triangle).Length;
            areas[OfTriangle[triangle]] += area;
            agreeing[OfTriangle[triangle]] += turned[triangle] ? -area : area;
            if (signed[OfTriangle[triangle]] < 0)
                Triangles.Turn(skin.Corners, triangle);
        }
        Volumes = Array.ConvertAll(signed, Math.Abs);
        IsFlat = [.. Volumes.Zip(areas, (volume, area) => volume <= 1e-9 * area * Math.Sqrt(area))];
        Bounds = [.. Enumerable.Range(0, Count).Select(shell =>
            Members[shell].ToArray().Aggregate(Box.Empty, (box, triangle) => box.Including(skin.BoxOf(triangle))))];
        Parents = Count == 1 ? [-1] : Nest(skin);

        // The way that most of a shell faced in the file. A parent is larger than its children, and so is settled first.
        bool FacedOut(int shell) => signed[shell] > 0 == agreeing[shell] >= 0;
        IsBody = new bool[Count];
        foreach (int shell in Enumerable.Range(0, Count).OrderByDescending(shell => Volumes[shell]))
        {
            int parent = Parents[shell];
            IsBody[shell] = parent < 0 || !IsBody[parent] || FacedOut(parent) == FacedOut(shell);
        }
    }

    public int Count { get; }

    public int[] OfTriangle { get; }

    public IndexLists Members { get; }

    /// <summary>The volume within each shell, with whatever other shells are there.</summary>
    public double[] Volumes { get; }

    public Box[] Bounds { get; }

    /// <summary>Whether a shell encloses nothing, as a sheet that was written with both its sides.</summary>
    public bool[] IsFlat { get; }

    /// <summary>The smallest shell that each lies wholly within, or -1.</summary>
    public int[] Parents { get; }

    public bool[] IsBody { get; }

    private int[] Nest(Triangles skin)
    {
        HashSet<(int, int)> crossing = [.. skin.Crossings().Select(pair => (OfTriangle[pair.First], OfTriangle[pair.Second]))];
        Box all = Box.Of(skin.Points);
        List<int> near = [];
        int[] parents = new int[Count];
        for (int shell = 0; shell < Count; shell++)
        {
            // A ray from a place just inside the shell leaves each shell around it once more than it enters it.
            HashSet<int>? around = null;
            for (int k = 0; k < Samples && around is not { Count: 0 }; k++)
            {
                int triangle = Members[shell][(int)((long)k * Members[shell].Length / Samples)];
                Vec3 from = (0.3183 * skin.At(triangle, 0)) + (0.2718 * skin.At(triangle, 1)) + (0.4099 * skin.At(triangle, 2)) -
                    (1e-5 * all.Diagonal * skin.AreaVector(triangle).Normalized());
                var along = new Vec3(1.1 * all.Diagonal, 0, 0);
                skin.Tree.Candidates(new(from, from + along), near);
                IEnumerable<int> odd = near.Where(other => skin.Pierce(other, from, along, 0) > 0)
                    .CountBy(other => OfTriangle[other]).Where(passes => passes.Value % 2 == 1).Select(passes => passes.Key);
                around = [.. around is null ? odd : odd.Where(around.Contains)];
            }
            parents[shell] = around!.Where(other => Volumes[other] > Volumes[shell] && !crossing.Contains((shell, other)) &&
                !crossing.Contains((other, shell))).OrderBy(other => Volumes[other]).FirstOrDefault(-1);
        }
        return parents;
    }
}

namespace MeshHub.Plugins.Cut;

/// <summary>
/// A mesh under a <see cref="LocalEditor"/> whose points each have the sign of the level set, or 0 on the level. The editor keeps
/// the mesh's own walls, creases, groups and periodic pairs, and knows nothing of the level.
/// </summary>
/// <remarks>
/// The interface is only implied: a cell is on the side of its signed corners, and the interface is the sides between cells of
/// opposite signs. So no step may give a cell both signs or, since its side would then be in doubt, none.
/// </remarks>
internal sealed class SignedMesh
{
    /// <summary>
    /// Below this quality, the shape of a cell counts for more than the size of cells and the finer points of walls.
    /// </summary>
    public const double Poor = 0.3;

    private readonly Mesh given;
    private readonly bool keepsFacets;
    private readonly List<sbyte> signs;
    private readonly Dictionary<int, Surroundings> surroundings = [];
    private readonly Dictionary<int, int[]> orbits = [];

    public SignedMesh(Mesh mesh, LevelSet level, RemeshLimits limits, IStageContext context)
    {
        (given, Level, Editor) = (mesh, level, new(mesh, context, limits));
        keepsFacets = mesh.Classification is null && (mesh.Dimension == 3 || mesh.PlaneNormal() != default);
        signs = [.. level.Signs.Select(sign => (sbyte)sign)];
        var tied = new DisjointSets(mesh.Periodic.IsEmpty ? 0 : mesh.Points.Length);
        (int Copy, int Master)[] pairs = [.. mesh.Periodic.SelectMany(link => link.Points.Zip(link.MasterPoints))];
        Array.ForEach(pairs, pair => tied.Join(pair.Copy, pair.Master));
        foreach (var orbit in pairs.SelectMany(pair => (int[])[pair.Copy, pair.Master]).Distinct().GroupBy(tied.Find))
            Tie([.. orbit]);
    }

    public LocalEditor Editor { get; }

    public LevelSet Level { get; }

    public int Dimension => given.Dimension;

    /// <summary>The points whose cells have changed since this was last cleared.</summary>
    public HashSet<int> Changed { get; } = [];

    public int this[int point]
    {
        get => signs[point];
        set => signs[point] = (sbyte)value;
    }

    public Star StarOf(int point) => new(Editor, point, Dimension);

    /// <summary>The mean length of the edges that the given mesh has around a point.</summary>
    public double Size(int point) => Around(point).Size;

    /// <summary>The least quality that the given mesh has around a point.</summary>
    public double FirstQuality(int point) => Around(point).Quality;

    /// <summary>Takes any position to the nearest that a point may have.</summary>
    public Func<Vec3, Vec3> Confinement(int point) => position => Editor.Closest(point, position);

    /// <summary>
    /// Whether a point is on a curved wall that only its facets describe. Any step there changes the measure of the body a
    /// little, so it is taken only for a poor cell.
    /// </summary>
    public bool IsOnFacets(int point)
    {
        (Vec3 at, double reach) = (Editor.Position(point), 0.5 * Size(point));
        bool Bends(Vec3 way) =>
            (Editor.Closest(point, at + way) + Editor.Closest(point, at - way) - (2 * at)).Length > 1e-6 * reach;
        return keepsFacets && (Bends(reach * new Vec3(0.31, 0.57, 0.76)) || Bends(reach * new Vec3(0.81, -0.55, 0.2)));
    }

    /// <summary>A point and its periodic images.</summary>
    public int[] Orbit(int point) => orbits.GetValueOrDefault(point) ?? [point];

    /// <summary>An edge and its periodic images, on which the editor repeats each step.</summary>
    public IEnumerable<(int A, int B)> Orbit(int a, int b) => !orbits.ContainsKey(a) || !orbits.ContainsKey(b) ? [(a, b)]
        : Orbit(a).SelectMany(image => Editor.Neighbors(image).Intersect(Orbit(b)).Select(other => (image, other)));

    /// <summary>Whether a cell would be on one side of the level, if a corner had some sign.</summary>
    public bool HasOneSide(ReadOnlySpan<int> cell, int corner, int sign)
    {
        (int least, int most) = (sign, sign);
        for (int k = 0; k < cell.Length; k++)
            (least, most) = k == corner ? (least, most) : (Math.Min(least, this[cell[k]]), Math.Max(most, this[cell[k]]));
        return least + most != 0;
    }

    /// <summary>
    /// Splits an edge and its images at their middles, and returns the new point, or -1. With <paramref name="shrinks"/> the
    /// halves are the <see cref="Size"/> there from now on.
    /// </summary>
    public int Split(int a, int b, bool shrinks = false)
    {
        Editor.MinQuality = 0;
        int middle = Editor.Split(a, b);
        int[] added = Arrays.Sequence(Editor.PointCount - signs.Count, signs.Count);
        (Surroundings first, Surroundings second) = (Around(a), Around(b));
        double size = (first.Size + second.Size) / 2;
        size = shrinks ? Math.Min(size, (Editor.Position(a) - Editor.Position(b)).Length / 2) : size;
        foreach (int point in added)
        {
            surroundings[point] = new(size, Math.Min(first.Quality, second.Quality), Math.Max(first.Noise, second.Noise));
            signs.Add(SignOf(Level[Editor.Position(point)], point));
            Touch(point);
        }
        Tie(added);
        return middle;
    }

    /// <summary>
    /// Moves a point to a position where it has some sign, unless a cell would fall below both a quality and the least that
    /// there was. A periodic image goes along: it may come onto the level, but neither leave nor cross it.
    /// </summary>
    public bool Move(int point, Vec3 position, int sign, double quality, bool imagesMayCross = false)
    {
        Vec3 old = Editor.Position(point);
        Editor.MinQuality = quality;
        if (!Editor.Move(point, position))
            return false;
        int[] orbit = Orbit(point);
        int Now(int image) => image == point ? sign : SignOf(Level[Editor.Position(image)], image);
        bool Fits(int image) => image == point || Now(image) == this[image]
            || (this[image] != 0 && (imagesMayCross || (Now(image) == 0 && this[point] != sign)));
        Editor.MinQuality = 0;
        if (!Array.TrueForAll(orbit, Fits) && Editor.Move(point, old))
            return false;
        foreach (int image in orbit)
        {
            this[image] = Now(image);
            Touch(image);
        }
        return true;
    }

    /// <summary>Notes that the cells at a point, and at its images, have changed.</summary>
    public void Touch(int point)
    {
        foreach (int image in Orbit(point))
        {
            Changed.Add(image);
            Changed.UnionWith(Editor.Neighbors(image));
        }
    }

    /// <summary>Points in the order of a key, and where that ties by position, so that their numbers do not matter.</summary>
    public int[] InOrder(IEnumerable<(int Point, double Key)> points) => [.. points.OrderBy(entry => entry.Key)
        .ThenBy(entry => Editor.Position(entry.Point), Comparer<Vec3>.Create(Vec3.Compare)).Select(entry => entry.Point)];

    /// <summary>The same for edges by their lengths.</summary>
    public (int A, int B)[] LongestFirst(IEnumerable<(int A, int B)> edges) => [.. edges
        .OrderByDescending(edge => (Editor.Position(edge.A) - Editor.Position(edge.B)).LengthSquared)
        .ThenBy(edge => Editor.Position(edge.A) + Editor.Position(edge.B), Comparer<Vec3>.Create(Vec3.Compare))];

    private sbyte SignOf(double value, int point) =>
        (sbyte)(!(Math.Abs(value) > Around(point).Noise) ? 0 : Math.Sign(value));

    private void Tie(int[] orbit)
    {
        foreach (int point in orbit.Length > 1 ? orbit : [])
            orbits[point] = orbit;
    }

    private Surroundings Around(int point)
    {
        if (surroundings.TryGetValue(point, out Surroundings known))
            return known;
        (double sum, int count, double least) = (0, 0, 1);
        foreach (int cell in given.Cells.PointCells[point])
        {
            CellType type = given.Cells.TypeOf(cell);
            ReadOnlySpan<int> corners = type.Dimension == Dimension ? given.Cells.Corners(cell) : default;
            if (type.IsSimplex && !corners.IsEmpty)
                least = Math.Min(least, CellQuality.Of(type.Shape, given.Points, corners, default));
            foreach (int other in corners)
                (sum, count) = (sum + (given.Points[other] - given.Points[point]).Length, count + (other == point ? 0 : 1));
        }
        return surroundings[point] = new(sum / Math.Max(count, 1), least, Level.NoiseAt(given, point));
    }

    private readonly record struct Surroundings(double Size, double Quality, double Noise);
}

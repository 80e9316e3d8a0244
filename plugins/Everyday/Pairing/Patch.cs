namespace MeshHub.Plugins.Everyday;

/// <summary>Some free sides of a mesh, as one half of a periodic pair might be.</summary>
internal sealed class Patch
{
    // The cosine of 35 degrees, the bend that remeshing takes for a crease.
    private const double Smooth = 0.819;

    private readonly Mesh mesh;
    private readonly Vec3[] normals;
    private readonly Lazy<BoxTree> tree;
    private readonly Lazy<IndexLists> facesOfCell;

    // A map is first tried and then used, and the search for the images is the costly part of both.
    private ((Patch Other, RigidMap Map, double Tolerance) Question, int[] Answer)? lastImages;

    public Patch(Mesh mesh, IEnumerable<(int Cell, int Side)> sides)
    {
        (int Cell, int Side)[] sorted = GroupSides.Sorted(sides);
        (int Cell, int Side)[] given = [.. sorted.Where((side, i) => i == 0 || side != sorted[i - 1])];
        var builder = new CellListBuilder();
        Array.ForEach(given, side => builder.AddSide(mesh.Cells, side.Cell, side.Side));
        (CellList faces, int[] added) = builder.Build(mesh.Points.Length);
        int[] points = Arrays.IndicesOf(faces.UsedPoints()), places = Arrays.Invert(points, mesh.Points.Length);
        (this.mesh, Points, Sides) = (mesh, points, Arrays.Gather<(int, int)>(given, added));
        Faces = new(points.Length, faces.Blocks.Select(block => block.WithNodes(Arrays.Gather<int>(places, block.Nodes))));
        facesOfCell = new(() => IndexLists.ByKey(Each.Of(added.Length, face => Sides[face].Cell), mesh.Cells.Count));
        normals = Each.Of(added.Length, face => GroupSides.Outwards(mesh, Sides[face]));
        (Measure, Normal) = (normals.Sum(normal => normal.Length), normals.Aggregate(default(Vec3), (a, b) => a + b));
        Center = points.Length == 0 ? default
            : this[0] + (points.Aggregate(default(Vec3), (sum, point) => sum + (mesh.Points[point] - this[0])) / points.Length);
        tree = new(() => new(points.Length, i => new(this[i], this[i])));
    }

    /// <summary>The side that each of <see cref="Faces"/> is.</summary>
    public (int Cell, int Side)[] Sides { get; }

    /// <summary>The nodes of the sides, ascending.</summary>
    public int[] Points { get; }

    /// <summary>The sides as cells, on the places of their nodes in <see cref="Points"/>.</summary>
    public CellList Faces { get; }

    public double Measure { get; }

    /// <summary>The sum of the outward normals, each as long as its side is large.</summary>
    public Vec3 Normal { get; }

    public Vec3 Center { get; }

    /// <summary>The position of one of <see cref="Points"/>.</summary>
    public Vec3 this[int place] => mesh.Points[Points[place]];

    /// <summary>The face that a side is, or -1.</summary>
    public int FaceOf((int Cell, int Side) side)
    {
        foreach (int face in side.Cell < 0 ? [] : facesOfCell.Value[side.Cell])
        {
            if (Sides[face].Side == side.Side)
                return face;
        }
        return -1;
    }

    /// <summary>For each point here, the place among another patch's of the one that a map takes it to, or -1.</summary>
    public int[] PointImages(Patch other, RigidMap map, double tolerance)
    {
        if (lastImages is var (question, answer) && question == (other, map, tolerance))
            return answer;

        // Points that are near each other are asked for in turn, so that the search stays in the cache.
        int[] order = MortonCurve.Order(Arrays.Gather(mesh.Points, Points));
        BoxTree targets = other.tree.Value;
        Func<int, Vec3, double> distance = (i, at) => (other[i] - at).LengthSquared;
        int[] images = Arrays.Allocate<int>(Points.Length);
        Work.ForRanges(order.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
                images[order[i]] = targets.Nearest(map * this[order[i]], distance, tolerance);
        });
        lastImages = ((other, map, tolerance), images);
        return images;
    }

    /// <summary>
    /// For each face here, the one of another patch that those points make and that faces the other way, or -1.
    /// </summary>
    public int[] FaceImages(Patch other, RigidMap map, int[] pointImages) => Each.Of(Faces.Count, face =>
    {
        ReadOnlySpan<int> own = Faces[face];
        Span<int> nodes = own.Length <= 64 ? stackalloc int[own.Length] : new int[own.Length];
        for (int k = 0; k < own.Length; k++)
            nodes[k] = pointImages[own[k]];
        int image = nodes.Contains(-1) ? -1 : other.Faces.FindCell(Faces.Dimension, nodes[..Faces.Corners(face).Length]);
        return image >= 0 && other.Faces[image].Length == nodes.Length && (map.Turn * normals[face]).Dot(other.normals[image]) < 0
            ? image : -1;
    });

    /// <summary>Whether a map takes this patch onto another, face for face.</summary>
    public bool Matches(Patch other, RigidMap map, double tolerance) =>
        (Faces.Count, Points.Length) == (other.Faces.Count, other.Points.Length)
        && other.tree.Value.Nearest(map * this[0], (i, at) => (other[i] - at).LengthSquared, tolerance) >= 0
        && PointImages(other, map, tolerance) is var images && !Arrays.Invert(images, images.Length).Contains(-1)
        && !FaceImages(other, map, images).Contains(-1);

    /// <summary>
    /// For each face, the first of its piece: the faces that meet with no crease and no border of a group between.
    /// </summary>
    public int[] Pieces()
    {
        long[] labels = new long[Sides.Length];
        foreach ((int g, Group group) in mesh.Groups.Index())
        {
            foreach (int face in GroupSides.Of(mesh, group).Select(FaceOf).Where(face => face >= 0))
                labels[face] = (labels[face] * 1_000_003) + g + 1;
        }
        var pieces = new DisjointSets(Sides.Length);
        for (int face = 0; face < Sides.Length; face++)
        {
            foreach (int other in Faces.Sides[face])
            {
                if (other > face && labels[other] == labels[face]
                    && normals[face].Normalized().Dot(normals[other].Normalized()) > Smooth)
                    pieces.Join(face, other);
            }
        }
        return [.. Enumerable.Range(0, Sides.Length).Select(pieces.Find)];
    }
}

using System.Runtime.CompilerServices;

namespace MeshHub.Planar;

/// <summary>One level of Delaunay refinement of a planar mesh: the rules for the <see cref="Refiner"/>.</summary>
internal sealed class MeshRefinement : IRefinementRules
{
    private readonly RefinementRequest request;
    private readonly MeshTriangles given;
    private readonly TriangleMesh mesh;
    private readonly OldTriangles old;
    private readonly bool[] isSelected;
    private readonly Dictionary<int, List<(int Wall, bool IsReversed)>> images = [];

    // Towards a given size the steps are smaller, so as not to pass it by much.
    private readonly double areaShare;

    public MeshRefinement(RefinementRequest request)
    {
        (this.request, given) = (request, new(request.Mesh));
        (mesh, old) = (given.Triangles, new(given.Triangles.Snapshot()));
        isSelected = Arrays.Gather<bool>(request.Selected, given.Cells);
        areaShare = request.IsTooLong is null ? 0.5 : 0.8;
        foreach (PeriodicLink link in request.Mesh.Periodic)
            PairWalls(link);
        foreach (PeriodicLink lips in Lips.AsLinks(request.Mesh))
            PairWalls(lips);
    }

    public MeshEdit Run(double minAngle)
    {
        int[] selected = Arrays.IndicesOf(isSelected);
        if (request.Mesh.Cells.OfDimension(2).Count(cell => request.Selected[cell]) - selected.Length is > 0 and var others)
            request.Context.Warn(
                $"{others:N0} selected cells are no triangles or have no area, and 'delaunay' leaves them as they are");
        request.Context.RequireRoom((long)request.Mesh.Cells.Count + selected.Length);
        new Refiner(mesh, this, minAngle, request.Context.RequireRoom).Run(selected);
        return mesh.Points.Count == request.Mesh.Points.Length
            ? MeshEdit.None(request.Mesh)
            : new RefinementEdit(request.Mesh, given, old).Build();
    }

    public Vec2 At(int curve, double parameter) =>
        given.Plane.Flatten(RefinementEdit.OnWall(request.Mesh, given.Walls[curve], parameter));

    public IReadOnlyList<int> DividedWith(int index)
    {
        Piece piece = mesh.Pieces[index];
        List<(int Wall, bool IsReversed)> walls = [(piece.Curve, false)];
        for (int k = 0; k < walls.Count; k++)
        {
            if (given.Walls[walls[k].Wall].IsFrozen)
                return [];
            foreach ((int wall, bool isReversed) in images.GetValueOrDefault(walls[k].Wall) ?? [])
            {
                if (!walls.Exists(known => known.Wall == wall))
                    walls.Add((wall, isReversed != walls[k].IsReversed));
            }
        }
        return [index,
            .. walls.Skip(1).Order().Select(image => PieceFrom(image.Wall, image.IsReversed ? 1 - piece.To : piece.From))];
    }

    // A selected triangle that was merely flipped keeps its place in the list, and is still to be refined.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsTooLarge(int triangle)
    {
        int newest = Math.Max(mesh.Origin(3 * triangle), Math.Max(mesh.Target(3 * triangle), mesh.Apex(3 * triangle)));
        PlaneTriangle shape = mesh.ShapeOf(triangle);
        int host = mesh.Tag(triangle) = old.Find(shape.Centroid, mesh.Tag(triangle));
        return (newest < request.Mesh.Points.Length && triangle < given.Cells.Length && isSelected[triangle]) ||
            (isSelected[host] && shape.Area > areaShare * (1 + 1e-9) * old.Mesh.ShapeOf(host).Area);
    }

    // Parameters are sums of powers of two, so they are equal to the bit.
    private int PieceFrom(int wall, double from)
    {
        Piece piece = mesh.Pieces[wall];
        while (piece.From < from && piece.Next is { } next)
            piece = next;
        return mesh.PieceOn(piece.Edge);
    }

    private void PairWalls(PeriodicLink link)
    {
        if (link.Dimension == 2)
            throw new MeshHubException("the strategy 'delaunay' cannot refine two periodic surfaces alike; 'longest-edge' can");
        Dictionary<int, int> masters = [];
        for (int k = 0; k < link.Points.Length; k++)
            masters[link.Points[k]] = link.MasterPoints[k];
        for (int wall = 0; wall < given.Walls.Count; wall++)
        {
            if (!masters.TryGetValue(given.Walls[wall].A, out int a) || !masters.TryGetValue(given.Walls[wall].B, out int b) ||
                given.WallBetween[a, b] is not (>= 0 and var master))
            {
                continue;
            }
            foreach ((int from, int to) in (ReadOnlySpan<(int, int)>)[(wall, master), (master, wall)])
            {
                images.TryAdd(from, []);
                images[from].Add((to, given.Walls[master].A != a));
            }
        }
    }
}

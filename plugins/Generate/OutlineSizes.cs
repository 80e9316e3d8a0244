namespace MeshHub.Plugins.Generate;

/// <summary>
/// Sizes by curvature and thickness for a geometry that takes only a size, such as a drawing. They are measured on the
/// line cells of a first mesh, which has resolved every bend and wall, if not as finely as is wanted.
/// </summary>
internal sealed class OutlineSizes
{
    private const double Growth = 0.3, DefaultLeast = 1e-3;

    // The far side of a wall is within 30 degrees of parallel.
    private const double Parallel = 0.866;

    private readonly Mesh mesh;
    private readonly int[] lines;
    private readonly BoxTree tree;
    private readonly (double Size, double Margin)[] sizes;
    private readonly double least;

    private OutlineSizes(Mesh mesh, MeshingRequest request)
    {
        (this.mesh, lines) = (mesh, mesh.Cells.OfDimension(1));
        tree = new(lines.Length, line => Box.Of(mesh.Points, mesh.Cells[lines[line]]));
        double diagonal = Box.Of(mesh.Points).Diagonal, floor = request.MinSize ?? (DefaultLeast * diagonal);
        sizes = Array.ConvertAll(lines, cell =>
        {
            // A size holds as far as the curve may be from its line, and up to the middle of a wall.
            double bend = request.EdgesPerTurn > 0 ? Math.Tau * Radius(cell) / request.EdgesPerTurn : diagonal;
            double wall = request.EdgesAcross > 0 ? Thickness(cell, request.EdgesAcross) : double.PositiveInfinity;
            return wall / request.EdgesAcross < bend
                ? (Math.Max(wall / request.EdgesAcross, floor), wall / 2)
                : (Math.Max(Math.Min(bend, diagonal), floor), 0.06 * Along(cell).Length);
        });
        least = sizes.Min(own => own.Size - (Growth * own.Margin));
    }

    public static Mesh Generate(IMeshableGeometry geometry, MeshingRequest request, IStageContext context)
    {
        Mesh Plain(IStageContext host) =>
            request.Length is { } length ? geometry.Generate(length, host) : geometry.Generate(request.Size, host);
        if (request is { EdgesPerTurn: 0, EdgesAcross: 0 })
            return Plain(context);
        Mesh first = Plain(new QuietContext(context));
        if (first.Dimension != 2 || first.Cells.CountOf(1) == 0)
            throw new UsageException("generate has no --curvature or --thickness for this kind of geometry");

        // With no size given, the one that the geometry chose is that of its longest line.
        var outline = new OutlineSizes(first, request);
        double largest = request.Length ?? outline.lines.Max(line => outline.Along(line).Length);
        return geometry.Generate(at => outline.At(at, request.Size?.Invoke(at) ?? largest), context);
    }

    // A size is searched for as the distance over which the least of all would grow to it.
    private double At(Vec3 point, double most)
    {
        double Reach(int line, Vec3 at)
        {
            (Vec3 start, Vec3 along) = (Start(lines[line]), Along(lines[line]));
            double distance = (start + (along * Simplex.ClosestOnSegment(at, start, start + along)) - at).Length;
            return Math.Max(distance - sizes[line].Margin, 0) + ((sizes[line].Size - least) / Growth);
        }

        int nearest = tree.Nearest(point, (line, at) => Math.Pow(Reach(line, at), 2), Math.Max(most - least, 0) / Growth);
        return nearest < 0 ? most : Math.Min(most, least + (Growth * Reach(nearest, point)));
    }

    private Vec3 Start(int cell) => mesh.Points[mesh.Cells[cell][0]];

    private Vec3 Along(int cell) => mesh.Points[mesh.Cells[cell][1]] - Start(cell);

    // Of the least circle through a line and a neighbour on the same curve.
    private double Radius(int cell)
    {
        double radius = double.PositiveInfinity;
        foreach (int point in mesh.Cells[cell])
        {
            foreach (int other in mesh.Cells.PointCells[point])
            {
                if (other == cell || mesh.Cells[other].Length != 2 ||
                    (!mesh.CellEntities.IsEmpty && mesh.CellEntities[other] != mesh.CellEntities[cell]))
                    continue;
                Vec3 Away(int line) => mesh.Cells[line][0] == point ? Along(line) : -Along(line);
                (Vec3 a, Vec3 b) = (Away(cell), Away(other));
                radius = Math.Min(radius, a.Length * b.Length * (a - b).Length / (2 * a.Cross(b).Length));
            }
        }
        return radius;
    }

    // By a ray from the middle of a line into each triangle beside it.
    private double Thickness(int cell, double edgesAcross)
    {
        Vec3 along = Along(cell), from = Start(cell) + (along / 2), tangent = along.Normalized();
        double thickness = double.PositiveInfinity;
        List<int> near = [];
        foreach (int face in mesh.Cells.PointCells[mesh.Cells[cell][0]])
        {
            if (mesh.Cells[face] is not [var a, var b, var c] corners || !corners.Contains(mesh.Cells[cell][1]))
                continue;
            Vec3 offset = mesh.Points[a ^ b ^ c ^ mesh.Cells[cell][0] ^ mesh.Cells[cell][1]] - from;
            Vec3 inward = (offset - (tangent * offset.Dot(tangent))).Normalized();
            (double distance, bool isWall) = (2 * edgesAcross * along.Length, false);
            tree.Candidates(new Box(from, from).Including(from + (inward * distance)), near);
            foreach (int other in near.Select(line => lines[line]).Where(other => other != cell))
            {
                double share = (from - Start(other)).Dot(tangent) / Along(other).Dot(tangent);
                if (share is >= -1e-9 and <= 1 + 1e-9 &&
                    (Start(other) + (Along(other) * share) - from).Dot(inward) is > 0 and var found && found < distance)
                    (distance, isWall) = (found, Math.Abs(Along(other).Normalized().Dot(tangent)) > Parallel);
            }
            thickness = isWall ? Math.Min(thickness, distance) : thickness;
        }
        return thickness;
    }
}

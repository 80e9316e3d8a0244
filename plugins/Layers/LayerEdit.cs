using System.Runtime.InteropServices;

namespace MeshHub.Plugins.Layers;

/// <summary>
/// The cells of the mesh with its layers. A layer cell takes after the cell that stood on its face of the wall. Cells on the
/// wall stay; those that leave it, such as an inlet's, start at the top of the layers, and get a stack of their own below.
/// </summary>
internal sealed class LayerEdit
{
    // A curved cell is unfit below both of these ratios of its Jacobian: a plain one, and a share of its parent's.
    private const double LeastJacobian = 0.1, KeptJacobian = 0.5;

    private readonly Tracks tracks;
    private readonly Columns columns;
    private readonly Mesh mesh;
    private readonly LayerNodes nodes;
    private readonly CellListBuilder cells = new();
    private readonly List<int> parents = [], buffer = [];
    private readonly Dictionary<CellType, int[][]> supports = [];
    private readonly bool serendipity;
    private readonly MeshEdit edit;

    public LayerEdit(Tracks tracks, Columns columns, Heights heights, Vec3[] positions)
    {
        (this.tracks, this.columns, mesh, nodes) = (tracks, columns, tracks.Mesh, new(tracks, columns, heights, positions));
        serendipity = !mesh.Cells.Blocks.Any(block => block.Type is { Order: 2, IsSimplex: false, Serendipity: false });
        int[] hosts = FindHosts();
        for (int cell = 0; cell < hosts.Length; cell++)
            AddOld(cell, hosts[cell]);
        Span<int> loop = stackalloc int[4];
        foreach ((int face, (int cell, _)) in columns.Sides.Index())
        {
            for (int k = 0; k < columns.Faces[face].Length; k++)
                loop[k] = columns.PointOf(columns.Faces[face][k]);
            AddStack(cell, cell, loop[..columns.Faces[face].Length]);
        }
        LayerCells = cells.Count - hosts.Length;
        for (int cell = 0; cell < hosts.Length; cell++)
        {
            if (hosts[cell] >= 0 && hosts[cell] != cell)
                AddSideStacks(cell, hosts[cell]);
        }
        (CellList all, int[] added) = cells.Build(nodes.Points.Count);
        edit = new(nodes.Points.ToArray(), all) { CellParents = Arrays.Gather<int>(parents.ToArray(), added) };
    }

    /// <summary>The number of new cells of the highest dimension.</summary>
    public int LayerCells { get; }

    /// <summary>The corners of the cells of second order that have become too bent, as nodes of the columns' numbering.</summary>
    public int[] NodesOfUnfitCells()
    {
        if (!mesh.Cells.Blocks.Any(block => block.Type.Order > 1))
            return [];
        var made = new Mesh(edit.Points, edit.Cells);
        bool IsUnfit(int cell) => made.JacobianRatio(cell) is < LeastJacobian and var ratio &&
            mesh.JacobianRatio(edit.CellParents[cell]) is > 0 and var before && ratio < KeptJacobian * before;
        int[] body = made.Cells.OfDimension(made.Dimension);
        return [.. Work.MapRanges(body.Length, (start, end) => Array.FindAll(body[start..end], IsUnfit), 2048)
            .SelectMany(part => part).SelectMany(cell => made.Cells.Corners(cell).ToArray())
            .Select(point => nodes.Owners[point]).Distinct()];
    }

    public Mesh Apply(Orbits orbits, IStageContext context) => tracks.Apply(
        MeasureChange.Watch(mesh, edit, context), nodes.Tracks.ToArray(),
        [.. mesh.Periodic.Select(link => nodes.Extended(link, orbits))], context);

    // For each cell, the one of the highest dimension that it lies in and moves with; -1 for a cell that stays on its nodes.
    private int[] FindHosts()
    {
        int[] hosts = Arrays.Sequence(mesh.Cells.Count);
        for (int cell = 0; cell < hosts.Length; cell++)
        {
            if (mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension)
                continue;
            ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
            hosts[cell] = -1;
            foreach (int other in mesh.Cells.PointCells[corners[0]])
            {
                if (mesh.Cells.TypeOf(other).Dimension < mesh.Dimension || corners.ContainsAnyExcept(mesh.Cells.Corners(other)))
                    continue;
                bool isOnWall = columns.At(other, corners[0]) is >= 0 and var column && columns.IsOnWall(column, corners);
                hosts[cell] = isOnWall ? -1 : other;
                if (isOnWall)
                    break;
            }
        }
        foreach (int cell in CellRoles.MarkedCells(mesh))
            hosts[cell] = -1;
        return hosts;
    }

    private int[][] SupportsOf(CellType type) =>
        supports.TryGetValue(type, out int[][]? known) ? known : supports[type] = ReferenceCell.Supports(type);

    private void Add(CellType type, ReadOnlySpan<int> points, int parent)
    {
        cells.Add(type, points);
        parents.Add(parent);
    }

    private void AddOld(int cell, int host)
    {
        CellType type = mesh.Cells.TypeOf(cell);
        ReadOnlySpan<int> old = mesh.Cells[cell];
        Span<int> around = stackalloc int[8];
        buffer.Clear();
        for (int k = 0; k < old.Length; k++)
        {
            ReadOnlySpan<int> support = type.Order == 1 ? [k] : SupportsOf(type)[k];
            for (int c = 0; c < support.Length; c++)
                around[c] = old[support[c]];
            buffer.Add(host < 0 ? old[k] : nodes.Lifted(host, old[k], around[..support.Length]));
        }
        Add(type, CollectionsMarshal.AsSpan(buffer), cell);
    }

    private void AddSideStacks(int cell, int host)
    {
        Span<int> loop = stackalloc int[4];
        for (int side = 0; side < mesh.Cells.SideCount(cell); side++)
        {
            ReadOnlySpan<int> foot = mesh.Cells.Side(cell, side, loop);
            if (columns.At(host, foot[0]) is >= 0 and var column && columns.IsOnWall(column, foot))
                AddStack(cell, host, foot, downwards: foot.Length == 1 && side == 1);
        }
    }

    // The layers on a side of a cell. A line that runs towards the wall is continued by lines that do so too.
    private void AddStack(int parent, int host, ReadOnlySpan<int> foot, bool downwards = false)
    {
        int n = foot.Length;
        Span<int> bottom = stackalloc int[n], top = stackalloc int[n], corners = stackalloc int[8], points = stackalloc int[27];
        for (int k = 0; k < n; k++)
            (bottom[k], top[k]) = (k, columns.IsFlat(columns.At(host, foot[k])) ? k : n + k);
        if (SweptCell.Between(downwards ? top : bottom, downwards ? bottom : top, corners) is not { } shape)
            return;
        CellType own = mesh.Cells.TypeOf(parent);
        bool edgesOnly = own.Serendipity || (own.IsSimplex && serendipity);
        var type = new CellType(shape, own.Order, own.Order > 1 && edgesOnly && !new CellType(shape).IsSimplex);
        if (type.Order > 1 && type.CornerCount < 2 * n)
        {
            throw new MeshHubException($"layers: layers of second order cannot taper to nothing, as they would at " +
                $"{mesh.Center(foot)}; put 'order --order 1' before this stage, and 'order' after it");
        }

        // Each node of a layer cell is above the node of the parent that lies between the same corners of the foot.
        int[][] between = SupportsOf(type);
        Span<int> around = stackalloc int[4 * between.Length], counts = stackalloc int[between.Length];
        Span<int> below = stackalloc int[between.Length], halves = stackalloc int[between.Length];
        for (int k = 0; k < between.Length; k++)
        {
            Span<int> feet = around.Slice(4 * k, 4);
            foreach (int corner in between[k])
            {
                halves[k] += 2 * (corners[corner] / n);
                if (!feet[..counts[k]].Contains(foot[corners[corner] % n]))
                    feet[counts[k]++] = foot[corners[corner] % n];
            }
            (halves[k], below[k]) = (halves[k] / between[k].Length, NodeBetween(parent, feet[..counts[k]]));
        }
        for (int level = 0; level < nodes.Top; level += 2)
        {
            for (int k = 0; k < between.Length; k++)
                points[k] = nodes.Above(host, below[k], around.Slice(4 * k, counts[k]), level + halves[k]);
            Add(type, points[..between.Length], parent);
        }
    }

    private int NodeBetween(int cell, ReadOnlySpan<int> corners)
    {
        ReadOnlySpan<int> own = mesh.Cells[cell];
        for (int k = 0; corners.Length > 1 && k < own.Length; k++)
        {
            int[] support = SupportsOf(mesh.Cells.TypeOf(cell))[k];
            bool isIt = support.Length == corners.Length;
            foreach (int corner in support)
                isIt &= corners.Contains(own[corner]);
            if (isIt)
                return own[k];
        }
        return corners[0];
    }
}

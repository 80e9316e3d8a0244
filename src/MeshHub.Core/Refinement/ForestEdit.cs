using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Reads a forest out as an edit with its history. Children stand where their parent stood and old points keep their
/// order, so undoing a refinement gives back the very same arrays.
/// </summary>
internal sealed class ForestEdit
{
    private readonly CellForest forest;
    private readonly Mesh old;
    private readonly int[] leaves, points, pointIndex;

    private ForestEdit(CellForest forest)
    {
        (this.forest, old) = (forest, forest.Mesh);
        leaves = OrderedLeaves();
        points = SurvivingPoints();
        pointIndex = Arrays.Invert(points, forest.Points.Count);
    }

    public static MeshEdit Of(CellForest forest, List<(int Point, int[] Parents)> hanging) => new ForestEdit(forest).Build(hanging);

    private MeshEdit Build(List<(int Point, int[] Parents)> hanging)
    {
        var hangers = new ParentageBuilder();
        foreach ((int point, int[] parents) in hanging)
            hangers.Add(pointIndex[point], Array.ConvertAll(parents, parent => pointIndex[parent]));
        bool merged = forest.MergedOrigins.Count > 0, keepsAll = old.Points.IsEmpty || pointIndex[old.Points.Length - 1] == old.Points.Length - 1;
        bool refined = Array.Exists(leaves, leaf => forest.Parent(leaf) >= 0);
        return new(Arrays.Gather<Vec3>(forest.Points.Positions.ToArray(), points), Cells())
        {
            KeptPoints = keepsAll ? null : Array.ConvertAll(points, point => point < old.Points.Length ? point : -1),
            PointParents = PointParents(),
            CellParents = Array.ConvertAll(leaves, leaf => forest.Origin(leaf) is >= 0 and var cell ? cell : forest.MergedOrigins[~forest.Origin(leaf)][0]),
            MergedCells = merged ? MergedCells() : default,
            CellNumbers = merged ? Array.ConvertAll(leaves, leaf => leaf >= forest.FirstCell ? 0 : forest.Parent(leaf) < 0 ? Number(leaf) : -Number(leaf)) : null,
            SideOverlaps = (cell, side, oldCell, oldSide) => forest.Overlaps(leaves[cell], side, oldCell, oldSide),
            Hanging = hangers.Build(),
            History = refined ? new(History) : null,
        };
    }

    // Sorted into blocks by shape, the old blocks first.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] OrderedLeaves()
    {
        List<int> found = new(old.Cells.Count);
        bool[] seen = new bool[forest.FirstCell];
        for (int cell = 0; cell < old.Cells.Count; cell++)
        {
            int node = forest.Survivor(forest.FirstCell + cell);
            if (node < seen.Length && seen[node])
                continue;
            if (node < seen.Length)
                seen[node] = true;
            AddLeaves(node, found);
        }

        // Transition cells of another shape lie in another block, so their parent's place is known only by its number.
        if (old.Cells.Blocks.Any(block => !block.Type.IsSimplex) && forest.MergedOrigins.Count > 0 && found.TrueForAll(leaf => forest.Parent(leaf) < 0))
            found = [.. found.OrderBy(Number)];
        List<CellShape> shapes = [];
        int[] blocks = Arrays.Allocate<int>(found.Count), rank = Arrays.Filled((int)CellShape.Polyhedron, -1);
        for (int i = 0; i < blocks.Length; i++)
        {
            ref int block = ref rank[(int)forest.Shape(found[i])];
            if (block < 0)
            {
                block = shapes.Count;
                shapes.Add(forest.Shape(found[i]));
            }
            blocks[i] = block;
        }
        return Arrays.Gather<int>(found.ToArray(), IndexLists.ByKey(blocks, shapes.Count).Values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLeaves(int node, List<int> found)
    {
        if (forest.IsLeaf(node))
            found.Add(node);
        foreach (int child in forest.Children(node))
            AddLeaves(child, found);
    }

    // Points that no cell used to begin with are not ours to drop.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] SurvivingPoints()
    {
        bool[] keep = new bool[forest.Points.Count];
        keep.AsSpan(0, old.Points.Length).Fill(true);
        foreach (CellBlock block in old.Cells.Blocks)
        {
            foreach (int point in forest.MergedOrigins.Count > 0 ? block.Nodes : default)
                keep[point] = false;
        }
        foreach (int leaf in leaves)
        {
            foreach (int point in forest.Corners(leaf))
                keep[point] = true;
        }
        return Arrays.IndicesOf(keep);
    }

    private CellList Cells()
    {
        List<CellBlock> blocks = [];
        for (int start = 0, end; start < leaves.Length; start = end)
        {
            CellShape shape = forest.Shape(leaves[start]);
            end = Array.FindIndex(leaves, start, leaf => forest.Shape(leaf) != shape) is >= 0 and var next ? next : leaves.Length;
            IndexLists corners = CornersOf(leaves[start..end]);
            blocks.Add(shape == CellShape.Polygon ? new(shape, corners) : new(shape, corners.Values));
        }
        return new(points.Length, blocks);
    }

    private IndexLists CornersOf(int[] nodes)
    {
        int[] offsets = Arrays.Allocate<int>(nodes.Length + 1L);
        for (int i = 0; i <= nodes.Length; i++)
            offsets[i] = i < nodes.Length ? forest.Corners(nodes[i]).Length : 0;
        int[] values = Arrays.Allocate<int>(Arrays.CountsToOffsets(offsets));
        Work.ForRanges(nodes.Length, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            for (int i = start, at = offsets[start]; i < end; i++)
            {
                foreach (int point in forest.Corners(nodes[i]))
                    values[at++] = pointIndex[point];
            }
        });
        return new(offsets, values);
    }

    private Parentage PointParents()
    {
        var blends = new ParentageBuilder();
        List<int> parents = [];
        List<double> weights = [];

        void Expand(int point, double weight)
        {
            if (point >= old.Points.Length)
            {
                ReadOnlySpan<int> direct = forest.Points.Parents(point);
                for (int k = 0; k < direct.Length; k++)
                    Expand(direct[k], weight * forest.Points.Weight(point, k));
            }
            else if (parents.IndexOf(point) is >= 0 and var at)
            {
                weights[at] += weight;
            }
            else
            {
                parents.Add(point);
                weights.Add(weight);
            }
        }

        foreach (int point in points.Where(point => point >= old.Points.Length))
        {
            parents.Clear();
            weights.Clear();
            Expand(point, 1);
            blends.Add(pointIndex[point], CollectionsMarshal.AsSpan(parents), CollectionsMarshal.AsSpan(weights));
        }
        return blends.Build();
    }

    private Parentage MergedCells()
    {
        List<int> cells = [];
        var origins = new IndexListsBuilder();
        for (int cell = 0; cell < leaves.Length; cell++)
        {
            if (forest.Origin(leaves[cell]) >= 0)
                continue;
            cells.Add(cell);
            origins.Add(forest.MergedOrigins[~forest.Origin(leaves[cell])]);
        }
        return new(cells.ToArray(), origins.Build());
    }

    private Ancestry History()
    {
        int[] families = [.. Enumerable.Range(0, forest.Count).Where(forest.IsSplit)], familyIndex = Arrays.Invert(families, forest.Count);
        int FamilyOf(int node) => forest.Parent(node) < 0 ? -1 : familyIndex[forest.Parent(node)];
        var pointParents = new IndexListsBuilder();
        List<int> parents = [];
        foreach (int point in points)
        {
            parents.Clear();
            foreach (int parent in forest.Points.Parents(point))
                parents.Add(pointIndex[parent]);
            pointParents.Add(parents.Contains(-1) ? default : CollectionsMarshal.AsSpan(parents));
        }
        return new(
            Array.ConvertAll(leaves, FamilyOf),
            Array.ConvertAll(families, node => new Family(forest.Shape(node), forest.Kind(node), forest.PassOf(node), FamilyOf(node), Number(node))),
            CornersOf(families),
            pointParents.Build());
    }

    private long Number(int node) => node < forest.FirstCell ? forest.Ancestry.Families[node].Number
        : node - forest.FirstCell < old.Cells.Count ? old.CellNumber(node - forest.FirstCell) : 0;
}

using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

/// <summary>
/// Reads a forest out as an edit with its history. Children stand where their parent stood and old points keep their
/// order, so undoing a refinement gives back the very same arrays.
/// </summary>
internal sealed class ForestEdit
{
    private readonly CellForest forest;
    private readonly Mesh old;
    private readonly List<(CellShape Shape, int End)> blocks = [];
    private readonly int[] leaves, points, pointIndex;

    private ForestEdit(CellForest forest)
    {
        (this.forest, old) = (forest, forest.Mesh);
        leaves = OrderedLeaves();
        points = SurvivingPoints();
        pointIndex = Arrays.Invert(points, forest.Points.Count);
    }

    public static MeshEdit Of(CellForest forest, List<(int Point, int[] Parents)> hanging) =>
        new ForestEdit(forest).Build(hanging);

    private MeshEdit Build(List<(int Point, int[] Parents)> hanging)
    {
        var hangers = new ParentageBuilder();
        foreach ((int point, int[] parents) in hanging)
            hangers.Add(pointIndex[point], Array.ConvertAll(parents, parent => pointIndex[parent]));
        bool merged = forest.MergedOrigins.Count > 0,
            keepsAll = old.Points.IsEmpty || pointIndex[old.Points.Length - 1] == old.Points.Length - 1;
        bool refined = Array.Exists(leaves, leaf => forest.Parent(leaf) >= 0);

        // The parents of the points are found by one thread, so the others start on the cells.
        (CellList cells, Parentage pointParents) = Work.Both(Cells, PointParents);
        return new(forest.Points.Gather(points), cells)
        {
            KeptPoints = keepsAll ? null : Array.ConvertAll(points, point => point < old.Points.Length ? point : -1),
            PointParents = pointParents,
            CellParents = CellParents(),
            MergedCells = merged ? MergedCells() : default,
            CellNumbers = !merged ? null : Array.ConvertAll(leaves,
                leaf => leaf >= forest.FirstCell ? 0 : forest.Parent(leaf) < 0 ? Number(leaf) : -Number(leaf)),
            SideOverlaps = (cell, side, oldCell, oldSide) => forest.Overlaps(leaves[cell], side, oldCell, oldSide),
            Hanging = hangers.Build(),
            History = refined ? new(History) : null,
        };
    }

    // Sorted into blocks by shape, in the order that the shapes first come.
    private int[] OrderedLeaves()
    {
        List<int>[] runs = Work.MapRanges(old.Cells.Count, LeavesOf);

        // Transition cells of another shape lie in another block, so their parent's place is known only by its number.
        if (old.Cells.Blocks.Any(block => !block.Type.IsSimplex) && forest.MergedOrigins.Count > 0 &&
            runs.All(run => run.TrueForAll(leaf => forest.Parent(leaf) < 0)))
        {
            runs = [[.. runs.SelectMany(run => run).OrderBy(Number)]];
        }

        int[][] places = Work.MapRanges(runs.Length, (run, _) => CountShapes(runs[run]), 1);
        bool[] hasBlock = new bool[(int)CellShape.Polyhedron], isOneShape = new bool[runs.Length];
        for (int run = 0; run < runs.Length; run++)
        {
            AddBlocks(runs[run], places[run], hasBlock);
            isOneShape[run] = runs[run] is [var first, ..] && places[run][(int)forest.Shape(first)] == runs[run].Count;
        }
        int total = 0;
        for (int b = 0; b < blocks.Count; b++)
        {
            (CellShape shape, _) = blocks[b];
            foreach (int[] own in places)
                (own[(int)shape], total) = (total, checked(total + own[(int)shape]));
            blocks[b] = (shape, total);
        }
        int[] ordered = Arrays.Allocate<int>(total);
        Work.For(runs.Length, run =>
        {
            ReadOnlySpan<int> own = CollectionsMarshal.AsSpan(runs[run]);
            if (isOneShape[run])
                own.CopyTo(ordered.AsSpan(places[run][(int)forest.Shape(own[0])]));
            foreach (int leaf in isOneShape[run] ? default : own)
                ordered[places[run][(int)forest.Shape(leaf)]++] = leaf;
        });
        return ordered;
    }

    // A merged family stands where its first cell stood.
    private List<int> LeavesOf(int start, int end)
    {
        List<int> found = new(2 * (end - start));
        for (int cell = start; cell < end; cell++)
        {
            int node = forest.Survivor(forest.FirstCell + cell);
            if (node >= forest.FirstCell && forest.IsLeaf(node))
                found.Add(node);
            else if (node >= forest.FirstCell || forest.OldCell(node) == cell)
                AddLeaves(node, found);
        }
        return found;
    }

    private int[] CountShapes(List<int> run)
    {
        int[] counts = new int[(int)CellShape.Polyhedron];
        foreach (int leaf in CollectionsMarshal.AsSpan(run))
            counts[(int)forest.Shape(leaf)]++;
        return counts;
    }

    private void AddBlocks(List<int> run, int[] counts, bool[] hasBlock)
    {
        int missing = 0;
        for (int shape = 0; shape < counts.Length; shape++)
            missing += counts[shape] > 0 && !hasBlock[shape] ? 1 : 0;
        for (int i = 0; missing > 0; i++)
        {
            CellShape shape = forest.Shape(run[i]);
            if (hasBlock[(int)shape])
                continue;
            (hasBlock[(int)shape], missing) = (true, missing - 1);
            blocks.Add((shape, 0));
        }
    }

    private void AddLeaves(int node, List<int> found)
    {
        if (forest.IsLeaf(node))
            found.Add(node);
        foreach (int child in forest.Children(node))
        {
            if (forest.IsLeaf(child))
                found.Add(child);
            else
                AddLeaves(child, found);
        }
    }

    // Points that no cell used to begin with are not ours to drop.
    private int[] SurvivingPoints()
    {
        bool[] keep = new bool[forest.Points.Count];
        keep.AsSpan(0, old.Points.Length).Fill(true);
        foreach (CellBlock block in old.Cells.Blocks)
        {
            foreach (int point in forest.MergedOrigins.Count > 0 ? block.Nodes : default)
                keep[point] = false;
        }

        // Unless cells have merged, only new ones can tell anything.
        int first = forest.MergedOrigins.Count > 0 ? 0 : forest.FirstCell + old.Cells.Count;
        Work.ForRanges(forest.Count - first, (start, end) =>
        {
            for (int node = first + start; node < first + end; node++)
            {
                // Threads that keep writing to the same flags slow each other down.
                foreach (int point in forest.IsLeaf(node) ? forest.Corners(node) : default)
                {
                    if (!keep[point])
                        keep[point] = true;
                }
            }
        });
        return Arrays.IndicesOf(keep);
    }

    private CellList Cells()
    {
        var cells = new CellBlock[blocks.Count];
        for (int b = 0, first = 0; b < cells.Length; first = blocks[b++].End)
        {
            (CellShape shape, int end) = blocks[b];
            cells[b] = shape == CellShape.Polygon
                ? new(shape, CornersOf(leaves[first..end]))
                : new(shape, NodesOf(first, end - first));
        }
        return new(points.Length, cells);
    }

    private int[] NodesOf(int first, int count)
    {
        int width = forest.Corners(leaves[first]).Length;
        int[] nodes = Arrays.Allocate<int>((long)count * width);
        Work.ForRanges(count,
            (start, end) => CopyCorners(leaves.AsSpan(first + start, end - start), nodes.AsSpan(start * width)));
        return nodes;
    }

    private IndexLists CornersOf(int[] nodes)
    {
        int[] offsets = Arrays.Allocate<int>(nodes.Length + 1L);
        for (int i = 0; i <= nodes.Length; i++)
            offsets[i] = i < nodes.Length ? forest.Corners(nodes[i]).Length : 0;
        int[] values = Arrays.Allocate<int>(Arrays.CountsToOffsets(offsets));
        Work.ForRanges(nodes.Length, (start, end) => CopyCorners(nodes.AsSpan(start..end), values.AsSpan(offsets[start])));
        return new(offsets, values);
    }

    private void CopyCorners(ReadOnlySpan<int> nodes, Span<int> target)
    {
        bool keepsAll = points.Length == pointIndex.Length;
        int at = 0;
        foreach (int node in nodes)
        {
            ReadOnlySpan<int> corners = forest.Corners(node);
            if (keepsAll && corners.Length == 4)
            {
                Vector128.Create(corners).CopyTo(target[at..]);
                at += 4;
                continue;
            }
            foreach (int point in corners)
                target[at++] = keepsAll ? point : pointIndex[point];
        }
    }

    private int[] CellParents()
    {
        int[] parents = Arrays.Allocate<int>(leaves.Length);
        Work.ForRanges(parents.Length, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
                parents[cell] = forest.OldCell(leaves[cell]);
        });
        return parents;
    }

    private Parentage PointParents()
    {
        // Most new points have two parents. Those of the point in hand stand last, from `first` on.
        int count = forest.Points.Count - old.Points.Length, first = 0;
        List<int> children = new(count), offsets = new(count + 1) { 0 }, parents = new(2 * count);
        List<double> weights = new(2 * count);

        void Expand(int point, double weight)
        {
            if (point >= old.Points.Length)
            {
                ReadOnlySpan<int> direct = forest.Points.Parents(point);
                for (int k = 0; k < direct.Length; k++)
                    Expand(direct[k], weight * forest.Points.Weight(point, k));
            }
            else if (parents.IndexOf(point, first) is >= 0 and var at)
            {
                weights[at] += weight;
            }
            else
            {
                parents.Add(point);
                weights.Add(weight);
            }
        }

        foreach (int point in points)
        {
            if (point < old.Points.Length)
                continue;
            Expand(point, 1);
            children.Add(pointIndex[point]);
            offsets.Add(first = parents.Count);
        }
        return new(children.ToArray(), new(offsets.ToArray(), parents.ToArray()), weights.ToArray());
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
        int[] families = [.. Enumerable.Range(0, forest.Count).Where(forest.IsSplit)],
            familyIndex = Arrays.Invert(families, forest.Count);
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
            Array.ConvertAll(families,
                node => new Family(forest.Shape(node), forest.Kind(node), forest.PassOf(node), FamilyOf(node), Number(node))),
            CornersOf(families),
            pointParents.Build());
    }

    private long Number(int node) => node < forest.FirstCell ? forest.Ancestry.Families[node].Number
        : node - forest.FirstCell < old.Cells.Count ? old.CellNumber(node - forest.FirstCell) : 0;
}

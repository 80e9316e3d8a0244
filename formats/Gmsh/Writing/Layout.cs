using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MeshHub.Formats.Gmsh;

/// <summary>A model entity of the file, or the share of one that a partition has.</summary>
internal sealed class Entity(int dimension, int sourceTag, int partition)
{
    public int Dimension => dimension;

    /// <summary>The tag that the mesh gives its cells, or 0.</summary>
    public int SourceTag => sourceTag;

    public int Partition => partition;

    public int Tag { get; set; }

    /// <summary>For a share, the whole entity.</summary>
    public Entity? Parent { get; set; }

    public List<int> Physicals { get; init; } = [];

    public Box Bounds { get; set; } = Box.Empty;
}

/// <summary>Cells of one type and entity that follow each other in the file: places Start to End of the layout's order.</summary>
internal sealed record Piece(ElementType Type, CellBlock Block, int BlockStart, Entity Entity, int Start, int End)
{
    public int Count => End - Start;

    /// <summary>Version 2 lists elements again for each further physical group. This is the place of that group.</summary>
    public int Copy { get; init; }

    /// <summary>The number of a copy's first element.</summary>
    public long CopyNumber { get; init; }
}

/// <summary>
/// Sorts the cells into entities and decides their order in the file. Gmsh ties groups to entities, so an entity is one of
/// the mesh's <see cref="Regions"/>; it keeps the source's tag unless a group cuts it and an earlier part has that tag.
/// </summary>
internal sealed class Layout
{
    private readonly ElementType[] types;
    private readonly int[]? order;

    public Layout(Mesh mesh, PhysicalGroups physicals, Field? partitions, bool byNumber)
    {
        (Mesh, Partitions) = (mesh, partitions);
        types = Array.ConvertAll(mesh.Cells.Blocks.ToArray(), block => ElementType.Of(block.Type));
        List<Group> written = [];
        for (int g = 0; g < mesh.Groups.Length; g++)
        {
            if (physicals.CountOf(g) > 0)
                written.Add(mesh.Groups[g]);
        }
        int[] regions = Regions.Of(mesh with { Groups = written.ToArray() });
        MakeEntities(regions);
        AssignPhysicals(regions, physicals);
        if (partitions is not null)
            ShareOut(regions, partitions.Last.Integers);

        // Mostly the cells are in order already, and whole runs of them can be written as they lie.
        List<Piece>? runs = Cut(regions, stopAtRepeat: !byNumber);
        runs?.Sort((a, b) => mesh.CellNumber(a.Start).CompareTo(mesh.CellNumber(b.Start)));
        if (runs is null || (byNumber && !NumbersAscend(runs)))
            order = byNumber
                ? Conventions.SortedOrder(mesh.CellNumbers)
                : IndexLists.ByKey(regions, Holders.Count).Values.ToArray();
        Pieces = order is null ? runs! : Cut(regions, stopAtRepeat: false)!;
    }

    public Mesh Mesh { get; }

    /// <summary>The field that is written as partitions, if any.</summary>
    public Field? Partitions { get; }

    public List<Entity> Entities { get; } = [];

    /// <summary>What the pieces belong to: the entities, or if there are partitions their shares.</summary>
    public List<Entity> Holders { get; private set; } = [];

    public List<Piece> Pieces { get; }

    public int CellAt(int place) => order is null ? place : order[place];

    public long NumberAt(Piece piece, int place) =>
        piece.Copy > 0 ? piece.CopyNumber + place - piece.Start : Mesh.CellNumber(CellAt(place));

    /// <summary>Writes a piece's elements as rows of the number, the given tags and the node numbers.</summary>
    public void WriteElements(MshOutput output, Piece piece, long[] tags, bool wide)
    {
        int width = 1 + tags.Length + piece.Type.NodeCount;
        output.Rows(piece.Count, width, (part, start, end) =>
        {
            if (part.Binary && wide)
            {
                Span<byte> raw = part.Text.Take(sizeof(long) * width * (end - start));
                FillRows(MemoryMarshal.Cast<byte, long>(raw), piece, piece.Start + start, tags);
                return;
            }
            Span<long> buffer = stackalloc long[Math.Min(end - start, Math.Max(2048 / width, 1)) * width];
            for (int count; start < end; start += count)
            {
                count = Math.Min(end - start, buffer.Length / width);
                FillRows(buffer[..(count * width)], piece, piece.Start + start, tags);
                part.Table(buffer[..(count * width)], width, wide);
            }
        });
    }

    private void FillRows(Span<long> rows, Piece piece, int place, long[] tags)
    {
        ReadOnlySpan<long> pointNumbers = Mesh.PointNumbers, cellNumbers = Mesh.CellNumbers;
        ReadOnlySpan<int> nodes = piece.Block.Nodes;
        int[] places = piece.Type.FilePlaces;
        int blockStart = piece.BlockStart;
        bool copy = piece.Copy > 0;
        if (places is [0, 1, 2, 3] && order is null && pointNumbers.IsEmpty && tags.Length == 0 && !copy)
        {
            FillFours(rows, nodes.Slice(4 * (place - blockStart), rows.Length / 5 * 4), place, cellNumbers);
            return;
        }
        for (int at = 0; at < rows.Length; at += places.Length, place++)
        {
            int cell = CellAt(place), first = (cell - blockStart) * places.Length;
            rows[at++] = copy ? NumberAt(piece, place) : cellNumbers.IsEmpty ? cell + 1 : cellNumbers[cell];
            foreach (long tag in tags)
                rows[at++] = tag;
            for (int k = 0; k < places.Length; k++)
                rows[at + places[k]] = pointNumbers.IsEmpty ? nodes[first + k] + 1 : pointNumbers[nodes[first + k]];
        }
    }

    // The bulk of most large files: tetrahedra or quads as they lie, on points that are numbered from 1.
    private static void FillFours(Span<long> rows, ReadOnlySpan<int> nodes, int cell, ReadOnlySpan<long> cellNumbers)
    {
        foreach (Vector128<int> four in MemoryMarshal.Cast<int, Vector128<int>>(nodes))
        {
            rows[0] = cellNumbers.IsEmpty ? cell + 1 : cellNumbers[cell];
            Vector128.WidenLower(four + Vector128<int>.One).CopyTo(rows[1..]);
            Vector128.WidenUpper(four + Vector128<int>.One).CopyTo(rows[3..]);
            rows = rows[5..];
            cell++;
        }
    }

    private void MakeEntities(int[] regions)
    {
        HashSet<int>[] taken = [[], [], [], []];
        for (int cell = 0; cell < regions.Length; cell = Conventions.RunEnd(regions, cell))
        {
            if (regions[cell] < Entities.Count)
                continue;
            int sourceTag = Mesh.CellEntities.IsEmpty ? 0 : Mesh.CellEntities[cell];
            var entity = new Entity(Mesh.Cells.TypeOf(cell).Dimension, sourceTag, 0);
            entity.Tag = entity.SourceTag > 0 && taken[entity.Dimension].Add(entity.SourceTag) ? entity.SourceTag : 0;
            Entities.Add(entity);
        }

        // Gmsh refuses a periodic link between entities that it does not know, and nodes need some entity to lie on.
        foreach (PeriodicLink link in Mesh.Periodic)
        {
            foreach ((int tag, ReadOnlyArray<int> points) in (ReadOnlySpan<(int, ReadOnlyArray<int>)>)
                [(link.Entity, link.Points), (link.MasterEntity, link.MasterPoints)])
            {
                if (!taken[link.Dimension].Add(tag))
                    continue;
                if (UnlinkedEntityOn(points, link.Dimension, regions) is { } entity)
                    entity.Tag = tag;
                else
                    Entities.Add(new(link.Dimension, tag, 0) { Tag = tag });
            }
        }
        if (regions.Length == 0 && !Mesh.Points.IsEmpty)
            Entities.Add(new(3, 0, 0));
        int[] next = new int[4];
        foreach (Entity entity in Entities)
        {
            while (entity.Tag == 0)
                entity.Tag = taken[entity.Dimension].Add(++next[entity.Dimension]) ? next[entity.Dimension] : 0;
        }
        Holders = Entities;
    }

    // A link that came from another format, or from a stage, knows only the points of its two boundaries.
    private Entity? UnlinkedEntityOn(ReadOnlyArray<int> points, int dimension, int[] regions)
    {
        HashSet<int> linked = [.. points];
        return Mesh.Cells.OfDimension(dimension).GroupBy(cell => regions[cell])
            .Where(region => region.All(cell => linked.IsSupersetOf(Mesh.Cells.Corners(cell).ToArray())))
            .Select(region => Entities[region.Key])
            .FirstOrDefault(entity => !Mesh.Periodic.Any(link => link.Dimension == dimension
                && (link.Entity == entity.Tag || link.MasterEntity == entity.Tag)));
    }

    private void AssignPhysicals(int[] regions, PhysicalGroups physicals)
    {
        for (int g = 0; g < Mesh.Groups.Length; g++)
        {
            // A run of one region lies wholly inside a group or wholly outside.
            ReadOnlySpan<int> members = physicals.CountOf(g) > 0 ? Mesh.Groups[g].Members : default;
            for (int i = 0; i < members.Length; i += Conventions.RunEnd(regions, members[i]) - members[i])
            {
                Entity entity = Entities[regions[members[i]]];
                int tag = physicals.Tags[g][entity.Dimension];
                if (entity.Physicals.Count == 0 || entity.Physicals[^1] != tag)
                    entity.Physicals.Add(tag);
            }
        }
    }

    // Splits each region by partition. Shares are tagged above the entities of their dimension.
    private void ShareOut(int[] regions, ReadOnlySpan<long> partitions)
    {
        int[] highest = new int[4];
        Entities.ForEach(entity => highest[entity.Dimension] = Math.Max(highest[entity.Dimension], entity.Tag));
        Dictionary<long, int> known = [];
        Holders = [];
        for (int cell = 0; cell < regions.Length; cell++)
        {
            long key = (partitions[cell] << 32) + regions[cell];
            if (known.TryAdd(key, Holders.Count) && Entities[regions[cell]] is var whole)
            {
                Holders.Add(new(whole.Dimension, whole.SourceTag, (int)partitions[cell])
                {
                    Parent = whole,
                    Physicals = whole.Physicals,
                    Tag = ++highest[whole.Dimension],
                });
            }
            regions[cell] = known[key];
        }
    }

    // The runs of one type and entity in the present order; null if asked to stop when one such pair comes twice.
    private List<Piece>? Cut(int[] regions, bool stopAtRepeat)
    {
        List<Piece> pieces = [];
        var lastBlock = new CellBlock?[Holders.Count];
        for (int start = 0, end; start < regions.Length; start = end)
        {
            int cell = CellAt(start), region = regions[cell];
            CellBlock block = Mesh.Cells.BlockOf(cell);
            int blockStart = Mesh.Cells.Start(block), blockEnd = blockStart + block.Count;
            end = order is null ? Conventions.RunEnd(regions.AsSpan(0, blockEnd), start) : start + 1;
            while (order is not null && end < order.Length && regions[order[end]] == region && order[end] >= blockStart &&
                order[end] < blockEnd)
            {
                end++;
            }
            if (stopAtRepeat && lastBlock[region] == block)
                return null;
            lastBlock[region] = block;
            pieces.Add(new(Array.Find(types, type => type.Cell == block.Type)!, block, blockStart, Holders[region], start, end));
        }
        return pieces;
    }

    private bool NumbersAscend(List<Piece> runs)
    {
        ReadOnlySpan<long> numbers = Mesh.CellNumbers;
        for (int i = 0; i < runs.Count && !numbers.IsEmpty; i++)
        {
            if (!Conventions.Ascend(numbers[runs[i].Start..runs[i].End]) ||
                (i > 0 && numbers[runs[i - 1].End - 1] > numbers[runs[i].Start]))
            {
                return false;
            }
        }
        return true;
    }
}

using System.Runtime.InteropServices;

namespace MeshHub.Formats.Gmsh;

/// <summary>Writes the entities, nodes, elements and periodic links of MSH 4.1.</summary>
internal sealed class Version4Writer(Layout layout, MshOutput output)
{
    private readonly Mesh mesh = layout.Mesh;

    public void Write()
    {
        int[] homes = ClassifyPoints();
        WriteEntities(layout.Entities, layout.Partitions is null ? [] : layout.Holders);
        WriteNodes(homes);
        WriteElements();
        if (!mesh.Periodic.IsEmpty)
            WritePeriodic();
    }

    /// <summary>Gives each point the holder of lowest dimension among its cells, and each holder its bounds.</summary>
    public int[] ClassifyPoints()
    {
        List<Entity> holders = layout.Holders;
        Dictionary<Entity, int> indices = [];
        int top = holders.Count - 1;
        for (int i = holders.Count - 1; i >= 0; i--)
            (indices[holders[i]], top) = (i, holders[i].Dimension >= holders[top].Dimension ? i : top);

        // Unused points go to the first holder of the highest dimension. If that is the only one, its cells need no visit.
        bool alone = holders.FindAll(holder => holder.Dimension == holders[top].Dimension).Count == 1;
        int[] homes = Arrays.Filled(mesh.Points.Length, alone ? top : -1);
        for (int dimension = 3; dimension >= 0; dimension--)
        {
            foreach (Piece piece in layout.Pieces)
            {
                if (piece.Entity.Dimension == dimension && !(alone && piece.Entity == holders[top]))
                    Claim(piece, indices[piece.Entity], homes);
            }
        }
        if (top >= 0 && (alone || homes.AsSpan().Contains(-1)))
        {
            homes.AsSpan().Replace(-1, top);
            holders[top].Bounds = Box.Of(mesh.Points);
        }
        holders.ForEach(holder => holder.Parent?.Bounds = holder.Parent.Bounds.Including(holder.Bounds));
        return homes;
    }

    private void Claim(Piece piece, int holder, int[] homes)
    {
        ReadOnlySpan<Vec3> points = mesh.Points;
        ReadOnlySpan<int> nodes = piece.Block.Nodes;
        Box bounds = piece.Entity.Bounds;
        for (int place = piece.Start, width = piece.Type.NodeCount; place < piece.End; place++)
        {
            foreach (int point in nodes.Slice((layout.CellAt(place) - piece.BlockStart) * width, width))
            {
                if (homes[point] != holder)
                    (homes[point], bounds) = (holder, bounds.Including(points[point]));
            }
        }
        piece.Entity.Bounds = bounds;
    }

    /// <summary>The model's entities, then the partitions' shares of them if there are any.</summary>
    public void WriteEntities(List<Entity> entities, List<Entity> shares)
    {
        output.Text.Line("$Entities");
        WriteEntities(entities);
        output.EndSection("Entities");
        if (shares.Count == 0)
            return;
        output.Text.Line("$PartitionedEntities");
        output.Size(shares.Max(share => share.Partition)).EndLine();
        output.Size(0).EndLine();
        WriteEntities(shares);
        output.EndSection("PartitionedEntities");
    }

    private void WriteEntities(List<Entity> entities)
    {
        // meshio wants a physical tag on all elements or on none, and Gmsh saves no others again. Tag 0 means no group.
        bool anyGroup = entities.Exists(entity => entity.Physicals.Count > 0);
        List<Entity> sorted = [.. entities];
        sorted.Sort((a, b) => a.Dimension != b.Dimension ? a.Dimension - b.Dimension : a.Tag.CompareTo(b.Tag));
        for (int dimension = 0; dimension < 4; dimension++)
            output.Size(sorted.FindAll(entity => entity.Dimension == dimension).Count);
        output.EndLine();
        foreach (Entity entity in sorted)
        {
            output.Int(entity.Tag);
            if (entity.Parent is { } parent)
                output.Int(parent.Dimension).Int(parent.Tag).Size(1).Int(entity.Partition);
            Box bounds = entity.Bounds.IsEmpty ? default : entity.Bounds;
            output.Point(bounds.Min);
            if (entity.Dimension > 0)
                output.Point(bounds.Max);
            List<int> physicals = anyGroup && entity.Physicals.Count == 0 && !entity.Bounds.IsEmpty ? [0] : entity.Physicals;
            output.Size(physicals.Count);
            foreach (int physical in physicals)
                output.Int(physical);
            if (entity.Dimension > 0)
                output.Size(0);
            output.EndLine();
        }
    }

    // A block for each run of points on one entity, so that points keep their order. A block lists its numbers and then
    // its positions: the block of points s to e is rows 2s to 2e.
    private void WriteNodes(int[] homes)
    {
        List<int> starts = [];
        for (int point = 0; point < homes.Length; point = Conventions.RunEnd(homes, point))
            starts.Add(point);
        starts.Add(homes.Length);
        output.Text.Line("$Nodes");
        WriteHeader(starts.Count - 1, homes.Length, mesh.PointNumbers);
        output.Rows(checked(2 * homes.Length), 3, (part, row, last) =>
        {
            int found = starts.BinarySearch(row / 2);
            for (int block = found < 0 ? ~found - 1 : found; row < last; row = 2 * starts[++block])
            {
                int start = starts[block], end = starts[block + 1];
                if (row == 2 * start && layout.Holders[homes[start]] is var home)
                    part.Int(home.Dimension).Int(home.Tag).Int(0).Size(end - start).EndLine();
                WriteNodeNumbers(part, row - start, Math.Min(last - start, end));
                WritePositions(part, Math.Max(row - end, start), Math.Min(last - end, end));
            }
        });
        output.EndSection("Nodes");
    }

    private void WriteNodeNumbers(MshOutput part, int start, int end)
    {
        ReadOnlySpan<long> given = mesh.PointNumbers;
        Span<long> numbers = stackalloc long[Math.Clamp(end - start, 0, 1024)];
        for (int count; start < end; start += count)
        {
            count = Math.Min(end - start, numbers.Length);
            for (int i = 0; i < count; i++)
                numbers[i] = given.IsEmpty ? start + i + 1 : given[start + i];
            part.Table(numbers[..count], 1, wide: true);
        }
    }

    private void WritePositions(MshOutput part, int start, int end)
    {
        ReadOnlySpan<double> values = start < end ? MemoryMarshal.Cast<Vec3, double>(mesh.Points.Span[start..end]) : default;
        if (part.Binary)
            part.Reals(values);
        else
            part.Text.Table(values, 3);
    }

    private void WriteElements()
    {
        output.Text.Line("$Elements");
        WriteHeader(layout.Pieces.Count, mesh.Cells.Count, mesh.CellNumbers);
        WriteElementBlocks();
        output.EndSection("Elements");
    }

    public void WriteElementBlocks()
    {
        foreach (Piece piece in layout.Pieces)
        {
            output.Int(piece.Entity.Dimension).Int(piece.Entity.Tag).Int(piece.Type.Code).Size(piece.Count).EndLine();
            layout.WriteElements(output, piece, [], wide: true);
        }
    }

    private void WriteHeader(int blocks, int count, ReadOnlySpan<long> numbers)
    {
        long least = numbers.IsEmpty ? Math.Min(count, 1) : long.MaxValue, most = numbers.IsEmpty ? count : 0;
        foreach (long number in numbers)
            (least, most) = (number < least ? number : least, number > most ? number : most);
        output.Size(blocks).Size(count).Size(least).Size(most).EndLine();
    }

    public void WritePeriodic()
    {
        output.Text.Line("$Periodic");
        output.Size(mesh.Periodic.Length).EndLine();
        foreach (PeriodicLink link in mesh.Periodic)
        {
            output.Int(link.Dimension).Int(link.Entity).Int(link.MasterEntity).EndLine();
            output.Size(link.Affine.Length).Reals(link.Affine).EndLine();
            output.Size(link.Points.Length).EndLine();
            for (int i = 0; i < link.Points.Length; i++)
                output.Size(mesh.PointNumber(link.Points[i])).Size(mesh.PointNumber(link.MasterPoints[i])).EndLine();
        }
        output.EndSection("Periodic");
    }
}

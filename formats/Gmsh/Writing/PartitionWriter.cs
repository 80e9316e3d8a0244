using System.Runtime.InteropServices;

namespace MeshHub.Formats.Gmsh;

/// <summary>
/// Writes one rank's partition of an MSH 4.1 file that all ranks write together. Rank 0 opens and closes each section, and
/// every rank adds its blocks in between. A node is written by the rank that owns it.
/// </summary>
internal sealed class PartitionWriter
{
    private readonly Mesh mesh;
    private readonly PieceOutput file;
    private readonly MshOutput output;
    private readonly PhysicalGroups physicals;
    private readonly Layout layout;
    private readonly Version4Writer writer;

    public PartitionWriter(Mesh mesh, PieceOutput file)
    {
        (this.mesh, this.file, output) = (mesh, file, new(new(file.Stream), file.Binary ?? false));
        physicals = new(mesh, spans => file.Gather(spans).Aggregate((a, b) => [.. a.Zip(b, (x, y) => x | y)]));
        layout = new(mesh, physicals, null, byNumber: false);
        writer = new(layout, output);
    }

    /// <summary>What Gmsh's own sections hold. The $MeshHub section describes a whole mesh, so it is left out.</summary>
    public static FormatCapabilities Capabilities => MshWriter.Capabilities with
    {
        Parts = MeshParts.All & ~(MeshParts.PointGroups | MeshParts.SideGroups | MeshParts.MeshFields | MeshParts.Hanging),
    };

    private bool IsFirst => file.Index == 0;

    public void Write()
    {
        int[] homes = writer.ClassifyPoints();
        WriteEntities();
        WriteNodes(homes);
        Section("Elements", layout.Pieces.Count, mesh.CellNumbers, writer.WriteElementBlocks);
        if (IsFirst && !mesh.Periodic.IsEmpty)
            writer.WritePeriodic();
        if (!mesh.Fields.IsEmpty && output.Binary &&
            mesh.CellNumbers.Concat(mesh.PointNumbers).Any(number => number > int.MaxValue))
            throw new MeshHubException("binary MSH data has 32-bit numbers, which this mesh exceeds; write text, or .pvtu");
        foreach (Field field in mesh.Fields.Where(field => field.IsInteger))
            file.Lose($"partitioned MSH holds no integers: wrote '{field.Name}' as reals");
        MshLosses.ReportGroups(mesh, physicals, file);
        MshLosses.ReportFields(mesh, file);
        if (mesh.Cells.Count > 0)
            new DataWriter(layout, output) { Partition = file.Index + 1 }.Write();
        output.Text.Flush();
    }

    // Entities of different pieces are one if they have the same source tag and physical groups.
    private void WriteEntities()
    {
        Box[][] bounds = file.Gather([.. layout.Entities.Select(entity => entity.Bounds)]);
        int[][] words =
            file.Gather([.. layout.Entities.SelectMany(e =>
                (int[])[e.Physicals.Count, e.Dimension, e.SourceTag, .. e.Physicals])]);
        Dictionary<string, Entity> wholes = [];
        List<Entity> shares = [];
        for (int rank = 0; rank < words.Length; rank++)
        {
            for (int i = 0, at = 0; at < words[rank].Length; i++, at += 3 + words[rank][at])
            {
                int[] name = words[rank][(at + 1)..(at + 3 + words[rank][at])];
                Entity whole = CollectionsMarshal.GetValueRefOrAddDefault(wholes, string.Join(' ', name), out _) ??=
                    new(name[0], name[1], 0) { Physicals = [.. name[2..]] };
                whole.Bounds = bounds[rank][i].IsEmpty ? whole.Bounds : whole.Bounds.Including(bounds[rank][i]);
                shares.Add(
                    new(name[0], name[1], rank + 1) { Parent = whole, Physicals = whole.Physicals, Bounds = bounds[rank][i] });
            }
        }

        HashSet<(int Dimension, int Tag)> taken = [];
        int next = wholes.Values.Select(whole => whole.SourceTag).DefaultIfEmpty().Max();
        foreach (Entity whole in wholes.Values)
            whole.Tag = whole.SourceTag > 0 && taken.Add((whole.Dimension, whole.SourceTag)) ? whole.SourceTag : ++next;
        shares.ForEach(share => share.Tag = ++next);
        foreach ((Entity own, Entity share) in layout.Entities.Zip(shares.Where(share => share.Partition == file.Index + 1)))
            own.Tag = share.Tag;
        if (!IsFirst)
            return;
        MshWriter.WriteFormat(output, version4: true);
        physicals.WriteNames(output.Text);
        writer.WriteEntities([.. wholes.Values], shares);
    }

    private void WriteNodes(int[] homes)
    {
        IndexLists byHome = IndexLists.ByKey(Arrays.Gather<int>(homes, file.OwnPoints), layout.Holders.Count);
        int[] used = [.. Enumerable.Range(0, byHome.Count).Where(home => !byHome[home].IsEmpty)];
        Section("Nodes", used.Length, Arrays.Gather(mesh.PointNumbers, file.OwnPoints), () =>
        {
            foreach (int home in used)
            {
                int[] points = Arrays.Gather(file.OwnPoints, byHome[home].ToArray());
                long[] numbers = Arrays.Gather(mesh.PointNumbers, points);
                Vec3[] positions = Arrays.Gather(mesh.Points, points);
                output.Int(layout.Holders[home].Dimension).Int(layout.Holders[home].Tag).Int(0).Size(points.Length).EndLine();
                output.Rows(points.Length, 1, (part, start, end) => part.Table(numbers.AsSpan(start..end), 1, wide: true));
                output.Rows(points.Length, 3, (part, start, end) =>
                    Array.ForEach(positions[start..end], position => part.Point(position).EndLine()));
            }
        });
    }

    private void Section(string name, int blocks, ReadOnlyArray<long> numbers, Action writeBlocks)
    {
        long[][] all = Array.FindAll(
            file.Gather(blocks, numbers.Length, numbers.DefaultIfEmpty().Min(), numbers.DefaultIfEmpty().Max()),
            own => own[1] > 0);
        if (IsFirst)
        {
            output.Text.Text('$').Line(name);
            output.Size(all.Sum(own => own[0])).Size(all.Sum(own => own[1]));
            output.Size(all.Select(own => own[2]).DefaultIfEmpty().Min())
                .Size(all.Select(own => own[3]).DefaultIfEmpty().Max()).EndLine();
        }
        writeBlocks();
        output.Text.Flush();
        file.EndSection();
        if (IsFirst)
            output.EndSection(name);
    }
}

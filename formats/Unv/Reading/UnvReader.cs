using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Unv;

/// <summary>
/// Reads a universal file: first the mesh, then the groups and results, which may come before what they refer to.
/// </summary>
internal sealed class UnvReader
{
    private const int NodeEntity = 7, ElementEntity = 8, UserUnits = 9;

    private readonly InputFile file;
    private readonly DatasetInput input;
    private readonly NumberedMesh mesh;
    private readonly ElementReader elements;
    private readonly Dictionary<string, string> metadata = [];
    private readonly List<(int Dataset, long Position)> later = [];
    private bool isBare = true;

    public UnvReader(InputFile file, Action<string> lose)
    {
        (this.file, input, mesh) = (file, new(file), new(file, lose));
        elements = new(input, mesh);
    }

    public Mesh Read()
    {
        while (input.NextDataset())
            ReadDataset();
        input.WarnIfUnfinished();
        mesh.Connect();

        var results = new ResultReader(file, input, mesh, elements, metadata);
        foreach ((int dataset, long position) in later)
        {
            (input.Dataset, input.Scanner.Position) = (dataset, position);
            if (dataset is 55 or 2414)
                results.Read();
            else
                ReadGroups(entryLength: dataset is 2435 or 2452 or 2467 or 2477 ? 4 : 2);
        }
        elements.Finish(metadata, isBare);
        results.AddFields();
        return mesh.Build(metadata);
    }

    private void ReadDataset()
    {
        switch (input.Dataset)
        {
            case 2411 or 781:
                ReadNodes();
                break;
            case 15:
                ReadShortNodes();
                break;
            case 2412 or 780 or 71:
                elements.Read();
                break;
            case 55 or 2414 or 752 or 2417 or 2429 or 2430 or 2432 or 2435 or 2452 or 2467 or 2477:
                later.Add((input.Dataset, input.Scanner.Position));
                input.Skip();
                break;
            case 164:
                ReadUnits();
                break;
            case 2420:
                ReadCoordinateSystems();
                break;
            case 151 or 2400:
                isBare = false;
                input.Skip();
                break;
            default:
                isBare = false;
                if (input.Skip() || input.Dataset == 58)
                    mesh.Losses.Lose("skipped datasets", $"{input.Dataset}{Subject(input.Dataset)}");
                break;
        }
    }

    private static string Subject(int dataset) => dataset switch
    {
        18 => " of coordinate systems",
        56 or 57 => " of element results",
        58 => " of functions",
        82 or 2431 => " of trace lines",
        748 => " of element orientations",
        754 => " of constraints",
        755 or 757 or 791 => " of restraints",
        756 or 782 or 790 => " of loads",
        773 or 1710 or 1714 or 1716 => " of materials",
        775 or 776 => " of beam sections",
        772 or 789 or 2437 or 2448 or 2470 => " of physical properties",
        792 => " of temperatures",
        _ => "",
    };

    // Positions are in the part's system, whichever system a node names for export.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadNodes()
    {
        Span<int> head = stackalloc int[4];
        Span<double> at = stackalloc double[3];
        while (input.NextRecord(out ReadOnlySpan<byte> line))
        {
            input.Integers(line, head, 1);
            if (input.Columns.Reals(input.Line(), [RealColumns.ExactWidth], at) < 2)
                throw input.Scanner.Error($"node {head[0]} lacks its coordinates");
            mesh.AddNode(head[0], new(at[0], at[1], at[2]));
        }
    }

    private void ReadShortNodes()
    {
        Span<double> values = stackalloc double[7];
        while (input.NextRecord(out ReadOnlySpan<byte> line))
        {
            if (input.Columns.Reals(line, [10, 10, 10, 10, 13], values) < values.Length)
                throw input.Scanner.Unexpected(line, "four whole numbers and three coordinates");
            mesh.AddNode(input.Columns.Whole(values[0]), new(values[4], values[5], values[6]));
        }
    }

    private void ReadUnits()
    {
        if (!input.NextRecord(out ReadOnlySpan<byte> line))
            return;

        // The name between the code and the mode of temperatures often strays from its columns.
        long code = NumberText.TryParseInteger(line.Cut(0, 10), out long given) ? given : UserUnits;
        int mode = line.Length > 30 && line.TrimEnd((byte)' ').EndsWith(" 1"u8) ? 1 : 2;
        double[] factors = new double[4];
        input.Fill(factors, RealColumns.ExactWidth);
        metadata[UnvFormat.UnitsKey] =
            $"{code} {mode} {string.Join(' ', factors.Select(v => FormattableString.Invariant($"{v}")))}";
        input.Skip();
    }

    // Most files have one system, the global one, which is no loss.
    private void ReadCoordinateSystems()
    {
        if (!input.NextRecord(out _))
            return;
        input.Line();
        Span<int> head = stackalloc int[2];
        Span<double> matrix = stackalloc double[12];
        while (input.NextRecord(out ReadOnlySpan<byte> line))
        {
            input.Integers(line, head, 1);
            string name = input.Text();
            input.Fill(matrix, RealColumns.ExactWidth);
            if (head[1] != 0 || matrix is not [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0])
                mesh.Losses.Lose("skipped coordinate systems, and left the results that are in them unturned",
                    $"{head[0]} {name}");
        }
    }

    // An entry is the kind of a member and its number, and in the newer datasets two more fields.
    private void ReadGroups(int entryLength)
    {
        Span<int> head = stackalloc int[8], entries = stackalloc int[8];
        while (input.NextRecord(out ReadOnlySpan<byte> line))
        {
            int left = input.Scanner.CheckCount(head[input.Integers(line, head, 2) - 1], 2 * entryLength, "members");
            var group = new Group(input.Text(), GroupKind.Cells, default) { Tag = head[0] > 0 ? head[0] : null };
            List<int> points = [], cells = [];
            while (left > 0)
            {
                int count = input.Integers(input.Line(), entries, 2);
                for (int k = 0; k + 1 < count && left > 0; k += entryLength, left--)
                {
                    int member = entries[k] switch
                    {
                        NodeEntity => mesh.Points[entries[k + 1]],
                        ElementEntity => mesh.Cells[entries[k + 1]],
                        _ => -1,
                    };
                    if (member >= 0)
                        (entries[k] == NodeEntity ? points : cells).Add(member);
                    else
                        mesh.Losses.Lose("skipped members that are no nodes or elements of the mesh, in", group.Label);
                }
            }
            if (cells.Count > 0 || points.Count == 0)
                mesh.Builder.Groups.Add(group with { Members = cells.ToArray() });
            if (points.Count > 0)
                mesh.Builder.Groups.Add(group with { Kind = GroupKind.Points, Members = points.ToArray() });
        }
    }
}

namespace MeshHub.Formats.VtkHdf;

/// <summary>A run of rows in one of the long arrays.</summary>
internal readonly record struct Run(long Start, long Count)
{
    public long End => Start + Count;
}

/// <summary>Where one partition has lists of indices: its rows, their offsets (one more), and the indices themselves.</summary>
/// <param name="OffsetsPath">The dataset of offsets.</param>
/// <param name="ValuesPath">The dataset of indices.</param>
/// <param name="Rows">The lists, counted through all partitions and steps.</param>
/// <param name="FirstOffset">The place of their first offset.</param>
/// <param name="Values">Their indices.</param>
internal sealed record ListRuns(string OffsetsPath, string ValuesPath, Run Rows, long FirstOffset, Run Values);

/// <summary>Where the points and cells of one partition lie in the file.</summary>
/// <param name="Points">Its points.</param>
/// <param name="Cells">A grid's cells; or the vertices, lines, polygons and strips of poly data, each of them optional.</param>
/// <param name="Faces">The points of the faces of polyhedra.</param>
/// <param name="CellFaces">The faces of each cell.</param>
internal sealed record Partition(Run Points, ListRuns?[] Cells, ListRuns? Faces, ListRuns? CellFaces)
{
    private static readonly string[] PolyKinds = ["Vertices/", "Lines/", "Polygons/", "Strips/"];

    /// <summary>The partitions of one step, each of which starts where the one before ends.</summary>
    public static List<Partition> Of(Hdf5Group root, Steps steps, int step, bool isPolyData)
    {
        (long first, long count) = steps.Partitions(step);
        string[] kinds = isPolyData ? PolyKinds : [""];
        List<Partition> partitions = [];
        for (long part = first; part < first + count; part++)
        {
            Partition? before = partitions.LastOrDefault();
            Run Next(Run? last, string sizes, string table, int kind = 0) => new(
                last?.End ?? steps.Offset(table, step, kind, table == "PointOffsets" ? 1 : kinds.Length),
                steps.Entry(sizes, part));
            ListRuns Lists(string offsets, string values, Run rows, Run indices) =>
                new(offsets, values, rows, rows.Start + part, indices);

            Run points = Next(before?.Points, "NumberOfPoints", "PointOffsets");
            ListRuns?[] cells = [.. kinds.Select((kind, k) => isPolyData && root.Find(kind + "NumberOfCells") is null ? null
                : Lists(kind + "Offsets", kind + "Connectivity",
                    Next(before?.Cells[k]!.Rows, kind + "NumberOfCells", "CellOffsets", k),
                    Next(before?.Cells[k]!.Values, kind + "NumberOfConnectivityIds", "ConnectivityIdOffsets", k)))];
            if (isPolyData || root.FindDataset("PolyhedronToFaces") is not { Values.Count: > 0 })
            {
                partitions.Add(new(points, cells, null, null));
                continue;
            }
            partitions.Add(new(points, cells,
                Lists("FaceOffsets", "FaceConnectivity", Next(before?.Faces!.Rows, "NumberOfFaces", "FaceOffsetsOffsets"),
                    Next(before?.Faces!.Values, "NumberOfFaceConnectivityIds", "FaceConnectivityOffsets")),
                Lists("PolyhedronOffsets", "PolyhedronToFaces", cells[0]!.Rows,
                    Next(before?.CellFaces!.Values, "NumberOfPolyhedronToFaceIds", "PolyhedronToFaceIdOffsets"))));
        }
        return partitions;
    }

    /// <summary>Whether another step has this partition in the very same place.</summary>
    public bool IsAt(Partition other) =>
        (Points, Faces, CellFaces) == (other.Points, other.Faces, other.CellFaces) && Cells.SequenceEqual(other.Cells);
}

using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Dxf;

/// <summary>Consecutive cells with one pen and one number of corners: 1 for points, 2 for lines, more for faces.</summary>
internal sealed class CellRun(Pen pen, int corners)
{
    public Pen Pen => pen;

    public int Corners => corners;

    public int Count { get; set; }
}

/// <summary>A curve and how it is drawn.</summary>
internal sealed record Stroke(Curve Curve, Pen Pen);

/// <summary>A block placed once, or as an array. <paramref name="Placement"/> takes its base point to the first copy.</summary>
internal sealed record Insert(string Block, Pen Pen, Affine Placement, int Columns, int Rows, Vec3 ColumnStep, Vec3 RowStep);

/// <summary>The content of one block, or of a stretch of model space, in its own coordinates.</summary>
internal sealed class Block
{
    private PointWelder? welder = new();

    public Vec3 BasePoint { get; init; }

    /// <summary>The corners of the straight cells, once <see cref="Finish"/> has been called.</summary>
    public Vec3[] Points { get; private set; } = [];

    public List<int> Nodes { get; } = [];

    public List<CellRun> Runs { get; } = [];

    /// <summary>The curves that are not straight.</summary>
    public List<Stroke> Strokes { get; } = [];

    public List<Insert> Inserts { get; } = [];

    /// <summary>Whether any entity has a colour of its own.</summary>
    public bool HasColours { get; set; }

    public Omissions Omitted { get; } = new();

    /// <summary>Adds a face without the corners that repeat. One that has no area left is counted instead.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddFace(Pen pen, Span<Vec3> corners)
    {
        int count = 0;
        foreach (Vec3 corner in corners)
        {
            if (count == 0 || corner != corners[count - 1])
                corners[count++] = corner;
        }
        while (count > 1 && corners[0] == corners[count - 1])
            count--;
        if (count < 3 || (count == 4 && (corners[0] == corners[2] || corners[1] == corners[3])))
            Omitted.Add(Omission.Collapsed, "face");
        else
            AddCell(pen, corners[..count]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCell(Pen pen, params ReadOnlySpan<Vec3> corners)
    {
        if (Runs.Count == 0 || !ReferenceEquals(Runs[^1].Pen, pen) || Runs[^1].Corners != corners.Length)
            Runs.Add(new(pen, corners.Length));
        Runs[^1].Count++;
        foreach (Vec3 corner in corners)
            Nodes.Add(welder!.Add(corner));
    }

    public void Finish() => (Points, welder) = (welder!.Points.ToArray(), null);
}

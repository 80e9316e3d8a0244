using System.Numerics;

namespace MeshHub.Plugins.Pictures;

/// <summary>A straight line with round ends, in pixels. One without length is a dot.</summary>
internal readonly record struct Stroke(Vector2 From, Vector2 To, float Width, Vector3 Color);

/// <summary>
/// A mesh laid out on a page, for either kind of picture: its visible faces in pixels, which of them is in front where, the
/// visible parts of its lines, and the legend.
/// </summary>
internal sealed class Scene
{
    private static readonly Vector3 Lamp = Vector3.Normalize(new(-0.3f, -0.5f, 0.8f));
    private readonly Camera camera;

    public Scene(Mesh mesh, PictureOptions options, Look look, Action<string> warn)
    {
        if (options.Color == "group" && mesh.Groups.Where(group => group.Kind == GroupKind.Sides).ToArray() is [_, ..] ofSides)
            mesh = GroupCells.Convert(mesh, ofSides);
        (camera, HasEdges, Width) = (Camera.For(mesh, options.View, look.Cut), !options.NoEdges, options.Width);
        Coloring = look.Scaled(look.Color(mesh), warn);
        Region? region = look.RegionOf(mesh, warn);
        Skin = new(mesh, look.Zones(mesh, look.CutOf(mesh, region), camera.Eye, warn));
        int[] shown = Arrays.IndicesOf(PointsShown(mesh));
        Legend = new(options, Coloring, ValuesShown(mesh, Enumerable.Range(0, Skin.Faces.Count), Skin.Marks));

        (Points, Height, Frame) = Project(mesh, shown, region, options.Height);
        Depth = new(Skin.Triangles, Points, Width, Height, Frame);
        if (region is not null)
        {
            Legend.List(ValuesShown(mesh, Enumerable.Range(0, Skin.Faces.Count).Where(IsFramed),
                Skin.Marks.Where(cell => Frame.Meets(Points, mesh.Cells.Corners(cell)))));
            Legend.Strokes.AddRange(Frame.Outline(Legend.Unit, Vector3.Lerp(Palette.Ink, Palette.Paper, 0.5f)));
        }
        Legend.LayOut(Height, camera);
        AddMarks(mesh, shown);
        if (region is { IsEmpty: false } && mesh.Dimension > 1 && !Shows(mesh, region))
        {
            warn($"{look.Flag("zoom")} {options.Zoom} is hidden or cut away; {look.Flag("cut")} x, y or z opens the mesh "
                + $"there, and {look.Flag("view")} turns it");
        }
        if (HasEdges && !options.NoLegend && AreMostEdgesLost())
            Legend.AddNote(Height, $"Most cells are too small to show their edges; try {look.Flag("zoom")}.");
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>The whole page, or under a zoom the window that the mesh is seen through.</summary>
    public Frame Frame { get; }

    public bool HasEdges { get; }

    public VisibleFaces Skin { get; }

    public Coloring Coloring { get; }

    public Legend Legend { get; }

    public DepthBuffer Depth { get; }

    /// <summary>Each point in pixels from the top left, with its height towards the eye.</summary>
    public Vector3[] Points { get; }

    /// <summary>The visible parts of line and vertex cells.</summary>
    public List<Stroke> Strokes { get; } = [];

    /// <summary>The width of an edge where cells are large. Smaller cells get thinner ones.</summary>
    public float EdgeWidth => 0.9f * Math.Max(Legend.Unit, 1);

    /// <summary>How bright a face is, from either side. A flat mesh seen face on has exactly the legend's colours.</summary>
    public float Light(int face)
    {
        ReadOnlySpan<int> loop = Skin.Loop(face);
        Vector3 normal = default;
        for (int k = 2; k < loop.Length; k++)
            normal += Vector3.Cross(Points[loop[k - 1]] - Points[loop[0]], Points[loop[k]] - Points[loop[0]]);
        return camera.IsFaceOn || !(normal.Length() > 0) ? 1
            : 0.76f + (0.32f * Vector3.Dot(normal, Lamp) / (normal.Z < 0 ? -normal.Length() : normal.Length()));
    }

    public double ValueOf(int face) => Coloring.ValueOf(Skin.Faces[face].Cell, Skin.Faces[face].Cover);

    public bool IsFramed(int face) => Frame.Meets(Points, Skin.Loop(face));

    private ShownValues ValuesShown(Mesh mesh, IEnumerable<int> faces, IEnumerable<int> marks)
    {
        IEnumerable<double> ofMarks = marks.Select(cell => MarkValue(mesh, cell));
        if (Skin.Faces.Count == 0)
            return new(Coloring.OnPoints && mesh.Cells.Count == 0 ? Coloring.Values : ofMarks, null);
        if (!Coloring.OnPoints)
            return new(faces.Select(ValueOf), ofMarks);
        bool[] isCorner = new bool[mesh.Points.Length];
        foreach (int face in faces)
        {
            foreach (int point in Skin.Loop(face))
                isCorner[point] = true;
        }
        return new(Coloring.Values.Where((_, point) => isCorner[point]), ofMarks);
    }

    // Beside faces, lines show only groups: their values of a field would be taken for edges.
    private double MarkValue(Mesh mesh, int cell) => !Coloring.Covers && Skin.Faces.Count > 0 ? double.NaN
        : Coloring.OnPoints ? (Coloring.Values[mesh.Cells[cell][0]] + Coloring.Values[mesh.Cells.Corners(cell)[^1]]) / 2
        : Coloring.Values[cell];

    private bool[] PointsShown(Mesh mesh)
    {
        bool[] shown = Arrays.Filled(mesh.Points.Length, mesh.Cells.Count == 0);
        foreach (Triangle triangle in Skin.Triangles)
            shown[triangle.A] = shown[triangle.B] = shown[triangle.C] = true;
        foreach (int cell in Skin.Marks)
            shown[mesh.Cells[cell][0]] = shown[mesh.Cells.Corners(cell)[^1]] = true;
        return shown;
    }

    private (Vector3[] Points, int Height, Frame Frame) Project(Mesh mesh, int[] shown, Region? region, int? height)
    {
        Vec3 origin = (region?.Box ?? Box.Of(mesh.Points, shown)).Center;
        Box box = region is not null && new Vec3(region.Reach(camera.Right), region.Reach(camera.Up), 0) is var half
            ? new(-half, half)
            : shown.Length == 0 ? default
            : shown.Aggregate(Box.Empty, (all, point) => all.Including(camera.See(mesh.Points[point] - origin)));
        Vec3 extent = box.Max - box.Min;
        double margin = Legend.Margin, top = margin + Legend.TitleHeight, room = Width - Legend.RightWidth(camera) - (2 * margin);
        double wanted = extent.X > 0 ? room * extent.Y / extent.X : extent.Y > 0 ? room : 0;
        height ??= (int)Math.Ceiling(Math.Max(Math.Min(wanted, 0.8 * Width) + top + margin, Legend.LeastHeight(camera)));
        double tall = Math.Max(height.Value - top - margin, 1), scale = Math.Min(room / extent.X, tall / extent.Y);

        var points = new Vector3[mesh.Points.Length];
        foreach (int point in shown)
        {
            Vec3 p = (camera.See(mesh.Points[point] - origin) - box.Center) * (double.IsFinite(scale) ? scale : 0);
            points[point] = new((float)(p.X + margin + (room / 2)), (float)(p.Y + top + (tall / 2)), (float)p.Z);
        }
        return (points, height.Value, region is null
            ? new(0, 0, Width, height.Value)
            : new((int)margin, (int)top, (int)(margin + room), (int)(top + tall)));
    }

    private bool Shows(Mesh mesh, Region region) => Depth.Glimpse().Distinct().Select(index => Skin.Triangles[index])
        .Any(t => Box.Of(mesh.Points, [t.A, t.B, t.C]).Meets(region.Box));

    private bool AreMostEdgesLost() => Depth.Glimpse().Select(index => Skin.Triangles[index])
        .Select(t => MathF.Sqrt(Math.Abs(Vector3.Cross(Points[t.B] - Points[t.A], Points[t.C] - Points[t.A]).Z)))
        .Sum(size => Shading.Sharpness(size) < 0.3 ? 1 : -1) > 0;

    private void AddMarks(Mesh mesh, int[] shown)
    {
        foreach (int point in mesh.Cells.Count == 0 ? shown : [])
            AddVisible(Points[point], Points[point], 5,
                Coloring.OnPoints ? Coloring.ColorOf(Coloring.Values[point]) : Palette.Ink);
        foreach (int cell in Skin.Marks.OrderBy(cell =>
            (mesh.Cells.Corners(cell).Length == 1, !double.IsNaN(MarkValue(mesh, cell)))))
        {
            ReadOnlySpan<int> ends = mesh.Cells.Corners(cell);
            double value = MarkValue(mesh, cell);
            float width = ends.Length == 1 ? 4 : 1.3f;
            Vector3 color = double.IsNaN(value) ? Palette.Ink
                : Coloring.Scale?.ColorOf(value) ?? Palette.Deepened(Coloring.ColorOf(value));
            AddVisible(Points[ends[0]], Points[ends[^1]],
                double.IsNaN(value) ? width : width + (Skin.Faces.Count > 0 ? 2.2f : 0.7f), color);
        }
    }

    private void AddVisible(Vector3 from, Vector3 to, float width, Vector3 color)
    {
        if (!Frame.Clip(ref from, ref to))
            return;
        int steps = (int)Math.Min(Vector3.Distance(from, to), 2 * (Width + Height)) + 1;
        Vector2 At(int step) => Vector3.Lerp(from, to, (float)step / steps).AsVector2();
        for (int step = 0, start = 0; step <= steps; step++)
        {
            if (step < steps && Depth.Shows(Vector3.Lerp(from, to, (step + 0.5f) / steps)))
                continue;

            // A hidden line still peeps out for a pixel or two where it meets the surface.
            if (step - start > 3 || step - start == steps)
                Strokes.Add(new(At(start), At(step), width * Legend.Unit, color));
            start = step + 1;
        }
    }
}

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

    public Scene(Mesh mesh, PictureOptions options, CutPlane? cut)
    {
        if (options.Color == "group" && mesh.Groups.Where(group => group.Kind == GroupKind.Sides).ToArray() is [_, ..] ofSides)
            mesh = GroupCells.Convert(mesh, ofSides);
        (camera, HasEdges, Width) = (Camera.For(mesh, options.View, cut), !options.NoEdges, options.Width);
        Coloring = Coloring.Named(mesh, options.Color, options.Range);
        Skin = new(mesh, cut?.Zones(mesh, camera.Eye) ?? new int[mesh.Cells.Count]);
        Legend = new(options, Coloring, LevelsShown(),
            Skin.Faces.Count > 0 ? Skin.Marks.Select(cell => MarkLevel(mesh, cell)) : null);

        int[] shown = Arrays.IndicesOf(PointsShown(mesh));
        (Points, Height) = Project(mesh, shown, options.Height);
        Depth = new(Skin.Triangles, Points, Width, Height);
        Legend.LayOut(Height, camera);
        AddMarks(mesh, shown);
    }

    public int Width { get; }

    public int Height { get; }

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
    public float EdgeWidth => 0.9f * Legend.Unit;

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

    public float LevelOf(int face) => Coloring.LevelOf(Skin.Faces[face].Cell, Skin.Faces[face].Cover);

    private IEnumerable<float> LevelsShown() =>
        Coloring.Names is null ? [] : Enumerable.Range(0, Skin.Faces.Count).Select(LevelOf)
        .Concat(Skin.Faces.Count > 0 ? [] : Skin.Marks.Select(cell => Coloring.Level[cell]));

    // Beside faces, lines show only groups: their values of a field would be taken for edges.
    private float MarkLevel(Mesh mesh, int cell) => !Coloring.Covers && Skin.Faces.Count > 0 ? float.NaN
        : Coloring.OnPoints ? (Coloring.Level[mesh.Cells[cell][0]] + Coloring.Level[mesh.Cells.Corners(cell)[^1]]) / 2
        : Coloring.Level[cell];

    private bool[] PointsShown(Mesh mesh)
    {
        bool[] shown = Arrays.Filled(mesh.Points.Length, mesh.Cells.Count == 0);
        foreach (Triangle triangle in Skin.Triangles)
            shown[triangle.A] = shown[triangle.B] = shown[triangle.C] = true;
        foreach (int cell in Skin.Marks)
            shown[mesh.Cells[cell][0]] = shown[mesh.Cells.Corners(cell)[^1]] = true;
        return shown;
    }

    private (Vector3[] Points, int Height) Project(Mesh mesh, int[] shown, int? height)
    {
        Vec3 origin = Box.Of(mesh.Points, shown).Center;
        Box box = shown.Length == 0
            ? default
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
        return (points, height.Value);
    }

    private void AddMarks(Mesh mesh, int[] shown)
    {
        foreach (int point in mesh.Cells.Count == 0 ? shown : [])
            AddVisible(Points[point], Points[point], 5,
                Coloring.OnPoints ? Coloring.ColorAt(Coloring.Level[point]) : Palette.Ink);
        foreach (int cell in Skin.Marks.OrderBy(cell =>
            (mesh.Cells.Corners(cell).Length == 1, !float.IsNaN(MarkLevel(mesh, cell)))))
        {
            ReadOnlySpan<int> ends = mesh.Cells.Corners(cell);
            float level = MarkLevel(mesh, cell), width = ends.Length == 1 ? 4 : 1.3f;
            Vector3 color = float.IsNaN(level) ? Palette.Ink : Coloring.Names is null ? Coloring.ColorAt(level)
                : Palette.Deepened(Coloring.ColorAt(level));
            AddVisible(Points[ends[0]], Points[ends[^1]],
                float.IsNaN(level) ? width : width + (Skin.Faces.Count > 0 ? 2.2f : 0.7f), color);
        }
    }

    private void AddVisible(Vector3 from, Vector3 to, float width, Vector3 color)
    {
        int steps = (int)Vector3.Distance(from, to) + 1;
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

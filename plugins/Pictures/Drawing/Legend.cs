using System.Numerics;

namespace MeshHub.Plugins.Pictures;

/// <summary>A filled rectangle, in whole pixels.</summary>
internal readonly record struct Swatch(int X, int Y, int Width, int Height, Vector3 Color);

/// <summary>A line of text, placed by its left end and its middle.</summary>
internal readonly record struct Label(Vector2 At, float Size, string Text, bool Bold = false);

/// <summary>The values of a coloring that occur in a picture.</summary>
/// <param name="Main">Those on the faces; on the lines, if there are no faces.</param>
/// <param name="OfLines">Those on the lines beside faces; null if there are no faces.</param>
internal readonly record struct ShownValues(IEnumerable<double> Main, IEnumerable<double>? OfLines);

/// <summary>Everything around the mesh: the title above it, and to its right the key to the colours and the axes.</summary>
internal sealed class Legend
{
    private const int MostEntries = 24;
    private const float Letter = 16, Row = 25, Key = 26, Bar = 260, AxesRoom = 110, PanelShare = 0.45f;
    private readonly PictureOptions options;
    private readonly Coloring coloring;
    private List<(string Name, Vector3? Color, bool IsLine)> entries = [];

    /// <param name="options">The picture's options.</param>
    /// <param name="coloring">What the colours mean.</param>
    /// <param name="shown">The values that the picture may show, which settle how much room the key takes.</param>
    public Legend(PictureOptions options, Coloring coloring, ShownValues shown)
    {
        (this.options, this.coloring, Unit) = (options, coloring,
            Math.Max(options.Width / 1200f, Math.Min(0.75f, options.Width / 500f)));
        List(shown);
        IEnumerable<string> texts =
            entries.Select(entry => entry.Name).Concat(coloring.Scale?.Ticks().Select(tick => tick.Text) ?? []);
        float widest = texts.Select(text => Key + Length(text)).Append(HasKey ? 1.12f * Length(Heading) : 0).Max();
        PanelWidth = options.NoLegend || !HasKey
            ? 0
            : Math.Min((Unit * Math.Max(widest, 70)) + Margin, PanelShare * options.Width);
    }

    /// <summary>Every length here is a multiple of this, so a wider picture is the same picture, finer.</summary>
    public float Unit { get; }

    public float Margin => 24 * Unit;

    public float TitleHeight => options.Title is null ? 0 : 40 * Unit;

    public float PanelWidth { get; }

    /// <summary>The room to the right of the mesh: for the key, or at least for the axes.</summary>
    public float RightWidth(Camera camera) => Math.Max(PanelWidth, options.NoLegend || camera.IsFaceOn ? 0 : 70 * Unit);

    public List<Swatch> Swatches { get; } = [];

    public List<Label> Labels { get; } = [];

    public List<Stroke> Strokes { get; } = [];

    private bool HasKey => coloring.Scale is not null || entries.Count > 0;

    private int LongestName => Math.Clamp((int)(((PanelShare * options.Width / Unit) - Key) / (0.66f * Letter)), 4, 32);

    private string Heading => Words.OneLine(coloring.Title, LongestName);

    public float LeastHeight(Camera camera) => (2 * Margin) + TitleHeight + (Unit * (PanelWidth == 0 ? Row
        : (coloring.Scale is null ? 0 : Bar + Row) + ((entries.Count + 1) * Row) + (camera.IsFaceOn ? 0 : AxesRoom)));

    /// <summary>Makes the entries of the key, in place of any earlier ones.</summary>
    public void List(ShownValues shown)
    {
        if (coloring.Scale is { } scale)
        {
            entries = [.. scale.KeysFor(shown.Main, coloring.OnPoints).Select(key => (key.Name, (Vector3?)key.Color, false))];
            return;
        }
        HashSet<double> filled = [.. shown.Main];
        entries = [.. filled.Union(shown.OfLines ?? []).Where(double.IsFinite).Order().Select(value =>
            (Words.OneLine(coloring.Names[(int)value], LongestName), (Vector3?)coloring.ColorOf(value),
                shown.OfLines is null || !filled.Contains(value)))];
        if (entries.Count > MostEntries)
            entries = [.. entries[..(MostEntries - 1)], ($"and {entries.Count - MostEntries + 1} more", null, false)];
    }

    public void LayOut(int height, Camera camera)
    {
        if (options.Title is { } title)
            Labels.Add(new(new(Margin, Margin + (8 * Unit)), 22 * Unit, Words.OneLine(title, 200), Bold: true));
        Vector2 corner = new(options.Width - PanelWidth, Margin + TitleHeight + (Letter * Unit / 2));
        if (PanelWidth > 0 && HasKey)
        {
            Labels.Add(new(corner, Letter * Unit, Heading, Bold: true));
            AddKey(corner, height - corner.Y - Margin);
        }
        if (!options.NoLegend && !camera.IsFaceOn)
            AddAxes(new Vector2(options.Width, height) - new Vector2(Margin + (44 * Unit)), camera);
    }

    /// <summary>Adds a remark in the margin below the mesh, if it fits.</summary>
    public void AddNote(int height, string text)
    {
        if (Margin + (0.7f * Unit * Length(text)) < options.Width)
            Labels.Add(new(new(Margin, height - (Margin / 2)), 0.8f * Letter * Unit, text));
    }

    // An estimate on the safe side, since the viewer of an SVG file chooses the font.
    private static float Length(string text) =>
        Letter * text.Sum(letter => letter >= 0x2E80 ? 1 : char.IsUpper(letter) || letter is 'm' or 'w' ? 0.8f : 0.6f);

    // The colour of values above a scale stands over it, and all other entries under it.
    private void AddKey(Vector2 heading, float room)
    {
        Vector2 at = heading, row = new(0, Row * Unit);
        int over = entries.Count > 0 && entries[0].Color == coloring.Scale?.Ramp.Above ? 1 : 0;
        entries[..over].ForEach(entry => AddEntry(at += row, entry));
        if (coloring.Scale is { } scale)
        {
            float length = Math.Clamp(room - ((entries.Count + 1) * row.Y), 1, Bar * Unit);
            AddScale(scale, at += row, length);
            at.Y += length;
        }
        entries[over..].ForEach(entry => AddEntry(at += row, entry));
    }

    private void AddEntry(Vector2 at, (string Name, Vector3? Color, bool IsLine) entry)
    {
        int side = (int)(17 * Unit), thickness = entry.IsLine ? (int)Math.Ceiling(4 * Unit) : side;
        if (entry.Color is { } color)
            Swatches.Add(new((int)at.X, (int)at.Y - (thickness / 2), side, thickness,
                entry.IsLine ? Palette.Deepened(color) : color));
        Labels.Add(new(at + new Vector2(Key * Unit, 0), Letter * Unit, entry.Name));
    }

    private void AddScale(ColorScale scale, Vector2 top, float length)
    {
        const int steps = 64;
        for (int step = 0; step < steps; step++)
        {
            int from = (int)(top.Y + (length * step / steps)), to = (int)(top.Y + (length * (step + 1) / steps));
            Swatches.Add(new((int)top.X, from, (int)(17 * Unit), to - from, scale.Ramp.At(1 - (step / (steps - 1.0)))));
        }
        foreach ((double place, string text) in scale.Ticks())
        {
            Vector2 at = top + new Vector2(17 * Unit, length * (float)(1 - place));
            Strokes.Add(new(at, at + new Vector2(4 * Unit, 0), Unit, Palette.Ink));
            Labels.Add(new(at with { X = top.X + (Key * Unit) }, Letter * Unit, text));
        }
    }

    private void AddAxes(Vector2 origin, Camera camera)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            var direction = new Vector2((float)camera.Right[axis], (float)-camera.Up[axis]);
            if (direction.Length() < 0.1)
                continue;
            Vector2 tip = origin + (34 * Unit * direction);
            Strokes.Add(new(origin, tip, 1.5f * Unit, Palette.Ink));
            Labels.Add(new(tip + (Unit * ((11 * Vector2.Normalize(direction)) - new Vector2(4, 1))), 14 * Unit,
                $"{"xyz"[axis]}"));
        }
    }
}

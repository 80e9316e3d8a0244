using System.Text.Json;

namespace MeshHub.Plugins.Pictures;

/// <summary>
/// Writes one mesh for the page's scripts, as a JSON object: the <see cref="ViewItems"/>, what there is to tell of their cells
/// and points, the <see cref="Spots"/>, and how the view starts. Positions are from the middle of the mesh, in units of half
/// its diagonal, so they are as exact at survey coordinates as anywhere.
/// </summary>
internal sealed class ViewData
{
    private readonly Utf8JsonWriter json;
    private readonly Mesh mesh;
    private readonly Box bounds;
    private readonly Region? region;
    private readonly CutPlane? cut;
    private readonly float[][] quality;
    private readonly Spots spots;
    private readonly ViewItems items;

    private ViewData(Utf8JsonWriter json, Mesh mesh, Look look, Action<string> warn)
    {
        (this.json, this.mesh, bounds) = (json, mesh, mesh.Points.IsEmpty ? default : Box.Of(mesh.Points));
        Vec3 size = bounds.Max - bounds.Min;
        Unit = size == default ? 1 : double.Hypot(size.X, double.Hypot(size.Y, size.Z)) / 2;
        region = look.RegionOf(mesh, warn);
        cut = look.CutOf(mesh, region);
        quality = mesh.Dimension > 1 ? QualityStatistics.AllValues(mesh) : [];
        spots = new(mesh, quality);

        // The middle position of a cut is there at any size of mesh, so it is put where the user wants to cut.
        Vec3 middle = cut is null ? bounds.Center
            : bounds.Center + (cut.Normal * ((cut.Offset!.Value - cut.Normal.Dot(bounds.Center)) / cut.Normal.LengthSquared));
        items = new(mesh, spots, middle);
        json.WriteVector("middle", middle);
    }

    private double Unit { get; }

    /// <param name="mesh">The mesh.</param>
    /// <param name="look">How the view starts. Its cut is along an axis.</param>
    /// <param name="chosen">What its colour names on this mesh, on the default scale; null if nothing.</param>
    /// <param name="warn">Told of options that come to nothing.</param>
    public static byte[] Of(Mesh mesh, Look look, Coloring? chosen, Action<string> warn)
    {
        var bytes = new MemoryStream();

        // The default encoder escapes angle brackets, so no name can close the script element.
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            var view = new ViewData(json, mesh, look, warn);
            view.WriteStart(look, warn);
            view.WriteItems();
            view.WritePoints();
            view.WriteCells();
            view.WriteSpots();
            new ViewColorings(json, mesh, view.items).Write(view.quality, chosen);
            json.WriteEndObject();
        }
        return bytes.ToArray();
    }

    private Vec3 Scaled(Vec3 position) => (position - bounds.Center) / Unit;

    private void WriteStart(Look look, Action<string> warn)
    {
        Camera usual = Camera.For(mesh, null), camera = Camera.For(mesh, look.Options.View, cut);
        json.WriteVector("min", bounds.Min);
        json.WriteVector("max", bounds.Max);
        json.WriteNumber("unit", Unit);
        json.WriteBoolean("flat", usual.IsFaceOn);
        json.WriteVector("normal", usual.Eye);
        json.WriteTexts("categories", Enumerable.Range(0, Palette.CategoryCount).Select(k => Palette.Hex(Palette.Category(k))));

        Region shown = region ?? new(bounds, IsBall: false, IsEmpty: false);
        json.WriteStartObject("start");
        json.WriteVector("eye", camera.Eye);
        json.WriteVector("center", Scaled(shown.Box.Center));
        json.WriteList("reach", [shown.Reach(camera.Right) / Unit, shown.Reach(camera.Up) / Unit], json.WriteNumberValue);
        json.WriteList("range", look.Options.Range, json.WriteNumberValue);
        json.WriteBoolean("log", look.Options.Log);
        json.WriteBoolean("edges", !look.Options.NoEdges);
        json.WriteNumber("axis", cut?.Axis ?? -1);
        json.WriteEndObject();

        // The page cuts for itself, so this is only for the warning about a cut that misses.
        if (cut is not null)
            look.Zones(mesh, cut, camera.Eye, warn);
    }

    private void WriteItems()
    {
        Face[] faces = items.Faces;
        json.WriteNumber("skin", items.Geometry.Triangles.Length);
        json.WriteBoolean("merged", items.Geometry.Triangles.Length < items.Geometry.Skin.Triangles.Length);
        json.WriteIntegers("corners", items.Corners.Length, i => items.PagePoint(items.Corners[i]), stride: 3);
        json.WriteIntegers("edges", items.Triangles.Length, i => items.Triangles[i].Edges);
        json.WriteIntegers("front", faces.Length, i => items.PageCell(faces[i].Cell));
        json.WriteIntegers("behind", faces.Length, i => items.PageCell(faces[i].Behind));
        json.WriteIntegers("cover", faces.Length, i => items.PageCell(faces[i].Cover));
    }

    private void WritePoints()
    {
        // Positions are whole steps, and a strongly graded mesh needs finer ones for its smallest cells to keep their shape.
        double shortest = Unit * Unit;
        foreach (Triangle t in items.Triangles)
        {
            if ((mesh.Points[t.A] - mesh.Points[t.B]).LengthSquared is > 0 and var square && square < shortest)
                shortest = square;
        }
        double steps = Math.Pow(2, Math.Clamp(Math.Ceiling(Math.Log2(Unit / Math.Sqrt(shortest))) + 10, 23, 40));
        int[] points = items.Points;
        Vec3[] scaled = Array.ConvertAll(points, point => Scaled(mesh.Points[point]) * steps);
        json.WriteNumber("steps", steps);
        json.WriteIntegers("points", 3 * points.Length, i => (long)Math.Round(scaled[i / 3][i % 3]), stride: 3);
        json.WriteIntegers("pointNumbers", points.Length, i => mesh.PointNumber(points[i]));
        WriteGroups("pointGroups", GroupKind.Points, points.Length, items.PagePoint);
    }

    private void WriteCells()
    {
        (int[] cells, int[] originals, CellList drawn) = (items.Cells, items.Originals, items.Drawn.Cells);
        CellType[] types = [.. drawn.Blocks.Select(block => block.Type)];
        json.WriteNumber("slices", items.Geometry.Slices);
        json.WriteIntegers("zones", 3 * cells.Length, i => items.Geometry.Slice(cells[i / 3], i % 3), stride: 3);
        json.WriteTexts("typeNames", types.Select(type => type.ToString()));
        json.WriteList("dimensions", types, type => json.WriteNumberValue(type.Dimension));
        json.WriteIntegers("types", cells.Length, i => originals[i] < 0 ? -1 : Array.IndexOf(types, drawn.TypeOf(cells[i])));
        json.WriteIntegers("cellNumbers", cells.Length, i => originals[i] < 0 ? 0 : mesh.CellNumber(originals[i]));
        WriteGroups("cellGroups", GroupKind.Cells, cells.Length, items.PageCell);
    }

    // Many members share a set of groups. Set 0 is empty, and each other is an earlier one with one more group.
    private void WriteGroups(string name, GroupKind kind, int count, Func<int, int> onPage)
    {
        Group[] groups = [.. items.Drawn.Groups.Where(group => group.Kind == kind)];
        List<(int Earlier, int Group)> sets = [(0, 0)];
        int[] setOf = new int[count];
        foreach ((int g, Group group) in groups.Index())
        {
            Dictionary<int, int> grown = [];
            foreach (int member in group.Members)
            {
                if (onPage(member) is not (>= 0 and var at))
                    continue;
                if (grown.TryAdd(setOf[at], sets.Count))
                    sets.Add((setOf[at], g));
                setOf[at] = grown[setOf[at]];
            }
        }
        json.WriteStartObject(name);
        json.WriteTexts("names", groups.Select(group => group.Label));
        json.WriteIntegers("setOf", count, i => setOf[i]);
        json.WriteIntegers("earlier", sets.Count, i => sets[i].Earlier);
        json.WriteIntegers("group", sets.Count, i => sets[i].Group);
        json.WriteEndObject();
    }

    private void WriteSpots()
    {
        json.WriteList("worst", spots.Worst.Index().Where(list => list.Item.Length > 0), list =>
        {
            json.WriteStartObject();
            json.WriteString("title", QualityStatistics.NameOf((QualityMeasure)list.Index));
            json.WriteList("spots", list.Item, WriteSpot);
            json.WriteEndObject();
        });
        json.WriteList("off", spots.Off, WriteSpot);
        json.WriteNumber("offCount", spots.OffCount);
    }

    private void WriteSpot(Spot spot)
    {
        json.WriteStartObject();
        json.WriteNumber("cell", items.PageCellOfOriginal(spot.Cell));
        json.WriteNumber("point", items.PagePoint(spot.Point));
        json.WriteString("value", Words.Of(spot.Value));
        json.WriteVector("center", Scaled(spot.Center(mesh)));
        json.WriteNumber("radius", spot.Radius(mesh) / Unit is > 0 and var radius ? Math.Min(radius, 2) : 0.05);
        json.WriteVector("eye", spot.Eye(mesh, bounds.Center) is { IsFinite: true } eye ? eye : default);
        json.WriteList("patch", spot.Patch, cell => json.WriteNumberValue(items.PageCellOfOriginal(cell)));
        json.WriteEndObject();
    }
}

namespace MeshHub.Formats.Dxf;

/// <summary>An entry of the layer table.</summary>
internal sealed record Layer(string LineType, bool IsHidden, bool IsFrozen);

/// <summary>One copy of a block in the world. <paramref name="Host"/> is the pen of the reference that put it there.</summary>
internal sealed record Instance(Block Block, Affine Placement, Pen Host)
{
    /// <summary>The pen of a reference above this copy that is on a frozen layer, which hides all of its content.</summary>
    public Pen? FrozenBy { get; init; }

    /// <summary>What is drawn on layer 0 or "by block" takes after the reference.</summary>
    public Pen Resolve(Pen own)
    {
        bool byBlock = own.LineType.Equals("BYBLOCK", StringComparison.OrdinalIgnoreCase);
        return own.Layer != "0" && !byBlock
            ? own
            : new(own.Layer == "0" ? Host.Layer : own.Layer, byBlock ? Host.LineType : own.LineType);
    }
}

/// <summary>A drawing as its file has it, and the resolution of its block references.</summary>
internal sealed class Drawing(InputFile file)
{
    private const int DeepestNesting = 64;

    // References may make this many cells, and beyond it this many times what the file spells out.
    private const double FreeCells = 1e7, MostExpansion = 20;
    private const int CellsForACurve = 64;

    private readonly Dictionary<Block, (double Cells, int Depth)> extents = [];
    private readonly Omissions omitted = new();
    private bool hasFrozenReferences;

    public List<Block> ModelSpace { get; } = [];

    public Dictionary<string, Block> Blocks { get; } = new(StringComparer.OrdinalIgnoreCase);

    public Dictionary<string, Layer> Layers { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>For each line type that the file defines, whether it has blanks.</summary>
    public Dictionary<string, bool> IsDashed { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The value of $INSUNITS; 0 for none.</summary>
    public int Unit { get; set; }

    public static Drawing Read(InputFile file)
    {
        Drawing drawing = new DrawingReader(file).Read();
        drawing.CheckExpansion();
        return drawing;
    }

    /// <summary>Visits model space and every copy of a block in it.</summary>
    public void ForEachInstance(Action<Instance> visit)
    {
        foreach (Block part in ModelSpace)
            visit(new(part, Affine.Identity, new("0", "")));
        foreach (Block part in ModelSpace)
            VisitInserts(new(part, Affine.Identity, new("0", "")), visit);
    }

    /// <summary>Says what was left out. The content of a block counts once, however often it is placed.</summary>
    public void WarnOfOmissions()
    {
        string Place(long position) => new TagReader(file, position).Error("").Message[(file.Name.Length + 2)..^2];
        foreach (string line in omitted.Describe(Place))
            file.Warn(line);
    }

    /// <summary>Says what a mesh of the drawing shows otherwise than a CAD program does.</summary>
    /// <param name="layers">The layers that were read, unless the user chose them.</param>
    public void WarnOfLooks(IEnumerable<string> layers)
    {
        file.Warn("--dxf-layers can leave out the layers that are switched off or frozen; read",
            layers.Where(layer => Layers.GetValueOrDefault(layer)?.IsHidden == true).Select(Listing.Quoted));
        if (hasFrozenReferences)
            file.Warn("read the content of block references on frozen layers, which CAD programs do not show");
        string[] units = ["inches", "feet", "miles", "millimetres", "centimetres", "metres", "kilometres"];
        if (Unit > 0)
            file.Warn($"a mesh has no unit: the coordinates stay in {units.ElementAtOrDefault(Unit - 1) ?? $"$INSUNITS {Unit}"}");
        if (extents.Keys.Any(block => block.HasColours))
            file.Warn("the colours of entities are not read");
    }

    private static double OwnCells(Block block) =>
        1 + block.Runs.Sum(run => (double)run.Count * Math.Max(run.Corners - 2, 1)) +
        block.Strokes.Sum(stroke => stroke.Curve is Nurbs spline ? CellsForACurve + (8.0 * spline.SpanCount) : CellsForACurve);

    private void CheckExpansion()
    {
        double cells = ModelSpace.Sum(part => Measure(part, "", 0).Cells),
            most = FreeCells + (MostExpansion * extents.Keys.Sum(OwnCells));
        if (cells > most)
            throw file.Error(
                $"its block references expand to about {cells:G3} cells, and the limit for a file of this size is {most:G3}");
    }

    private (double Cells, int Depth) Measure(Block block, string name, int level)
    {
        if (!extents.TryGetValue(block, out (double Cells, int Depth) extent) && level <= DeepestNesting)
        {
            extents[block] = (double.NaN, 0);
            extent = (OwnCells(block), 0);
            omitted.Add(block.Omitted);
            foreach (Insert insert in block.Inserts)
            {
                string quoted = $"'{string.Concat(insert.Block.Take(60).Where(c => !char.IsControl(c)))}'";
                if (!Blocks.TryGetValue(insert.Block, out Block? inner))
                {
                    omitted.Add(Omission.MissingBlock, $"to {quoted}");
                    continue;
                }
                (double cells, int depth) = Measure(inner, quoted, level + 1);
                extent = (extent.Cells + (cells * insert.Columns * insert.Rows), Math.Max(extent.Depth, depth + 1));
            }
            extents[block] = extent;
        }
        return double.IsNaN(extent.Cells) ? throw file.Error($"block {name} contains itself")
            : level + extent.Depth > DeepestNesting
                ? throw file.Error($"blocks are nested more than {DeepestNesting} deep, at {name}")
                : extent;
    }

    private void VisitInserts(Instance outer, Action<Instance> visit)
    {
        foreach (Insert insert in outer.Block.Inserts)
        {
            if (!Blocks.TryGetValue(insert.Block, out Block? block))
                continue;
            Pen pen = outer.Resolve(insert.Pen);
            Pen? frozenBy = outer.FrozenBy ?? (Layers.GetValueOrDefault(pen.Layer)?.IsFrozen == true ? pen : null);
            hasFrozenReferences |= frozenBy is not null;
            Vec3 first = insert.Placement.Origin - insert.Placement.Direction(block.BasePoint);
            for (int copy = 0; copy < insert.Columns * insert.Rows; copy++)
            {
                Work.ThrowIfCancelled();
                Vec3 origin = first + (insert.ColumnStep * (copy % insert.Columns)) + (insert.RowStep * (copy / insert.Columns));
                Affine map = outer.Placement.After(insert.Placement with { Origin = origin });
                if (!(map.X.Length + map.Y.Length + map.Z.Length + map.Origin.Length < 1e50))
                    throw file.Error("a block reference scales its block beyond the range of numbers");
                var instance = new Instance(block, map, pen) { FrozenBy = frozenBy };
                visit(instance);
                VisitInserts(instance, visit);
            }
        }
    }
}

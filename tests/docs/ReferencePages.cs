using MeshHub.Cli;

namespace MeshHub.Tests;

/// <summary>The generated parts of the manual, from the same declarations that help and option binding use.</summary>
internal sealed class ReferencePages(PluginCatalog catalog)
{
    private static readonly (MeshParts Part, string Heading)[]
        GroupParts =
        [
            (MeshParts.CellGroups, "Groups of cells"), (MeshParts.PointGroups, "Groups of points"),
            (MeshParts.SideGroups, "Groups of sides"), (MeshParts.OverlappingGroups, "Groups that overlap"),
            (MeshParts.GroupNames, "Names of groups"), (MeshParts.GroupTags, "Tags of groups"),
        ],
        FieldParts =
        [
            (MeshParts.PointFields, "Fields on points"), (MeshParts.CellFields, "Fields on cells"),
            (MeshParts.CellNodeFields, "Fields on the nodes of each cell"), (MeshParts.MeshFields, "Fields on the whole mesh"),
            (MeshParts.TimeSteps, "Time steps"),
        ],
        RecordParts =
        [
            (MeshParts.Numbers, "Node and element numbers"), (MeshParts.Entities, "Model entities"),
            (MeshParts.Periodic, "Periodic links"), (MeshParts.Hanging, "Hanging nodes"),
            (MeshParts.UnusedPoints, "Unused points"),
        ];

    /// <summary>The text that stands between the markers of that name.</summary>
    public string Part(string name) => name switch
    {
        "stages" => Table(["Stage", "What it does"],
            Sorted(ComponentKind.Stage).Select(s => new[] { $"[`{s.Name}`](#{s.Name})", Sentence(s.Summary) }))
            + string.Concat(Sorted(ComponentKind.Stage).Select(Stage)),
        "run-options" => Options(Help.Rows(RunOptions.Set).Concat(Prefixed(ComponentKind.Geometry))),
        "formats" => Table(["Name", "Extensions", "What MeshHub does", "What the format is"],
            Sorted(ComponentKind.Format).Select(Format)),
        "held-cells" => Held(["Shapes that they hold", "Highest order", "Second-order cells that they lack"], Cells),
        "held-groups" => Held(GroupParts),
        "held-fields" => Held(FieldParts),
        "held-records" => Held(RecordParts),
        "format-options" =>
            Options(Prefixed(ComponentKind.Format).Where(row => row[0].Split('-')[2] is not ("png" or "svg" or "html"))),
        "picture-options" => Options(Help.Rows(catalog.Require(ComponentKind.Format, "png").Options, "png-")),
        "format-pages" =>
            string.Concat(Directory.GetFiles(Path.Combine(Product.Root, "docs", "formats"), "*.md").Order(StringComparer.Ordinal)
            .Select(path => $"- [{File.ReadLines(path).First().TrimStart('#', ' ')}](formats/{Path.GetFileName(path)})\n")),
        _ => throw new ArgumentException($"no part of the manual is called '{name}'", nameof(name)),
    };

    private IEnumerable<Component> Sorted(ComponentKind kind) =>
        catalog.All(kind).Where(component => component.Plugin.Origin == "bundled")
            .OrderBy(component => component.Name, StringComparer.Ordinal);

    private IEnumerable<string[]> Prefixed(ComponentKind kind) =>
        Sorted(kind).SelectMany(owner => Help.Rows(owner.Options, owner.Name + "-"));

    private string Stage(Component stage)
    {
        Component[] strategies = [.. Sorted(ComponentKind.Strategy).Where(strategy => strategy.Keys.Contains(stage.Name))];
        IEnumerable<string[]> rows = Help.Rows(stage.Options).Concat(strategies.SelectMany(strategy =>
            Help.Rows(strategy.Options).Select(row => new[] { row[0], $"(Strategy `{strategy.Name}`) {row[1]}" })));
        string[] blocks =
        [
            $"### {stage.Name}\n",
            $"{Sentence(stage.Summary)}\n",
            $"Usage: `{Help.UsageOf(stage).Split(" [")[0]}`\n",
            Options(rows),
            Table(["Strategy", "What it does"], strategies.Select(strategy => new[] { $"`{strategy.Name}`", strategy.Summary })),
        ];
        return string.Concat(blocks.Where(block => block.Length > 0).Select(block => "\n" + block));
    }

    private static string[] Format(Component format) =>
    [
        $"`{format.Name}`",
        format.Keys.Length > 0 ? string.Join(' ', format.Keys) : "None: use `--to`",
        (format.Is<IMeshReader>(), format.Is<IMeshWriter>()) switch
        {
            (true, true) => "Reads and writes",
            (true, _) => "Only reads",
            _ => "Only writes",
        },
        format.Summary,
    ];

    private string Held((MeshParts Part, string Heading)[] parts) => Held([.. parts.Select(column => column.Heading)],
        held => [.. parts.Select(column => held.Parts.HasFlag(column.Part) ? "Yes" : "No")]);

    // Formats that hold the same share a row. Pictures hold no mesh, and have none.
    private string Held(string[] headings, Func<FormatCapabilities, string[]> describe) => Table(["Formats", .. headings],
        from format in Sorted(ComponentKind.Format)
        where format.Is<IMeshWriter>()
        let held = format.Create<IMeshWriter>([]).Capabilities
        where !held.IsView
        let row = describe(held)
        group (Name: $"`{format.Name}`", Row: row) by string.Join('\n', row) into alike
        select (string[])[string.Join(", ", alike.Select(one => one.Name)), .. alike.First().Row]);

    private static string[] Cells(FormatCapabilities held)
    {
        CellType[] all = [.. Enum.GetValues<CellShape>().Select(shape => new CellType(shape))],
            shapes = [.. all.Where(type => held.Shapes.Contains(type.Shape))],
            missing = [.. all.Except(shapes)],
            lacking = [.. shapes.SelectMany(SecondOrder).Where(type => held.HoldsType?.Invoke(type) == false)];
        return
        [
            missing.Length == 0 ? "All"
                : missing.Length < shapes.Length ? $"All except {Names(missing)}" : $"Only {Names(shapes)}",
            $"{held.MaxOrder}",
            held.MaxOrder == 1 ? "All" : lacking.Length == 0 ? "None" : Names(lacking),
        ];
    }

    // Vertices, polygons and polyhedra have no second order, and simplices only one form of it.
    private static CellType[] SecondOrder(CellType linear) => linear.CornerCount < 2 ? []
        : linear.IsSimplex ? [new(linear.Shape, 2)]
        : [new(linear.Shape, 2, Serendipity: true), new(linear.Shape, 2)];

    private static string Names(CellType[] types) => string.Join(", ", types);

    private static string Sentence(string text) => text.TrimEnd('.') + ".";

    private static string Options(IEnumerable<string[]> rows) =>
        Table(["Option", "Meaning"], rows.Select(row => new[] { $"`{row[0]}`", row[1] }));

    private static string Table(string[] header, IEnumerable<string[]> rows) => rows.ToArray() is [_, ..] all
        ? string.Concat(all.Prepend([.. header.Select(_ => "---")]).Prepend(header)
            .Select(row => $"| {string.Join(" | ", row.Select(cell => cell.Replace("|", "\\|")))} |\n"))
        : "";
}

using MeshHub.Cli;

namespace MeshHub.Tests;

/// <summary>The generated parts of the manual, from the same declarations that help and option binding use.</summary>
internal sealed class ReferencePages(PluginCatalog catalog)
{
    private static readonly (MeshParts Part, string Word)[]
        GroupParts =
        [
            (MeshParts.CellGroups, "cells"), (MeshParts.PointGroups, "points"), (MeshParts.SideGroups, "sides"),
            (MeshParts.OverlappingGroups, "overlaps"), (MeshParts.GroupNames, "names"), (MeshParts.GroupTags, "tags"),
        ],
        FieldParts =
        [
            (MeshParts.PointFields, "points"), (MeshParts.CellFields, "cells"), (MeshParts.CellNodeFields, "cell nodes"),
            (MeshParts.MeshFields, "mesh"), (MeshParts.TimeSteps, "time steps"),
        ],
        OtherParts =
        [
            (MeshParts.Numbers, "numbers"), (MeshParts.Entities, "entities"), (MeshParts.Periodic, "periodic links"),
            (MeshParts.Hanging, "hanging nodes"), (MeshParts.UnusedPoints, "unused points"),
        ];

    /// <summary>The text that stands between the markers of that name.</summary>
    public string Part(string name) => name switch
    {
        "stages" => Table(["Stage", "What it does"],
            Sorted(ComponentKind.Stage).Select(s => new[] { $"[`{s.Name}`](#{s.Name})", s.Summary }))
            + string.Concat(Sorted(ComponentKind.Stage).Select(Stage)),
        "run-options" => Options(Help.Rows(RunOptions.Set).Concat(Prefixed(ComponentKind.Geometry))),
        "formats" => Table(["Format", "Extensions", "Use", "What it is"], Sorted(ComponentKind.Format).Select(Format)),
        "capabilities" => Table(["Format", "Cells", "Order", "Groups", "Fields", "Also"],
            Sorted(ComponentKind.Format).SelectMany(Capabilities)),
        "format-options" => Options(Prefixed(ComponentKind.Format).Where(row => row[0][..6] is not ("--png-" or "--svg-"))),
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
            Help.Rows(strategy.Options).Select(row => new[] { row[0], $"With `{strategy.Name}`: {row[1]}" })));
        string[] blocks =
        [
            $"### {stage.Name}\n",
            $"{stage.Summary.TrimEnd('.')}: `{Help.UsageOf(stage).Split(" [")[0]}`\n",
            Options(rows),
            Table(["Strategy", "What it does"], strategies.Select(strategy => new[] { $"`{strategy.Name}`", strategy.Summary })),
        ];
        return string.Concat(blocks.Where(block => block.Length > 0).Select(block => "\n" + block));
    }

    private static string[] Format(Component format) =>
    [
        $"`{format.Name}`",
        string.Join(' ', format.Keys),
        (format.Is<IMeshReader>(),
            format.Is<IMeshWriter>()) switch { (true, true) => "read, write", (true, _) => "read", _ => "write" },
        format.Summary,
    ];

    private static IEnumerable<string[]> Capabilities(Component format)
    {
        if (!format.Is<IMeshWriter>() || format.Create<IMeshWriter>([]).Capabilities is not { IsView: false } held)
            yield break;
        string Words((MeshParts Part, string Word)[] parts) =>
            Listed([.. parts.Select(p => (held.Parts.HasFlag(p.Part), p.Word))]);
        yield return
        [
            $"`{format.Name}`",
            Listed([.. Enum.GetValues<CellShape>()
                .Select(shape => (held.Shapes.Contains(shape), new CellType(shape).ToString()))]),
            (held.MaxOrder > 20 ? "any" : $"{held.MaxOrder}") + (held.HoldsType is null || held.MaxOrder == 1
                ? ""
                : ", some types"),
            Words(GroupParts),
            Words(FieldParts),
            Words(OtherParts),
        ];
    }

    // The shorter of what is held and what is not.
    private static string Listed((bool Held, string Word)[] items)
    {
        string[] held = [.. items.Where(item => item.Held).Select(item => item.Word)],
            lacking = [.. items.Select(item => item.Word).Except(held)];
        return held.Length == 0 ? "none" : lacking.Length == 0 ? "all"
            : lacking.Length + 1 < held.Length ? $"all but {string.Join(", ", lacking)}" : string.Join(", ", held);
    }

    private static string Options(IEnumerable<string[]> rows) =>
        Table(["Option", "Meaning"], rows.Select(row => new[] { $"`{row[0]}`", row[1] }));

    private static string Table(string[] header, IEnumerable<string[]> rows) => rows.ToArray() is [_, ..] all
        ? string.Concat(all.Prepend([.. header.Select(_ => "---")]).Prepend(header)
            .Select(row => $"| {string.Join(" | ", row.Select(cell => cell.Replace("|", "\\|")))} |\n"))
        : "";
}

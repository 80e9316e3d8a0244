using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Ansys;

/// <summary>The numbers that an element refers to.</summary>
internal record struct Attributes(int Material, int Type, int Real, int Section, int Axes, int Shape = 0);

/// <summary>The element types of a model, and its elements as cells with their attributes.</summary>
internal sealed class Elements(NumberedMesh mesh, CardLines lines)
{
    private readonly Dictionary<int, Definition> definitions = [];
    private readonly CellValues types = new(), materials = new(), reals = new(), sections = new(), axes = new(), shapes = new();
    private readonly BeamOrientation orientation = new("ansys");
    private (int Number, Definition? Definition, CellType Host) last;
    private Attributes current = new(1, 1, 1, 1, 0);

    /// <summary>What TYPE, MAT, REAL, SECNUM and ESYS have set, for elements that do not list their own.</summary>
    public Attributes Current => current;

    /// <summary>The types that MeshHub chose when it wrote the file, which make no group.</summary>
    public HashSet<int> Chosen { get; } = [];

    /// <summary>Runs a command that defines a type or sets an attribute. False for any other.</summary>
    public bool TryRun(Command command)
    {
        // Workbench may work out numbers as it runs. The elements of such a type are skipped.
        int Value() => command.TryReal(1, out _) ? command.Integer(1) : -1;
        if (command.Is("ET"))
            Define(Value(), command[2],
                [.. Enumerable.Range(3, 6).Select(k => command.TryReal(k, out _) ? command.Integer(k) : 0)]);
        else if (command.Is("KEYOPT"))
            return TrySetKeyOption(command);
        else if (command.Is("TYPE"))
            current.Type = Value();
        else if (command.Is("MAT"))
            current.Material = Value();
        else if (command.Is("REAL"))
            current.Real = Value();
        else if (command.Is("SECNUM"))
            current.Section = Value();
        else if (command.Is("ESYS"))
            current.Axes = Value();
        else
            return false;
        return true;
    }

    public void Define(int number, string name, ReadOnlySpan<int> keyOptions)
    {
        int[] all = new int[ElementType.KeyOptionCount + 1];
        keyOptions.CopyTo(all.AsSpan(1));
        number = number == 0 ? definitions.Keys.Append(0).Max() + 1 : number;
        definitions[number] = new(name, ElementType.Named(name), all);
        last = default;
    }

    /// <summary>The most nodes that the cell of a type has; 0 if that is not known.</summary>
    public int NodeCount(int type) =>
        definitions.GetValueOrDefault(type) is { Type: { } known } found ? known.Host(found.KeyOptions).NodeCount : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int number, in Attributes attributes, ReadOnlySpan<int> listed)
    {
        listed = listed[..Columns.CountGiven(listed)];
        if (last.Definition is null || last.Number != attributes.Type)
            Select(attributes.Type, listed.Length);
        if (last.Definition!.Type is not { } type)
        {
            mesh.Losses.Lose("skipped elements of the types", last.Definition.Name);
            return;
        }
        CellType host = listed.Length >= last.Host.CornerCount ? last.Host : Smaller(number, type, listed.Length);
        Span<int> nodes = stackalloc int[20];
        listed[..Math.Min(listed.Length, host.NodeCount)].CopyTo(nodes);
        int cell = mesh.AddElement(number, host, nodes, isJoint: type is { IsLayer: true, Name: ['I', ..] });
        if (listed.Length == host.NodeCount + 1 && type.IsOriented)
            orientation.Add(cell, listed[0], listed[^1]);
        else if (listed.Length > host.NodeCount)
            mesh.Losses.Lose("dropped the nodes beyond those of the cell, in elements of", type.Name);
        if (type.IsDiscrete || host.Dimension == 0)
            mesh.Discrete.Add(cell);
        else if (type.IsRod || type.IsLayer)
            (type.IsRod ? mesh.Rods : mesh.Layers).Add(cell);

        // To Ansys an attribute of 0 is the first.
        types.Add(cell, attributes.Type);
        materials.Add(cell, Math.Max(attributes.Material, 1));
        reals.Add(cell, Math.Max(attributes.Real, 1));
        sections.Add(cell, Math.Max(attributes.Section, 1));
        axes.Add(cell, attributes.Axes);
        if (type.IsTarget)
            shapes.Add(cell, attributes.Shape);
    }

    /// <summary>Adds the groups, fields and metadata that keep what elements have beyond their nodes.</summary>
    public void Finish(Dictionary<string, string> metadata)
    {
        List<Group> groups = mesh.Builder.Groups;
        foreach ((int number, int[] cells) in types.Members().Where(pair => !Chosen.Contains(pair.Key)))
        {
            Definition definition = definitions[number];
            string name = definition.Type?.Name ?? definition.Name;
            groups.Add(new(name, GroupKind.Cells, cells) { Tag = number, Role = Deck.ElementTypeRole });
            string[] set =
                [.. definition.KeyOptions.Index().Where(key => key.Item != 0).Select(key => $"{key.Index}={key.Item}")];
            if (set.Length > 0)
                metadata[$"{AnsysFormat.KeyOptionsKey}{number}"] = $"{name} {string.Join(' ', set)}";
        }
        foreach ((ElementAttribute attribute, CellValues values) in (ReadOnlySpan<(ElementAttribute, CellValues)>)
            [(AnsysFormat.Material, materials), (AnsysFormat.Real, reals), (AnsysFormat.Section, sections)])
        {
            if (values.Distinct() is not [1])
                groups.AddRange(attribute.Groups(values));
        }
        groups.AddRange(AnsysFormat.Axes.Groups(axes).Concat(AnsysFormat.TargetShape.Groups(shapes)));
        orientation.AddFields(mesh);
    }

    private bool TrySetKeyOption(Command command)
    {
        if (!command.TryReal(1, out _) || !command.TryReal(3, out _) ||
            !definitions.TryGetValue(command.Integer(1), out Definition? definition) ||
            command.Integer(2) is not (>= 1 and <= ElementType.KeyOptionCount and var key))
        {
            return false;
        }
        definition.KeyOptions[key] = command.Integer(3);
        last = default;
        return true;
    }

    // A file that is meant to be read into a model may leave the types to that. Where a formula has numbered a type, this
    // may be the one, and no guess is made.
    private void Select(int number, int nodeCount)
    {
        if (!definitions.ContainsKey(number) && number >= 0 && !definitions.ContainsKey(-1))
        {
            string name = nodeCount switch
            {
                1 => "MASS21",
                2 => "LINK180",
                3 or 4 => "SHELL181",
                8 => "SOLID185",
                10 => "SOLID187",
                20 => "SOLID186",
                _ => throw lines.Error($"no ET defines element type {number}, and its {nodeCount} nodes do not tell the shape"),
            };
            definitions[number] = new(name, ElementType.Named(name), new int[ElementType.KeyOptionCount + 1]);
            mesh.Losses.Lose("guessed the element types that no ET defines from their nodes", $"{number} as {name}");
        }
        Definition definition = (number < 0 ? null : definitions.GetValueOrDefault(number)) ??
            new("that a formula numbers", null, []);
        last = (number, definition, definition.Type?.Host(definition.KeyOptions) ?? default);
    }

    // Triangles without their fourth node, springs to the ground, and the lines and pilot nodes of rigid targets.
    private CellType Smaller(int number, ElementType type, int nodeCount) =>
        (nodeCount == 3 && last.Host.Shape == CellShape.Quad) || (nodeCount > 0 && (type.IsDiscrete || type.IsTarget))
            ? ReferenceCell.SideShape(nodeCount)
            : throw lines.Error($"element {number} has {nodeCount} nodes, and a {type.Name} needs {last.Host.CornerCount}");

    private sealed record Definition(string Name, ElementType? Type, int[] KeyOptions);
}

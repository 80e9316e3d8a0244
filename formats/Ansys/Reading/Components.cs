namespace MeshHub.Formats.Ansys;

/// <summary>
/// The named sets of nodes and elements: those of CMBLOCK, and those that CM makes of what is selected. Selections are
/// followed as far as preprocessors use them: all, none, by number, and whatever has been made since.
/// </summary>
internal sealed class Components(NumberedMesh mesh)
{
    private readonly OrderedDictionary<string, (GroupKind Kind, Selection Members)> defined =
        new(StringComparer.OrdinalIgnoreCase);
    private Selection? nodes = new(null, 0), elements = new(null, 0);

    /// <summary>Our comment on each component.</summary>
    public Dictionary<string, string> Notes { get; } = new(StringComparer.OrdinalIgnoreCase);

    public void Define(string name, string entity, List<NumberRange> ranges) =>
        Define(name, entity, new Selection(new(ranges, null), int.MaxValue));

    /// <summary>Runs a command that selects, or that names a selection. False for any other.</summary>
    public bool TryRun(Command command)
    {
        if (command.Is("NSEL"))
            nodes = Select(command, nodes, "NODE", mesh.Builder.Points.Count);
        else if (command.Is("ESEL"))
            elements = Select(command, elements, "ELEM", mesh.Count);
        else if (command.Is("ALLSEL") && command.Label(1) is "" or "ALL")
            nodes = elements = new(null, 0);
        else if (command.Name is "CMSEL" or "CMSE" or "ALLSEL" or ['N' or 'E', 'S', 'L', _])
            nodes = elements = null;
        else if (command.Name == "CM")
            Define(command[1], command.Label(2), command.Label(2) == "NODE" ? nodes : elements);
        else
            return false;
        return true;
    }

    /// <summary>Adds the components to a connected mesh.</summary>
    public void AddGroups(SetMembers sets)
    {
        foreach ((string name, (GroupKind kind, Selection selection)) in defined)
        {
            string? note = Notes.GetValueOrDefault(name);
            if (note == AnsysFormat.StandInNote)
                continue;
            (NumberMap map, List<long> numbers) =
                kind == GroupKind.Points ? (mesh.Points, mesh.Builder.PointNumbers) : (mesh.Cells, mesh.Builder.CellNumbers);
            List<int> members = [];
            for (Picked? picked = selection.Picked; picked is not null; picked = picked.Earlier)
            {
                sets.Spend(1);
                members.AddRange(sets.Find(picked.Ranges, map, numbers, name));
            }
            int made = Math.Max(Math.Min(selection.Until, numbers.Count) - selection.Since, 0);
            sets.Spend(made);
            members.AddRange(Enumerable.Range(selection.Since, made));
            mesh.Builder.Groups.Add(GroupNote.Apply(new(name, kind, members.ToArray()), note));
        }
    }

    private void Define(string name, string entity, Selection? members)
    {
        if (entity is not ("NODE" or ['E', 'L', 'E', 'M', ..]))
            mesh.Losses.Lose("skipped components of other things than nodes and elements", name);
        else if (members is null)
            mesh.Losses.Lose("skipped components of selections that are not by number", name);
        else if (entity == "NODE")
            defined[name] = (GroupKind.Points, members with { Until = mesh.Builder.Points.Count });
        else
            defined[name] = (GroupKind.Cells, members with { Until = mesh.Count });
    }

    // Null where the selection is not known.
    private static Selection? Select(Command command, Selection? old, string item, int count)
    {
        if (command.Label(1) is "ALL" or "NONE")
            return new(null, command.Label(1) == "ALL" ? 0 : count);
        if (command.Label(1) is not ("" or "S" or "A") || (command[2].Length > 0 && command.Label(2) != item) ||
            command[4].Length == 0 || !Enumerable.Range(4, 3).All(place => command.TryReal(place, out _)))
        {
            return null;
        }
        List<NumberRange> range =
            [new(command.Integer(4), command.Integer(command[5].Length > 0 ? 5 : 4), Math.Max(command.Integer(6), 1))];
        return command.Label(1) != "A" ? new(new(range, null), count)
            : old is null ? null : old with { Picked = new(range, old.Picked) };
    }

    // The items with some numbers, and those from the place Since up to the place Until in the file.
    private sealed record Selection(Picked? Picked, int Since, int Until = 0);

    private sealed record Picked(List<NumberRange> Ranges, Picked? Earlier);
}

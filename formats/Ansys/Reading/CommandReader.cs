namespace MeshHub.Formats.Ansys;

/// <summary>Goes through the commands of a file, hands those about the mesh to their readers, and names the others.</summary>
internal sealed class CommandReader
{
    // Commands that steer the program and not the model.
    private static readonly string[] Housekeeping =
    [
        "FINISH", "NUMOFF", "DOF", "EXTOPT", "ERESX", "SHPP", "SAVE", "*IF", "*ELSE", "*ELSEIF", "*ENDIF", "*DEL", "*STATUS",
    ];

    // What CDWRITE lists for every model. With these values it says nothing.
    private static readonly string[] Settings =
    [
        "TREF", "IRLF", "BFUNIF", "ACEL", "OMEGA", "DOMEGA", "CGLOC", "CGOMEGA", "DCGOMG", "KUSE", "TIME", "ALPHAD", "BETAD",
        "DMPRAT", "DMPSTR", "NEQIT", "CRPLIM", "NCNV",
    ];

    private readonly InputFile file;
    private readonly CardLines lines;
    private readonly NumberedMesh mesh;
    private readonly Elements elements;
    private readonly Components components;
    private readonly BlockReader blocks;
    private readonly SingleItems singles;
    private readonly Dictionary<string, double> parameters = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> metadata = [];
    private readonly NoteVersions versions = new();
    private bool mayHaveData, awaitsFinish, stopped;

    public CommandReader(InputFile file, CardLines lines, Action<string> lose)
    {
        (this.file, this.lines, mesh) = (file, lines, new(file, lose));
        (elements, components) = (new(mesh, lines), new(mesh));
        (blocks, singles) = (new(file, lines, mesh, elements), new(lines, mesh, elements));
    }

    public Mesh Read()
    {
        while (!stopped && lines.Next(out ReadOnlySpan<byte> line))
            ReadLine(TextDecoding.Decode(line).Trim());
        singles.EndElement();
        mesh.Connect();
        if (awaitsFinish)
            file.Warn("it ends before its FINISH, so it may be truncated");
        components.AddGroups(new(file, file.Length, mesh.Losses));
        elements.Finish(metadata);
        return mesh.Build(metadata) with { UsedNumbers = mesh.UsedNumbers() };
    }

    private void ReadLine(string line)
    {
        if (line.StartsWith('!'))
        {
            ReadNote(line[1..].Split(default(char[]), StringSplitOptions.RemoveEmptyEntries));
        }
        else if (line.StartsWith("/COM", StringComparison.OrdinalIgnoreCase) ||
            line.StartsWith("C***", StringComparison.OrdinalIgnoreCase))
        {
            // Other programs need not end their files as these two do.
            awaitsFinish |= line == AnsysFormat.FirstLine || line.StartsWith("/COM,ANSYS RELEASE", StringComparison.Ordinal);
        }
        else if (line.Split(',', 2) is [var first, var title] && first.Trim().ToUpperInvariant() is "/TITLE" or "/TITL" or "/TIT")
        {
            if (title.Split('!')[0].Trim() is { Length: > 0 } text)
                metadata[Deck.Title] = text;
        }
        else if (line is [(>= '0' and <= '9') or '-' or '+' or '.' or '(', ..])
        {
            if (!mayHaveData && line != "-1")
                throw lines.Error($"expected a command, found '{TextDecoding.Excerpt(line)}'");
        }
        else
        {
            foreach (string text in line.Split('!')[0]
                .Split('$', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
                Run(text);
        }
    }

    private void ReadNote(string[] words)
    {
        if (versions.LeavesOut(words, file))
            return;
        if (words is [NoteLines.Mark, AnsysFormat.ChosenNote, var type] && int.TryParse(type, out int number))
            elements.Chosen.Add(number);
        else if (words is [NoteLines.Mark, AnsysFormat.ComponentNote, var name, .. var note])
            components.Notes[name] = string.Join(' ', note);
    }

    private void Run(string text)
    {
        mayHaveData = false;
        if (text.Split(',')[0].Split('=', 2) is [var parameter, var value])
        {
            Assign(parameter.Trim(), value.Trim());
            return;
        }
        var command = new Command(text, parameters, lines);
        if (singles.TryRun(command) || elements.TryRun(command) || components.TryRun(command))
            return;
        if (command.Is("NBLOCK"))
            blocks.ReadNodes();
        else if (command.Is("EBLOCK"))
            blocks.ReadElements(command);
        else if (command.Is("ETBLOCK"))
            blocks.ReadTypes();
        else if (command.Is("CMBLOCK"))
            components.Define(command[1], command.Label(2), blocks.ReadRanges(command));
        else if (command.Is("*SET"))
            Assign(command[1], command[2]);
        else
            Skip(command);
    }

    private void Assign(string name, string value)
    {
        if (value.Length > 0 && Command.TryEvaluate(value, parameters, out double number))
            parameters[name] = number;
        else
            parameters.Remove(name);
    }

    private void Skip(Command command)
    {
        mayHaveData = true;
        awaitsFinish &= !command.Is("FINISH");
        stopped = command.Name == "/EOF" && mesh.Builder.Points.Count > 0 && !awaitsFinish;
        if (command.Is("*GET") || command.Is("*DO"))
            parameters.Remove(command[1]);
        bool harmless = command.Name.StartsWith('/')
            ? !command.Is("/INPUT") && !command.Is("/UNITS")
            : command.Is("*GET") || Housekeeping.Any(command.Is) || (Settings.Contains(command.Name) && IsDefault(command));

        // An offset makes room for the file's own items. Only after those does it renumber them.
        if (!harmless || (command.Is("NUMOFF") && mesh.Builder.Points.Count > 0))
            mesh.Losses.Lose(TopicOf(command.Name), command.Name);
    }

    // A warning lists only so many names, so the many controls must not crowd out what gives the model its meaning.
    private static string TopicOf(string name) => name switch
    {
        "D" or "F" or "IC" or "ACEL" or "OMEGA" or "DOMEGA" or "DJ" or "FJ" or ['S' or 'B', 'F', ..] =>
            "skipped loads and supports",
        "CP" or "CE" or "CERIG" or "RBE3" or "CPINTF" or "CEINTF" or "CYCLIC" => "skipped constraints",
        "R" or "RLBLOCK" or "RMORE" or "RMODIF" or ['M', 'P', ..] or ['T', 'B', ..] or ['S', 'E', 'C', ..] =>
            "skipped materials, sections and real constants",
        "FILL" or "NUMOFF" or "NUMMRG" or "NUMCMP" or "/INPUT" or "CDREAD" or "*DO" or "KEYOPT" or "KEYOP" or "KEYO" or
            [_, 'G', 'E', 'N'] or [_, 'M', 'E', 'S', 'H'] or ['N' or 'E', 'M', 'O', 'D', ..] or ['N' or 'E', 'D', 'E', 'L', ..] or
            ['N' or 'E', 'S', 'Y', 'M'] or "ESURF" or "NREAD" or "EREAD" => "skipped commands that make or change the mesh",
        _ => "skipped other commands",
    };

    private static bool IsDefault(Command command) => Enumerable.Range(1, command.Count).All(place =>
        command.TryReal(place, out double value)
            ? value == 0 || (command.Name, place, value) is ("CRPLIM", 1, 0.1) or ("CRPLIM", 2, 1) or ("NCNV", 1, 1)
            : command.Label(place) is "TEMP" or "_TINY");
}

namespace MeshHub.Formats.Abaqus;

/// <summary>Writes each group as a node set, an element set or a surface, under a name that both solvers take.</summary>
internal sealed class SetWriter(Mesh mesh, TypedRun[] runs, Solver solver, Emitter output, NoteLines notes, OutputFile file)
{
    // Abaqus takes 80 characters, and CalculiX keeps the last of them for the kind of set.
    private const int LongestName = 79, NumbersOnLine = 10;

    private readonly int[] runStarts = Array.ConvertAll(runs, run => run.First);

    // Node sets, element sets and surfaces each have names of their own, in any letter case.
    private readonly HashSet<string>[] taken =
        [.. Enum.GetValues<SetKind>().Select(_ => new HashSet<string>(StringComparer.OrdinalIgnoreCase))];

    public void Write()
    {
        Group[] groups = [.. mesh.Groups.Where(group => !Deck.IsImplied(group))];
        string[] hung = [.. groups.Where(HoldsHangingNodes).Select(group => $"'{group.Label}'")];

        // Names that need no change are claimed first, so that a changed one cannot take their place.
        bool[] keeps = Array.ConvertAll(groups, g => IsPlain(g.Label) && taken[(int)KindOf(g)].Add(g.Label));
        List<(string Name, int[] Cells)> standIns = [];
        string name = "";
        for (int g = 0; g < groups.Length; g++)
        {
            Group group = groups[g];
            SetKind kind = KindOf(group);
            if (g > 0 && IsSameSurface(groups[g - 1], group))
            {
                WriteFaces(group);
                continue;
            }
            name = keeps[g] ? group.Label : SafeName(group.Label, kind);
            string plainRole = kind == SetKind.Surface && group.Kind != GroupKind.Sides ? group.Role : "";
            if (name != group.Name || group.Tag is not null || group.Dimension is not null || group.Role != plainRole)
                Note(kind, name, GroupNote.Of(group));
            if (solver.Dialect != Dialect.Either && HoldsHangingNodes(group))
            {
                notes.Write($"{Conventions.UnhungNote} {name}");
                group = group with { Members = [.. group.Members.Where(point => mesh.Hanging.RowOf(point) < 0)] };
            }
            if (kind == SetKind.Surface)
            {
                output.Line($"*SURFACE, NAME={name}, TYPE={(group.Kind == GroupKind.Points ? "NODE" : "ELEMENT")}");
                WriteFaces(group);
            }
            else if (kind == SetKind.Nset)
                WriteNumbers($"*NSET, NSET={name}", group.Members, mesh.PointNumber, hidden: false);
            else if (WriteElementSet(name, group.Members) is { Length: > 0 } hidden)
                standIns.Add((name, hidden));
        }

        if (hung.Length > 0)
        {
            file.Warn($"the node sets {string.Join(", ", hung)} " + (solver.Dialect == Dialect.Either
                ? "hold hanging nodes, which a solver refuses to support; --model or --to calculix takes care of that"
                : "are written without their hanging nodes, which a solver refuses to support; a temperature on them " +
                "misses those"));
        }

        // To a solver, a group of vertex cells is a node set.
        foreach ((string wanted, int[] cells) in standIns)
        {
            Note(SetKind.Nset, name = SafeName(wanted, SetKind.Nset), Conventions.StandInNote);
            WriteNumbers($"*NSET, NSET={name}", cells, cell => mesh.PointNumber(mesh.Cells[cell][0]), hidden: false);
        }
    }

    /// <summary>A name that both solvers take, and that is not yet taken.</summary>
    public static string SafeName(string name, ISet<string> taken) =>
        GroupNote.SafeName(StartsWell(name) ? name : "set_" + name, IsAllowed, taken, LongestName);

    // A set of all nodes is for temperatures and results, and needs them all.
    private bool HoldsHangingNodes(Group group) => mesh.Hanging.Count > 0 && group.Kind == GroupKind.Points &&
        group.Members.Length < mesh.Cells.UsedPoints().AsSpan().Count(true) &&
        group.Members.Any(point => mesh.Hanging.RowOf(point) >= 0);

    private static bool IsAllowed(char character) => char.IsAsciiLetterOrDigit(character) || character is '_' or '-';

    private static bool StartsWell(string name) => name is [var first, ..] && (char.IsAsciiLetter(first) || first == '_');

    private static bool IsPlain(string name) => StartsWell(name) && name.Length <= LongestName && name.All(IsAllowed);

    private SetKind KindOf(Group group) => group.Kind switch
    {
        GroupKind.Sides => SetKind.Surface,
        GroupKind.Points => group.Role == Conventions.SurfaceRole ? SetKind.Surface : SetKind.Nset,
        _ => group.Role is Conventions.SurfaceRole or Conventions.PositiveRole or Conventions.NegativeRole &&
            !group.Members.IsEmpty && group.Members.All(cell => RunOf(cell).Type.Cell.Dimension is 1 or 2)
                ? SetKind.Surface
                : SetKind.Elset,
    };

    // The reader cuts a surface into one group for the faces of solids and one for each side of shells.
    private bool IsSameSurface(Group first, Group second) =>
        first.Name == second.Name && first.Role != second.Role &&
        second.Kind == GroupKind.Cells && first.Kind != GroupKind.Points &&
        (first.Tag, first.Dimension, second.Tag, second.Dimension) is (null, null, null, null) && IsPlain(first.Name) &&
        KindOf(first) == SetKind.Surface && KindOf(second) == SetKind.Surface;

    private string SafeName(string name, SetKind kind) => SafeName(name, taken[(int)kind]);

    private void Note(SetKind kind, string name, string note) =>
        notes.Write($"{kind.ToString().ToLowerInvariant()} {name} {note}");

    private TypedRun RunOf(int cell) => runs[Array.BinarySearch(runStarts, cell) is var found && found >= 0 ? found : ~found - 1];

    /// <summary>Writes the set, and returns the members that a solver does not see.</summary>
    private int[] WriteElementSet(string name, ReadOnlyArray<int> members)
    {
        int[] hidden = mesh.Cells.CountOf(0) == 0 ? [] : [.. members.Where(cell => RunOf(cell).IsHidden)];
        if (hidden.Length < members.Length || members.IsEmpty)
        {
            members = hidden.Length == 0 ? members : members.Where(cell => !RunOf(cell).IsHidden).ToArray();
            WriteNumbers($"*ELSET, ELSET={name}", members, mesh.CellNumber, hidden: false);
        }
        if (hidden.Length > 0)
            WriteNumbers($"*ELSET, ELSET={name}", hidden, mesh.CellNumber, hidden: true);
        return hidden;
    }

    private void WriteNumbers(string keyword, ReadOnlyArray<int> members, Func<int, long> numberOf, bool hidden)
    {
        output.Raw(hidden ? Conventions.Hidden : default).Line(keyword);
        output.Rows((members.Length + NumbersOnLine - 1) / NumbersOnLine, (rows, start, end) =>
        {
            for (int line = start; line < end; line++)
            {
                rows.Raw(hidden ? Conventions.Hidden : default).Number(numberOf(members[line * NumbersOnLine]));
                for (int i = (line * NumbersOnLine) + 1; i < Math.Min((line + 1) * NumbersOnLine, members.Length); i++)
                    rows.Text(',').Text(' ').Number(numberOf(members[i]));
                rows.Text('\n');
            }
        });
    }

    private void WriteFaces(Group group)
    {
        bool forCalculix = solver.LabelsAsCalculix(mesh);
        for (int i = 0; i < group.Members.Length; i++)
        {
            int member = group.Members[i];
            output.Number(group.Kind == GroupKind.Points ? mesh.PointNumber(member) : mesh.CellNumber(member));
            output.Line(group switch
            {
                { Kind: GroupKind.Sides } => ", " + RunOf(member).Type.LabelOf(group.Sides[i], forCalculix),
                { Role: Conventions.PositiveRole } => ", SPOS",
                { Role: Conventions.NegativeRole } => ", SNEG",
                _ => ",",
            });
        }
    }
}

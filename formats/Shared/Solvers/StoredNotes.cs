using System.Globalization;
using System.Text;

namespace MeshHub.Formats;

/// <summary>A group as a file has it, and the key by which a note may describe it.</summary>
internal sealed record StoredGroup(string Key, Group Group);

/// <summary>
/// Writes the notes that keep what a format has no place for: exact names, tags and roles, which stored groups were one,
/// and which stored variables were one field. Solvers ignore them. <see cref="NoteReader"/> applies them.
/// </summary>
internal sealed class NoteWriter
{
    private readonly StringBuilder text = new();

    public bool IsEmpty => text.Length == 0;

    /// <summary>The notes as ASCII, one on each line.</summary>
    public byte[] Bytes => Encoding.ASCII.GetBytes(text.ToString());

    /// <summary>Says that a stored group is the mesh's group at that position, or a part of it.</summary>
    public void Group(string key, int position, Group group) =>
        Add($"group {Uri.EscapeDataString(key)} {position} {GroupNote.Of(group)}");

    /// <summary>Says that a stored group exists only because the format wants every cell in one.</summary>
    public void Ungrouped(string key) => Add($"ungrouped {Uri.EscapeDataString(key)}");

    /// <summary>Says which stored variables hold a field, and where its steps are among theirs.</summary>
    public void Field(Field field, IEnumerable<string> variables, int storedSteps, IReadOnlyList<int> places)
    {
        string stored = string.Join(',', variables.Select(Uri.EscapeDataString)), name = Uri.EscapeDataString(field.Name);
        string steps = string.Join(',', field.Steps.Select((step, s) =>
            string.Create(CultureInfo.InvariantCulture, $"{places[s]}:{step.Index}:{step.Time:R}")));
        Add($"field {(int)field.Location} {stored} {storedSteps} name={name} {field.Components} {(int)field.Type} " +
            $"{(int)field.Rule} {steps}");
    }

    private void Add(string note) => text.Append("# ").Append(VersionedNotes.Mark).Append(' ').Append(note).Append('\n');
}

/// <summary>Applies the notes of a <see cref="NoteWriter"/>. One that no longer fits the file's content is passed over.</summary>
internal sealed class NoteReader
{
    private readonly Dictionary<string, string[]> groupNotes = [];
    private readonly List<string[]> fieldNotes = [];

    public NoteReader(InputFile file, string text)
    {
        var comments = new VersionedNotes(file);
        foreach (string line in text.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] words = comments.Words(line);
            if (words is ["group", _, _, _, ..] or ["ungrouped", _])
                groupNotes[Uri.UnescapeDataString(words[1])] = words;
            else if (words is ["field", _, _, _, ['n', 'a', 'm', 'e', '=', ..], _, _, _, _])
                fieldNotes.Add(words);
        }
    }

    /// <summary>The groups that notes describe, in their old order, and then the others.</summary>
    public Group[] Groups(IEnumerable<StoredGroup> stored)
    {
        OrderedDictionary<string, List<Group>> noted = [];
        List<Group> others = [];
        foreach ((string key, Group group) in stored)
        {
            if (!groupNotes.TryGetValue(key, out string[]? words))
                others.Add(group);
            else if (words is ["group", _, var position, .. var note])
            {
                Group described = GroupNote.Apply(group, string.Join(' ', note));
                string whole = $"{position,10} {(int)group.Kind}";
                noted.TryAdd(whole, []);
                noted[whole].Add(described);
            }
        }
        return [.. noted.Keys.Order(StringComparer.Ordinal).Select(whole => Indices.Union(noted[whole])), .. others];
    }

    /// <summary>The fields that notes describe, and then the other variables as they are.</summary>
    public Field[] Fields(IReadOnlyList<Field> variables)
    {
        OrderedDictionary<string, Field> unclaimed = [];
        foreach (Field variable in variables)
            unclaimed[$"{(int)variable.Location} {Uri.EscapeDataString(variable.Name)}"] = variable;
        List<Field> fields = [];
        foreach (string[] note in fieldNotes)
        {
            string[] keys = [.. note[2].Split(',').Select(name => $"{note[1]} {name}").Distinct()];
            if (!keys.All(unclaimed.ContainsKey) || Join(note, [.. keys.Select(key => unclaimed[key])]) is not { } field)
                continue;
            fields.Add(field);
            Array.ForEach(keys, key => unclaimed.Remove(key));
        }
        return [.. fields, .. unclaimed.Values];
    }

    private static int Number(string word) => int.TryParse(word, CultureInfo.InvariantCulture, out int number) ? number : -1;

    private static Field? Join(string[] note, Field[] parts)
    {
        (int components, var type, var rule) = (Number(note[5]), (NumberType)Number(note[6]), (TransferRule)Number(note[7]));
        int width = parts.Length * parts[0].Components, count = Number(note[3]);
        if (components < 1 || (parts[0].Location == FieldLocation.Mesh ? width % components != 0 : width != components) ||
            type is < 0 or > NumberType.UInt64 || rule is < 0 or > TransferRule.Extensive ||
            parts.Any(part => part.Steps.Length != count || part.Last.Length != parts[0].Last.Length) ||
            (parts.Length > 1 && width != parts.Length))
        {
            return null;
        }
        List<FieldStep> steps = [];
        foreach (string step in note[8].Split(','))
        {
            if (step.Split(':') is not [var at, var index, var when] || (uint)Number(at) >= count || steps.Count == count ||
                !double.TryParse(when, CultureInfo.InvariantCulture, out double time))
            {
                return null;
            }
            FieldStep values = Interleave([.. parts.Select(part => part.Steps[Number(at)])], type.IsInteger());
            steps.Add(values with { Time = time, Index = Number(index) });
        }
        return new(Uri.UnescapeDataString(note[4][5..]), parts[0].Location, components, type, [.. steps]) { Rule = rule };
    }

    private static FieldStep Interleave(FieldStep[] parts, bool integers)
    {
        if (parts is [var only] && only.Reals.IsEmpty == integers)
            return only;
        int length = checked(parts.Length * parts[0].Length);
        (double[] reals, long[] whole) = (new double[integers ? 0 : length], new long[integers ? length : 0]);
        for (int k = 0; k < parts.Length; k++)
        {
            for (int row = 0, at = k; at < length; row++, at += parts.Length)
            {
                if (integers)
                    whole[at] = parts[k].Integers.IsEmpty ? (long)parts[k].Reals[row] : parts[k].Integers[row];
                else
                    reals[at] = parts[k][row];
            }
        }
        return new(reals, whole);
    }
}

using System.Globalization;

namespace MeshHub.Formats.Abaqus;

/// <summary>All that a deck says about its mesh, still by the deck's own numbers and names.</summary>
internal sealed class Model(DeckLines lines)
{
    // Instances, generated nodes and sets of sets make more than the deck spells out. This bounds how much, in numbers.
    private const long Allowance = 1 << 22, NumbersForEachByte = 100;
    private long spent;

    /// <summary>What is defined outside any part or instance.</summary>
    public Scope Top { get; } = new("");

    public OrderedDictionary<string, Scope> Parts { get; } = new(StringComparer.OrdinalIgnoreCase);

    public OrderedDictionary<string, Scope> Instances { get; } = new(StringComparer.OrdinalIgnoreCase);

    public string Title { get; set; } = "";

    public Analysis Analysis { get; set; }

    /// <summary>The keywords that say what kind of thing some elements are, each with its scope.</summary>
    public List<(Keyword Keyword, Scope Scope)> Sections { get; } = [];

    public Tally Tally { get; } = new();

    /// <summary>Accounts for numbers that are about to be made, and fails if there are too many.</summary>
    public void Spend(double count, Place place)
    {
        if (spent + count > Allowance + (NumbersForEachByte * lines.DistinctBytes))
            throw place.Error("instances, generated items and sets of sets make far more than a deck of this size can need");
        spent += (long)count;
    }

    /// <summary>
    /// What a name stands for: a set of the scope, or a set or a number behind the name of an instance, as in "Bolt-1.head".
    /// Null if it is none of them. Ranges without an owner belong to <paramref name="scope"/>.
    /// </summary>
    public IReadOnlyList<NumberRange>? Resolve(Scope scope, SetKind kind, string name)
    {
        if (scope.Find(kind, name) is { } set)
            return set.Ranges;

        // The name of the assembly may come first.
        string[] words = name.Split('.', StringSplitOptions.TrimEntries);
        if (words is not ([_, _] or [_, _, _]) || !Instances.TryGetValue(words[^2], out Scope? instance))
            return null;
        return int.TryParse(words[^1], CultureInfo.InvariantCulture, out int number)
            ? [new(instance, number, number)]
            : instance.Find(kind, words[^1])?.Ranges.ConvertAll(range => range with { Owner = range.Owner ?? instance });
    }
}

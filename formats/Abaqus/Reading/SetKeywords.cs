using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Abaqus;

/// <summary>The keywords that refer to nodes and elements. Each method returns the handler of its data lines.</summary>
internal static class SetKeywords
{
    public const string UnknownNames = "skipped references to sets that are not defined";

    public static DataHandler Set(Keyword keyword, Model model, Scope scope)
    {
        SetKind kind = keyword.Name == "NSET" ? SetKind.Nset : SetKind.Elset;
        NamedSet set = scope.Define(kind, keyword.Require(keyword.Name), keyword.Place);
        set.IsUnsorted |= keyword.Has("UNSORTED");
        Scope? owner = keyword["INSTANCE"] is not { } instance ? null
            : model.Instances.GetValueOrDefault(instance) ?? throw keyword.Place.Error($"there is no instance '{instance}'");
        if (kind == SetKind.Nset && keyword["ELSET"] is { Length: > 0 } elements)
            set.Entries.Add(new(0, owner is null ? elements : $"{owner.Name}.{elements}", ""));
        if (keyword.Has("GENERATE"))
            return line => AddRange(line, set, owner);
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)] (line) =>
        {
            while (line.HasMore)
            {
                ReadOnlySpan<byte> field = line.Read();
                if (DataLine.IsInt(field, out int number))
                    set.Add(owner, number);
                else if (!field.IsEmpty)
                    AddSet(DataLine.Name(field), set, owner, line.Place);
            }
        };

        // A set takes the members that another has at this point of the deck.
        void AddSet(string name, NamedSet target, Scope? within, Place place)
        {
            if (model.Resolve(within ?? scope, kind, name) is not { } ranges)
                model.Tally.Add(UnknownNames, name);
            else if (!ReferenceEquals(ranges, target.Ranges))
            {
                List<SurfaceEntry> entries = (within ?? scope).Find(kind, name)?.Entries ?? [];
                model.Spend(8L * (ranges.Count + entries.Count), place);
                target.Ranges.AddRange(ranges.Select(range => range with { Owner = range.Owner ?? within }));
                target.Entries.AddRange(entries.Select(e => within is null ? e : e with { Name = $"{within.Name}.{e.Name}" }));
            }
        }
    }

    public static DataHandler? Surface(Keyword keyword, Model model, Scope scope)
    {
        string name = keyword.Require("NAME");
        if (keyword.Choice("TYPE") is not ("" or "ELEMENT" or "NODE") || keyword.Has("COMBINE") || keyword.Has("CROP"))
        {
            model.Tally.Lose("skipped analytical, combined and cropped surfaces", name);
            return null;
        }
        NamedSet surface =
            scope.Define(keyword.Choice("TYPE") == "NODE" ? SetKind.NodeSurface : SetKind.Surface, name, keyword.Place);
        return line =>
        {
            ReadOnlySpan<byte> first = line.Read();
            string? set = DataLine.IsInt(first, out int number) ? null : DataLine.Name(first);
            string label = surface.IsNodeSurface ? "" : line.ReadName().ToUpperInvariant();
            surface.Entries.Add(new(number, set, surface.Entries is [.., var last] && last.Label == label ? last.Label : label));
        };
    }

    /// <summary>A line with the number of terms, then lines of node, degree of freedom and coefficient for each.</summary>
    public static DataHandler Equation(Model model, Scope scope, bool declared)
    {
        Equation? open = null;
        return line =>
        {
            if (open is null || open.Terms.Count >= open.TermCount)
            {
                scope.Equations.Add(open = new(line.ReadInt(), declared));
                return;
            }
            while (line.HasMore && open.Terms.Count < open.TermCount)
            {
                ReadOnlySpan<byte> field = line.Read();
                NumberRange? node = DataLine.IsInt(field, out int number) ? new NumberRange(null, number, number)
                    : model.Resolve(scope, SetKind.Nset, DataLine.Name(field)) is [var only] && only.First == only.Last ? only
                    : null;

                // A coefficient may be a parameter, and then this is no hanging node.
                int freedom = line.ReadInt(0);
                open.Terms.Add((node, freedom, NumberText.TryParseReal(line.Read(), out double value) ? value : double.NaN));
            }
        };
    }

    private static void AddRange(DataLine line, NamedSet set, Scope? owner)
    {
        if (!line.HasMore)
            return;
        int first = line.ReadInt(), last = line.ReadInt(first), step = line.ReadInt(1);
        if (last < first || step < 0)
            throw line.Place.Error($"steps of {step} do not lead up from {first} to {last}");
        set.Ranges.Add(new(owner, first, last, Math.Max(step, 1)));
    }
}

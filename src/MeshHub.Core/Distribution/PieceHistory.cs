namespace MeshHub;

/// <summary>
/// Keeps the histories of the pieces alike where undoing needs it: all pieces have one or none has, and a pass has the same
/// number in all, though some may have split nothing in it.
/// </summary>
internal static class PieceHistory
{
    /// <summary>The history of an edited piece. All ranks take part.</summary>
    public static RefinementHistory? After(Mesh old, MeshEdit edit)
    {
        if (old.Piece is not { KeepsFamilies: true, Ranks: var ranks })
            return edit.History;
        RefinementHistory? own = edit.History ?? (edit.Cells == old.Cells ? old.History : null);
        if (!ranks.Any(own?.Ancestry.Families.Length > 0))
            return edit.History;
        int lastHere = old.History?.Ancestry.LastPass ?? 0, last = (int)ranks.Each(lastHere).Max();
        Ancestry ancestry = own?.Ancestry ?? Ancestry.Of(new(edit.Points, edit.Cells));
        if (lastHere < last)
        {
            Family InStep(Family family) => family.Pass > lastHere ? family with { Pass = last + 1 } : family;
            ancestry = ancestry with { Families = [.. ancestry.Families.Select(InStep)] };
        }
        return new(() => ancestry);
    }
}

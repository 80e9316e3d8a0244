namespace MeshHub.Hosting;

/// <summary>Fits the pieces of a mesh to a format, all alike. The result is a piece again. All ranks take part.</summary>
internal static class PieceFormatFit
{
    public static Mesh Apply(Mesh piece, MeshOutput output, FormatCapabilities capabilities, Action<string> lose)
    {
        Ranks ranks = piece.Piece!.Ranks;
        bool Holds(MeshParts part) => (capabilities.Parts & part) != 0;
        void Lose(string message) => lose($"{output.Path}: {message}");

        // Pieces always have numbers. They are the user's only if they do not simply run from 1.
        bool HasGaps(ReadOnlyArray<long> numbers, int count) =>
            ranks.Each(numbers.DefaultIfEmpty().Max()).Max() > ranks.Sum(count);
        if (!Holds(MeshParts.Numbers) && (HasGaps(piece.PointNumbers, piece.Points.Length - piece.Piece.BorrowedCount) |
            HasGaps(piece.CellNumbers, piece.Cells.Count)))
            Lose($"{output.Format.Name} holds no node numbers or element numbers: dropped");

        Mesh mesh = WithHeldGroups(piece, Holds, Lose);
        if (!Holds(MeshParts.UnusedPoints) && ranks.Sum(mesh.Cells.UsedPoints().AsSpan().Count(false)) is > 0 and var unused)
        {
            Lose($"{output.Format.Name} holds no points outside cells: dropped {FormatFit.Count(unused, "point")}");
            mesh = MeshPiece.Link(new MeshCutter(mesh with { History = null }).CutAll(), ranks);
        }
        Mesh fitted = output.Fit(mesh, capabilities with { Parts = capabilities.Parts | MeshParts.Numbers }, lose);
        if (ranks.Any(fitted.Cells != piece.Cells))
            fitted = fitted with { CellNumbers = PieceNumbering.FromOne(fitted.Cells.Count, ranks) };
        return fitted with { Piece = mesh.Piece };
    }

    // Groups of points and sides become cells on every piece alike, and a shared point gets its cell only once.
    private static Mesh WithHeldGroups(Mesh piece, Func<MeshParts, bool> holds, Action<string> lose)
    {
        bool IsUnheld(Group group) => group.Kind != GroupKind.Cells &&
            !holds(group.Kind == GroupKind.Points ? MeshParts.PointGroups : MeshParts.SideGroups);
        if (!piece.Groups.Any(IsUnheld))
            return piece;
        lose("wrote groups of cells for the groups of points or sides " +
            FormatFit.List(piece.Groups.Where(IsUnheld).Select(group => group.Label)));
        Group Owned(Group group) => group with { Members = [.. group.Members.Where(piece.Piece!.Owns)] };
        Group[] groups =
            [.. piece.Groups.Select(group => group.Kind == GroupKind.Points && IsUnheld(group) ? Owned(group) : group)];
        Mesh mesh = GroupCells.Convert(piece with { Groups = groups }, [.. groups.Where(IsUnheld)]);

        // Only a piece that has members can tell a group's dimension, and so its tag.
        Group Agreed(Group group, int g) => !IsUnheld(groups[g]) ? group : piece.Piece!.Ranks
            .Gather<(int Dimension, int Tag, bool HasTag)>(
                group.Members.IsEmpty ? [] : [(group.Dimension ?? 0, group.Tag ?? 0, group.Tag is not null)])
            .SelectMany(own => own)
            .Select(first => group with { Dimension = first.Dimension, Tag = first.HasTag ? first.Tag : null })
            .FirstOrDefault(group);
        return mesh with { Groups = [.. mesh.Groups.Select(Agreed)], PointNumbers = piece.PointNumbers, Piece = piece.Piece };
    }
}

namespace MeshHub.Formats.Vtk;

/// <summary>A piece, with the ids that its points and cells have in the whole mesh where the file gives those.</summary>
internal sealed record PieceMesh(Mesh Mesh)
{
    public ReadOnlyArray<long> PointIds { get; init; }

    public ReadOnlyArray<long> CellIds { get; init; }
}

/// <summary>
/// Tells <see cref="MeshJoin"/> what pieces have in common. Points and cells with global ids come once each and in the
/// order of those ids, so the result does not depend on how the mesh was split. Ghost and blanked cells are left out.
/// </summary>
internal static class PieceMatching
{
    public static Mesh Join(List<PieceMesh> pieces, InputFile file) => Join(pieces, file, warnIfApart: true);

    /// <summary>Joins one rank's pieces. Global ids become its numbers, and any other numbers are dropped.</summary>
    public static Mesh JoinShare(List<PieceMesh> pieces, InputFile file)
    {
        bool onPoints = pieces.TrueForAll(piece => piece.PointIds.Length == piece.Mesh.Points.Length);
        bool onCells = pieces.TrueForAll(piece => piece.CellIds.Length == piece.Mesh.Cells.Count);
        Mesh share = Join(pieces.ConvertAll(piece => piece with
        {
            Mesh = piece.Mesh with
            {
                PointNumbers = onPoints ? piece.PointIds : default,
                CellNumbers = onCells ? piece.CellIds : default,
                Fields = [.. piece.Mesh.Fields.Where(field => field.Name != XmlGridWriter.GlobalIdsName(field.Location))],
            },
        }), file, warnIfApart: false);

        // Numbers that run from 1 have been left out.
        return share with
        {
            PointNumbers = onPoints ? Array.ConvertAll(Arrays.Sequence(share.Points.Length), share.PointNumber) : null,
            CellNumbers = onCells && pieces.TrueForAll(piece => new NumberMap(piece.CellIds).Repeated is null)
                ? Array.ConvertAll(Arrays.Sequence(share.Cells.Count), share.CellNumber)
                : null,
        };
    }

    private static Mesh Join(List<PieceMesh> pieces, InputFile file, bool warnIfApart)
    {
        if (pieces.Select(piece => MeshStructure.FindFault(piece.Mesh)).FirstOrDefault(fault => fault is not null) is { } found)
            throw file.Error($"in one of its pieces, {found}");
        if (pieces.Exists(piece => piece.Mesh.Points.Length > 0))
            pieces = pieces.FindAll(piece => piece.Mesh.Points.Length > 0);
        Field[] flags = [.. pieces.SelectMany(piece => piece.Mesh.Fields).Where(Blanking.IsGhostArray)
            .DistinctBy(field => (field.Name, field.Location))];
        pieces = pieces.ConvertAll(piece => piece with { Mesh = WithGhostArrays(piece.Mesh, flags) });
        long[] pointIds = [.. pieces.SelectMany(piece => piece.PointIds)];
        bool[] none = new bool[pieces.Sum(piece => piece.Mesh.Points.Length)];
        int[] newCells = NewIndices(CellIds(pieces), [.. pieces.SelectMany(piece => Blanking.GhostCells(piece.Mesh))]);
        var join = new MeshJoin(
            pieces.ConvertAll(piece => piece.Mesh), NewIndices(pointIds.Length == none.Length ? pointIds : null, none), newCells);
        Mesh mesh = join.Build(field => file.Warn($"array '{field.Name}' is dropped, since not every piece has it"));
        if (pointIds.Length != none.Length && pieces.Count > 1 && warnIfApart)
            file.Warn($"its {pieces.Count} pieces have no global point ids, so shared points stay apart; 'weld' joins them");
        return Blanking.Apply(mesh with
        {
            PointNumbers = Numbers(mesh.PointNumbers, () => []),
            CellNumbers = Numbers(mesh.CellNumbers, () => [.. join.KeptCells.Select(cell => newCells[cell] + 1L)]),
            Periodic = [.. mesh.Periodic.Select(InPointOrder)],
        }, file, isPart: true);
    }

    // A piece with nothing to hide may lack the flags that the others have.
    private static Mesh WithGhostArrays(Mesh mesh, Field[] wanted)
    {
        foreach (Field flags in wanted)
        {
            if (!mesh.Fields.Any(field => field.Name == flags.Name && field.Location == flags.Location))
            {
                int rows = flags.Location == FieldLocation.Point ? mesh.Points.Length : mesh.Cells.Count;
                mesh = mesh.WithField(Field.Labels(flags.Name, flags.Location, new long[rows]));
            }
        }
        return mesh;
    }

    // The parts of a strip or poly-line all have its id, and must not be taken for copies of one another.
    private static long[]? CellIds(List<PieceMesh> pieces) => pieces.TrueForAll(
        piece => piece.CellIds.Length == piece.Mesh.Cells.Count && new NumberMap(piece.CellIds).Repeated is null)
            ? [.. pieces.SelectMany(piece => piece.CellIds)]
            : null;

    // The new index of every item, and -1 for one that is left out.
    private static int[] NewIndices(long[]? ids, bool[] leftOut)
    {
        int[] order = Arrays.Sequence(leftOut.Length), newIndex = Arrays.Filled(leftOut.Length, -1);
        if (ids is not null)
            Array.Sort((long[])ids.Clone(), order);
        int last = -1, count = 0;
        foreach (int item in order)
        {
            if (leftOut[item])
                continue;
            count += ids is null || last < 0 || ids[last] != ids[item] ? 1 : 0;
            (last, newIndex[item]) = (item, count - 1);
        }
        return newIndex;
    }

    // Numbers that start again in each piece say nothing about the whole, and give way to the places in the file.
    private static ReadOnlyArray<long> Numbers(ReadOnlyArray<long> given, Func<long[]> places)
    {
        ReadOnlyArray<long> numbers = given.IsEmpty || new NumberMap(given).Repeated is not null ? places() : given;
        return MeshBuilder.RunsFromOne(numbers) ? default : numbers;
    }

    private static PeriodicLink InPointOrder(PeriodicLink link)
    {
        (int Point, int Master)[] pairs = [.. link.Points.Zip(link.MasterPoints).Order()];
        return link with
        {
            Points = [.. pairs.Select(pair => pair.Point)],
            MasterPoints = [.. pairs.Select(pair => pair.Master)],
        };
    }
}

namespace MeshHub.Formats.Vtk;

/// <summary>A piece, with the ids that its points and cells have in the whole mesh where the file gives those.</summary>
internal sealed record PieceMesh(Mesh Mesh)
{
    public ReadOnlyArray<long> PointIds { get; init; }

    public ReadOnlyArray<long> CellIds { get; init; }
}

/// <summary>
/// Joins pieces into one mesh. Points and cells with global ids come once each and in the order of those ids, so the
/// result does not depend on how the mesh was split. Ghost cells are left out. Groups and fields are matched by name.
/// </summary>
internal sealed class PieceJoiner
{
    private const string Ghosts = "vtkGhostType";
    private readonly InputFile file;
    private readonly Mesh[] meshes;
    private readonly MeshBuilder builder = new();

    // Points and cells are first numbered through all pieces. These say where each piece starts in that numbering.
    private readonly int[] pointStarts, cellStarts, nodeStarts;
    private int[] keptPoints = [], keptCells = [], newPoint = [], newCell = [];

    private PieceJoiner(Mesh[] meshes, InputFile file)
    {
        (this.meshes, this.file) = (meshes, file);
        pointStarts = Starts(mesh => mesh.Points.Length);
        cellStarts = Starts(mesh => mesh.Cells.Count);
        nodeStarts = Starts(mesh => mesh.Cells.NodeOffset(mesh.Cells.Count));
    }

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
        var joiner = new PieceJoiner([.. pieces.Select(piece => piece.Mesh)], file);
        bool welded = joiner.JoinPoints([.. pieces.SelectMany(piece => piece.PointIds)]);
        joiner.JoinCells([.. pieces.SelectMany(piece => piece.CellIds)]);
        joiner.JoinGroups();
        joiner.JoinFields();
        if (!welded && pieces.Count > 1 && warnIfApart)
            file.Warn($"its {pieces.Count} pieces have no global point ids, so shared points stay apart; 'weld' joins them");
        return joiner.builder.Build() with
        {
            Periodic = joiner.JoinPeriodic(),
            Hanging = joiner.JoinHanging(),
            Metadata = pieces.SelectMany(piece => piece.Mesh.Metadata).DistinctBy(pair => pair.Key).ToDictionary(),
        };
    }

    private bool JoinPoints(long[] ids)
    {
        bool hasIds = ids.Length == pointStarts[^1];
        (keptPoints, newPoint) = Merge(hasIds ? ids : null, new bool[pointStarts[^1]]);
        builder.Points.AddRange(Kept(keptPoints, mesh => mesh.Points));
        if (Array.Exists(meshes, mesh => !mesh.PointNumbers.IsEmpty))
            AddIfDistinct(builder.PointNumbers,
                Kept<long>(keptPoints, mesh => Array.ConvertAll(Arrays.Sequence(mesh.Points.Length), mesh.PointNumber)));
        return hasIds;
    }

    private void JoinCells(long[] ids)
    {
        bool[] ghosts = new bool[cellStarts[^1]];
        bool hasIds = ids.Length == ghosts.Length;
        for (int piece = 0; piece < meshes.Length; piece++)
        {
            Field? flags = meshes[piece].Fields.FirstOrDefault(field =>
                field is { Name: Ghosts, Location: FieldLocation.Cell, Components: 1 });
            for (int cell = 0; cell < flags?.Last.Integers.Length; cell++)
                ghosts[cellStarts[piece] + cell] = (flags.Last.Integers[cell] & 1) != 0;

            // The parts of a strip or poly-line all have its id, and must not be taken for copies of one another.
            hasIds = hasIds && new NumberMap(ids.AsSpan(cellStarts[piece]..cellStarts[piece + 1])).Repeated is null;
        }
        (keptCells, newCell) = Merge(hasIds ? ids : null, ghosts);

        List<int> nodes = [];
        foreach (int kept in keptCells)
        {
            (int piece, int cell) = Locate(kept);
            nodes.Clear();
            foreach (int node in meshes[piece].Cells[cell])
                nodes.Add(newPoint[pointStarts[piece] + node]);
            builder.Cells.AddLike(meshes[piece].Cells, cell, System.Runtime.InteropServices.CollectionsMarshal.AsSpan(nodes));
        }
        if (Array.Exists(meshes, mesh => !mesh.CellNumbers.IsEmpty))
            AddIfDistinct(builder.CellNumbers,
                Kept<long>(keptCells, mesh => Array.ConvertAll(Arrays.Sequence(mesh.Cells.Count), mesh.CellNumber)));
        if (Array.Exists(meshes, mesh => !mesh.CellEntities.IsEmpty))
            builder.CellEntities.AddRange(
                Kept(keptCells, mesh => mesh.CellEntities.IsEmpty ? new int[mesh.Cells.Count] : mesh.CellEntities));
    }

    private void JoinGroups()
    {
        var parts = meshes.SelectMany((mesh, piece) => mesh.Groups.Select(group => (Group: group, Piece: piece)));
        foreach (var same in parts.GroupBy(part => part.Group with { Members = default, Sides = default }))
        {
            List<int> members = [], sides = [];
            foreach ((Group group, int piece) in same)
            {
                for (int i = 0; i < group.Members.Length; i++)
                {
                    int member = group.Kind == GroupKind.Points
                        ? newPoint[pointStarts[piece] + group.Members[i]]
                        : newCell[cellStarts[piece] + group.Members[i]];
                    if (member >= 0)
                        members.Add(member);
                    if (member >= 0 && group.Kind == GroupKind.Sides)
                        sides.Add(group.Sides[i]);
                }
            }
            builder.Groups.Add(same.Key with { Members = members.ToArray(), Sides = sides.ToArray() });
        }
    }

    private void JoinFields()
    {
        foreach (Field field in meshes.SelectMany(mesh => mesh.Fields).DistinctBy(field => (field.Name, field.Location)))
        {
            Field[] parts = [.. meshes.Select(mesh => mesh.Fields.FirstOrDefault(other =>
                (other.Name, other.Location, other.Components, other.IsInteger, other.Steps.Length) ==
                (field.Name, field.Location, field.Components, field.IsInteger, field.Steps.Length))).OfType<Field>()];
            if (field.Location == FieldLocation.Mesh)
            {
                builder.Fields.Add(field);
            }
            else if (parts.Length < meshes.Length)
            {
                file.Warn($"array '{field.Name}' is dropped, since not every piece has it");
            }
            else if (field.Name != Ghosts)
            {
                FieldStep[] steps = [.. field.Steps.Select((step, s) => step with
                {
                    Reals = Arrays.Concatenate(Array.ConvertAll(parts, part => part.Steps[s].Reals)),
                    Integers = Arrays.Concatenate(Array.ConvertAll(parts, part => part.Steps[s].Integers)),
                })];
                builder.Fields.Add((field with { Steps = steps }).Gather(
                    field.Location == FieldLocation.Point ? keptPoints
                    : field.Location == FieldLocation.Cell ? keptCells : KeptNodeRows()));
            }
        }
    }

    private PeriodicLink[] JoinPeriodic() => [.. meshes
        .SelectMany((mesh, piece) => mesh.Periodic.Select(link => (Link: link, Start: pointStarts[piece])))
        .GroupBy(part => (part.Link.Dimension, part.Link.Entity, part.Link.MasterEntity))
        .Select(same =>
        {
            (int Point, int Master)[] pairs = [.. same
                .SelectMany(part =>
                    part.Link.Points.Zip(part.Link.MasterPoints, (a, b) => (newPoint[part.Start + a], newPoint[part.Start + b])))
                .Distinct().Order()];
            return same.First().Link with { Points = [.. pairs.Select(pair => pair.Point)],
                MasterPoints = [.. pairs.Select(pair => pair.Master)] };
        })];

    private Parentage JoinHanging()
    {
        var hanging = new ParentageBuilder();
        var rows = meshes.SelectMany((mesh, piece) =>
            mesh.Hanging.Children.Select((child, row) => (newPoint[pointStarts[piece] + child], piece, row)));
        foreach ((int child, int piece, int row) in rows.Order().DistinctBy(entry => entry.Item1))
        {
            Parentage own = meshes[piece].Hanging;
            int[] parents = Array.ConvertAll(own.Parents[row].ToArray(), parent => newPoint[pointStarts[piece] + parent]);
            hanging.Add(child, parents, [.. parents.Select((_, k) => own.Weight(row, k))]);
        }
        return hanging.Build();
    }

    // The items that stay, in their new order, and the new index of every item (-1 for one that is left out).
    private static (int[] Kept, int[] NewIndex) Merge(long[]? ids, bool[] leftOut)
    {
        int[] order = Arrays.Sequence(leftOut.Length), newIndex = Arrays.Filled(leftOut.Length, -1);
        if (ids is not null)
            Array.Sort((long[])ids.Clone(), order);
        List<int> kept = [];
        foreach (int item in order)
        {
            if (leftOut[item])
                continue;
            if (ids is null || kept.Count == 0 || ids[kept[^1]] != ids[item])
                kept.Add(item);
            (kept[^1], newIndex[item]) = (Math.Min(kept[^1], item), kept.Count - 1);
        }
        return ([.. kept], newIndex);
    }

    private int[] KeptNodeRows() => [.. keptCells.Select(Locate).SelectMany(at =>
        Enumerable.Range(nodeStarts[at.Piece] + meshes[at.Piece].Cells.NodeOffset(at.Cell),
            meshes[at.Piece].Cells[at.Cell].Length))];

    private (int Piece, int Cell) Locate(int cell)
    {
        int piece = Array.BinarySearch(cellStarts, cell) is var found && found < 0 ? ~found - 1 : found;
        while (cellStarts[piece + 1] <= cell)
            piece++;
        return (piece, cell - cellStarts[piece]);
    }

    private int[] Starts(Func<Mesh, int> count)
    {
        int[] starts = [.. meshes.Select(count), 0];
        Arrays.CountsToOffsets(starts);
        return starts;
    }

    private T[] Kept<T>(int[] kept, Func<Mesh, ReadOnlyArray<T>> values)
        where T : unmanaged => Arrays.Gather<T>(Arrays.Concatenate([.. meshes.Select(values)]), kept);

    // Numbers that start again in each piece say nothing about the whole.
    private static void AddIfDistinct(List<long> target, long[] numbers)
    {
        if (new NumberMap(numbers).Repeated is null)
            target.AddRange(numbers);
    }
}

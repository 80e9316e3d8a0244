namespace MeshHub;

/// <summary>
/// Lets every stage see collapsed cells as what they are. Each becomes its <see cref="CollapsedShape"/>; a linear solid of no
/// standard shape, such as a brick with seven corners, becomes pyramids and tetrahedra around its centre. A stage that changes no
/// cell gets the stored cells back afterwards, so that moving a deck or naming a group changes no element type.
/// </summary>
internal sealed class CollapsedCells
{
    private readonly Mesh stored;
    private readonly MeshEdit edit;
    private readonly Dictionary<CellShape, int> recast = [];
    private int cut, left;

    private CollapsedCells(Mesh stored, TrueShapes? shapes)
    {
        this.stored = stored;
        var cells = new DerivedCells(stored);
        Span<int> buffer = stackalloc int[ShapeFunctions.MostNodes];
        for (int cell = 0, next = 0; cell < stored.Cells.Count; cell++)
        {
            if (shapes is null || next == shapes.Repeating.Length || shapes.Repeating[next] != cell)
            {
                cells.Keep(cell);
                continue;
            }
            next++;
            if (shapes.Recast(cell, buffer, out CellType type) is { IsEmpty: false } nodes)
            {
                cells.Add(cell, type, nodes);
                recast[type.Shape] = recast.GetValueOrDefault(type.Shape) + 1;
            }
            else if (!shapes.IsContinuum(cell) || !TryCone(cell, cells))
            {
                cells.Keep(cell);
                left += shapes.IsContinuum(cell) ? 1 : 0;
            }
        }
        MeshEdit made = cells.BuildWithoutOrphans();
        edit = made with
        {
            SideOverlaps = (cell, side, oldCell, oldSide) => LiesOn(made, cell, side, oldCell, oldSide),
            History = stored.History is { } history && cut == 0 ? new(() => history.Ancestry.After(stored, made)) : null,
        };
    }

    /// <summary>Runs a stage on the true shapes of a mesh, and says what has become of its collapsed cells.</summary>
    public static Mesh Around(Mesh mesh, IStageContext context, Func<Mesh, Mesh> stage)
    {
        TrueShapes? shapes = TrueShapes.Of(mesh);
        if (context.Total(shapes?.Repeating.Length ?? 0) == 0)
            return stage(mesh);

        var cells = new CollapsedCells(mesh, shapes);
        Mesh given = context.Total(cells.recast.Count + cells.cut) == 0 ? mesh
            : mesh.Piece is null ? Transfer.Apply(mesh, cells.edit) : context.Apply(mesh, cells.edit);
        Mesh result = stage(given);
        if (mesh.Piece is null && result.Cells == given.Cells && (given.Cells == mesh.Cells || cells.edit.KeptPoints.IsEmpty))
            return given.Cells == mesh.Cells ? result : cells.PutBack(given, result);
        cells.Report(context);
        return result;
    }

    private bool TryCone(int cell, DerivedCells cells)
    {
        int[] corners = [.. stored.Cells[cell].ToArray().Distinct()];
        if (stored.Cells.TypeOf(cell) is not { Order: 1, Dimension: 3 })
            return false;
        int[][] faces = [.. Enumerable.Range(0, stored.Cells.SideCount(cell))
            .Select(side => stored.Cells.Side(cell, side, new int[4]).ToArray())
            .Where(face => FreeSides.HasExtent(face, 3)).Select(face => CollapsedShape.Loop([.. Enumerable.Reverse(face)]))];
        Vec3 center = stored.Center(corners);
        CellShape Over(int[] face) => face.Length == 3 ? CellShape.Tetrahedron : CellShape.Pyramid;
        bool IsSound(int[] face) => face.Length > 0 && 1e-6 < CellQuality.Of(Over(face),
            [.. face.Select(point => stored.Points[point]), center], Arrays.Sequence(face.Length + 1), default);
        if (faces.Length < 4 || !Array.TrueForAll(faces, IsSound))
            return false;
        int apex = cells.AddPoint(center, corners);
        Array.ForEach(faces, face => cells.Add(cell, Over(face), [.. face, apex]));
        cut++;
        return true;
    }

    // The brick 1 2 3 4 4 4 4 4 has all its corners in its bottom, which stands for the two faces that no other side does.
    private bool LiesOn(MeshEdit made, int cell, int side, int storedCell, int storedSide)
    {
        Span<int> own = stackalloc int[4], buffer = stackalloc int[4];
        if (!CollapsedShape.Repeats(stored.Cells.TypeOf(storedCell).Shape, stored.Cells.Corners(storedCell)) ||
            made.Cells.TypeOf(cell) == stored.Cells.TypeOf(storedCell))
            return side == storedSide;
        own = own[..made.Cells.Side(cell, side, own).Length];
        foreach (ref int point in own)
            point = made.OldPoint(stored, point);
        for (int other = 0; other < stored.Cells.SideCount(storedCell); other++)
        {
            ReadOnlySpan<int> face = stored.Cells.Side(storedCell, other, buffer);
            if (!own.ContainsAnyExcept(face) && !face.ContainsAnyExcept(own))
                return other == storedSide;
        }
        return !own.ContainsAnyExcept(stored.Cells.Side(storedCell, storedSide, buffer));
    }

    // What the stage has left alone comes back untouched, with any values on repeated nodes and members on vanished sides.
    private Mesh PutBack(Mesh given, Mesh result)
    {
        IndexLists pieces = IndexLists.ByKey(edit.CellParents, stored.Cells.Count);
        var merged = new ParentageBuilder();
        for (int cell = 0; cut > 0 && cell < pieces.Count; cell++)
        {
            if (pieces[cell].Length > 1)
                merged.Add(cell, pieces[cell]);
        }
        Mesh back = Transfer.Carry(result, new(result.Points.Span[..stored.Points.Length].ToArray(), stored.Cells)
        {
            KeptPoints = cut > 0 ? Arrays.Sequence(stored.Points.Length) : null,
            CellParents = Arrays.Invert(edit.CellParents, stored.Cells.Count),
            MergedCells = merged.Build() with { Weights = default },
            SideOverlaps = (cell, side, oldCell, oldSide) => LiesOn(edit, oldCell, oldSide, cell, side),
        });

        static ReadOnlyArray<T> Untouched<T>(ReadOnlyArray<T> back, ReadOnlyArray<T> result, T[] given, T[] stored) =>
            [.. back.Select((item, i) =>
                Array.FindIndex(given, old => ReferenceEquals(old, result[i])) is >= 0 and var at ? stored[at] : item)];
        return back with
        {
            Points = result.Points.IsSameAs(given.Points) ? stored.Points : back.Points,
            Groups = Untouched(back.Groups, result.Groups, given.Groups.ToArray(), stored.Groups.ToArray()),
            Fields = Untouched(back.Fields, result.Fields, given.Fields.ToArray(), stored.Fields.ToArray()),
            CellNumbers = cut > 0 || result.CellNumbers.IsSameAs(given.CellNumbers) ? stored.CellNumbers : back.CellNumbers,
            History = result.History is null ? null : stored.History,
            Lineage = result.Lineage == given.Lineage ? stored.Lineage : back.Lineage,
        };
    }

    private void Report(IStageContext context)
    {
        (CellShape Shape, string Name)[] kinds = [(CellShape.Triangle, "triangles"), (CellShape.Tetrahedron, "tetrahedra"),
            (CellShape.Pyramid, "pyramids"), (CellShape.Wedge, "wedges")];
        string[] counts = [.. kinds.Select(kind => (Count: context.Total(recast.GetValueOrDefault(kind.Shape)), kind.Name))
            .Where(kind => kind.Count > 0).Select(kind => $"{kind.Count:N0} {kind.Name}")];
        if (counts.Length > 0)
            context.Warn($"collapsed cells, which repeat a corner, are now their true shapes: {string.Join(", ", counts)}");
        if (context.Total(cut) is > 0 and var odd)
            context.Warn($"{odd:N0} collapsed solids had no standard shape, and are now pyramids and tetrahedra");
        if (edit.KeptPoints.Count(point => point >= 0) is > 0 and var kept && kept < stored.Points.Length)
            context.Lose($"the true shapes have no place for {stored.Points.Length - kept:N0} nodes of collapsed cells");
        if (context.Total(left) is > 0 and var flat)
            context.Warn($"{flat:N0} cells repeat a corner but make no other shape, so they are taken as they are stored");
    }
}

using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Dyna;

/// <summary>Writes a file to include in a deck that has the sections and materials: parts, nodes, elements and sets.</summary>
internal sealed class KeywordWriter
{
    private const int HighestStandard = 99_999_999, LongestPartTitle = 70, LongestTitle = 80;

    private readonly Mesh mesh;
    private readonly OutputFile file;
    private readonly ElementPlan plan;
    private readonly CardOutput cards;
    private readonly BeamOrientation orientation = new("dyna");
    private readonly Dictionary<int, long> orienting;
    private readonly NodeList nodes;
    private readonly int[] owners;
    private int rounded;

    public KeywordWriter(Mesh source, DynaOptions options, OutputFile file)
    {
        this.file = file;
        source = MesherCells.WithoutVertices(source, file);
        owners = options.KeepBoundary ? Arrays.Filled(source.Cells.Count, -1) : MesherCells.Owners(source);
        if (owners.Length - owners.AsSpan().Count(-1) is > 0 and var count)
        {
            file.Lose($"{count} boundary cells are not written as elements; their groups are segment sets and node sets, " +
                "unless --dyna-keep-boundary is given");
        }
        file.CellsWritten = owners.AsSpan().Count(-1);
        plan = new(source, owners, file);
        bool keepsNumbers = HasOwnNumbers(source);
        mesh = Deck.WithValidNumbers(keepsNumbers ? source with { CellNumbers = default } : source, int.MaxValue, file);
        mesh = keepsNumbers ? mesh with { CellNumbers = source.CellNumbers } : mesh;
        (orienting, nodes) = orientation.Place(mesh, int.MaxValue);
        long highest = Math.Max(mesh.CellNumbers.IsEmpty ? mesh.Cells.Count : mesh.CellNumbers.Max(), nodes.Highest);
        cards = new(file, options.LongFormat || highest > HighestStandard ||
            plan.Parts.Exists(part => part.Id > HighestStandard));
    }

    private Emitter Output => cards.Emitter;

    public void Write()
    {
        file.LoseNamed("dyna holds no fields but those of its own beams, springs and masses: dropped", mesh.Fields
            .Where(field => !orientation.Owns(field) && !Family.All.Any(family => Holds(field, family)))
                .Select(field => field.Name));
        Output.Line("$ Written by MeshHub").Line("*KEYWORD");
        if (mesh.Metadata.TryGetValue(Deck.Title, out string? title))
        {
            Output.Line("*TITLE");
            cards.Title(title, LongestTitle);
        }
        foreach ((int id, Group group) in plan.Parts)
            WritePart(id, group);
        WriteNodes();
        foreach (Batch batch in plan.Batches)
        {
            if (batch.Family.Card is null)
                WriteElements(batch);
            else
                WriteSmall(batch);
        }
        new SetWriter(mesh, plan, owners, cards, file).Write(LongestTitle);
        if (rounded > 0)
        {
            file.Lose($"{rounded} reals are rounded to a field of {cards.Wide} characters" +
                (cards.Wide < DynaFormat.Long ? "; --dyna-long-format keeps four more digits" : ""));
        }
        cards.End();
    }

    private static bool Holds(Field field, Family family) =>
        field.Location == FieldLocation.Cell && field.Name == family.ValueField && field.Components == family.ValueCount;

    // Elements of different families may share a number.
    private bool HasOwnNumbers(Mesh source)
    {
        bool AreDistinct(IEnumerable<Batch> family)
        {
            int[] cells = Arrays.Concatenate(family.Select(batch => (ReadOnlyArray<int>)batch.Cells.ToArray()));
            return new NumberMap(Arrays.Gather(source.CellNumbers, cells)).Repeated is null;
        }
        return source.CellNumbers.IsEmpty || (!source.CellNumbers.Span.ContainsAnyExceptInRange(1, int.MaxValue) &&
            plan.Batches.GroupBy(batch => batch.Family).All(AreDistinct));
    }

    // A part that the source only referred to is defined elsewhere, and must not be defined twice.
    private void WritePart(int id, Group group)
    {
        bool wasPart = group.Role == ElementAttribute.PartRole;
        string? kept = wasPart ? mesh.Metadata.GetValueOrDefault($"{DynaFormat.PartKey}{group.Tag}") : null;
        if (wasPart && kept is null && group.Name.Length == 0)
            return;
        cards.Keyword("PART");
        cards.Title(group.Name, LongestPartTitle);
        Output.Column(id, cards.Usual);
        foreach (string field in (kept ?? $"{id},{id}").Split(',').Take(7))
            Output.Text(CardText.Line(field, cards.Usual, "$ ").PadLeft(cards.Usual));
        Output.Line();
    }

    private void WriteNodes()
    {
        cards.Keyword("NODE");
        Output.Rows(nodes.Count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (rows, start, end) =>
        {
            RealColumns reals = nodes.Coordinates(start, end);
            int count = 0;
            for (int node = start; node < end; node++)
            {
                rows.Column(nodes[node].Number, cards.Narrow);
                for (int axis = 0; axis < 3; axis++)
                    count += reals.FitNext(rows, cards.Wide) ? 1 : 0;
                rows.Line();
            }
            Interlocked.Add(ref rounded, count);
        });
    }

    private void WriteElements(Batch batch)
    {
        // Solids with more than eight nodes have them on cards of their own. All solids of a file then do.
        bool twoCards = batch.Family == Family.Solid && plan.Batches.Exists(other => other.Type is { Dimension: 3, Order: 2 });
        bool isBeam = batch.Family == Family.Beam;
        int[] order = NodeOrder(batch.Type, batch.IsLayer || batch.Family == Family.ThickShell);
        cards.Keyword(order.Length == 20 ? $"{batch.Keyword}_H20" : batch.Keyword,
            order.Length == 10 ? " (ten nodes format)" : "");
        Output.Rows(batch.Cells.Count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (rows, start, end) =>
        {
            Span<long> record = stackalloc long[2 + order.Length + (isBeam ? 1 : 0)];
            for (int i = start; i < end; i++)
            {
                int cell = batch.Cells[i];
                ReadOnlySpan<int> points = mesh.Cells[cell];
                (record[0], record[1]) = (mesh.CellNumber(cell), plan.PartOfCell[cell]);
                for (int k = 0; k < order.Length; k++)
                    record[2 + k] = mesh.PointNumber(points[order[k]]);
                if (isBeam)
                    record[^1] = orienting.GetValueOrDefault(cell);
                if (twoCards)
                    rows.Columns(record[..2], cards.Narrow, 2);
                rows.Columns(twoCards ? record[2..] : record, cards.Narrow, 10);
            }
        });
    }

    // A solid wedge starts with a quad and ends with the ridge over it. One in a layer keeps its triangles as bottom and top.
    private static int[] NodeOrder(CellType cell, bool isLayer) => (cell.Shape, cell.Order) switch
    {
        (CellShape.Line, _) => [0, 1],
        (CellShape.Triangle, 1) => [0, 1, 2, 2],
        (CellShape.Triangle, _) => [0, 1, 2, 2, 3, 4, 5, 5],
        (CellShape.Tetrahedron, 1) => [0, 1, 2, 3, 3, 3, 3, 3],
        (CellShape.Pyramid, _) => [0, 1, 2, 3, 4, 4, 4, 4],
        (CellShape.Wedge, _) => isLayer ? [0, 1, 2, 2, 3, 4, 5, 5] : [0, 2, 5, 3, 1, 1, 4, 4],
        _ => Arrays.Sequence(cell.NodeCount),
    };

    private void WriteSmall(Batch batch)
    {
        Family family = batch.Family;
        FieldStep? values = mesh.Fields.FirstOrDefault(field => Holds(field, family))?.Last;
        int lacking = 0;
        cards.Keyword(batch.Keyword);
        foreach (int cell in batch.Cells)
        {
            ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
            int node = 0, place = cell * family.ValueCount;
            bool known = values is not null && double.IsFinite(values[place]);
            lacking += known ? 0 : 1;
            foreach (char field in family.Card!)
            {
                double value = field is 'i' or 'r' && known ? values![place++] : 0;
                if (field == 'r')
                {
                    rounded += RealColumns.Fit(Output, value, cards.Wide) ? 1 : 0;
                    continue;
                }
                Output.Column(field switch
                {
                    'e' => mesh.CellNumber(cell),
                    'p' => plan.PartOfCell[cell],
                    'n' => node < corners.Length ? mesh.PointNumber(corners[node++]) : 0,
                    _ => (long)Math.Clamp(value, -HighestStandard / 10, HighestStandard),
                }, cards.Narrow);
            }
            Output.Line();
        }
        if (lacking > 0 && family.Dimension == 0)
            file.Lose($"{lacking} of *{batch.Keyword} have the mass 0, since the field '{family.ValueField}' gives them none");
    }
}

using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// The cells of a mesh that repeat a corner, and the mesh with each as its <see cref="CollapsedShape"/>. Only then do a collapsed
/// face and the triangle beside it match. Discrete cells stay as they are, and so does a layer unless it is a wedge on the same
/// bottom: the two faces of a joint may share nodes.
/// </summary>
internal sealed class TrueShapes
{
    private static readonly ConditionalWeakTable<Mesh, TrueShapes?> Known = [];

    private readonly Mesh mesh;
    private readonly CellRole[]? roles;
    private readonly Lazy<(Mesh Mesh, int[] Parents)> view;

    private TrueShapes(Mesh mesh, int[] repeating) =>
        (this.mesh, roles, Repeating, view) = (mesh, CellRoles.Of(mesh), repeating, new(MakeView));

    /// <summary>The cells that repeat a corner, ascending.</summary>
    public int[] Repeating { get; }

    /// <summary>The same points, with the true cells, their roles and the hanging nodes.</summary>
    public Mesh View => view.Value.Mesh;

    /// <summary>For each cell of the <see cref="View"/>, the cell that it is.</summary>
    public int[] Parents => view.Value.Parents;

    /// <summary>Null for a mesh in which no cell repeats a corner.</summary>
    public static TrueShapes? Of(Mesh mesh) => mesh.Cells.Blocks.All(block => block.Type.IsSimplex)
        ? null
        : Known.GetValue(mesh, static mesh => FindRepeating(mesh.Cells) is [_, ..] cells ? new(mesh, cells) : null);

    public bool IsContinuum(int cell) => roles is null || roles[cell] == CellRole.Continuum;

    /// <summary>The nodes of a cell's true type, in a buffer for <see cref="ShapeFunctions.MostNodes"/>; else none.</summary>
    public ReadOnlySpan<int> Recast(int cell, Span<int> buffer, out CellType type)
    {
        CellType host = type = mesh.Cells.TypeOf(cell);
        if (CollapsedShape.Of(host.Shape, mesh.Cells.Corners(cell)) is not { } shape)
            return default;
        ReadOnlySpan<int> places = shape.In(host, out type), nodes = mesh.Cells[cell];
        if (!IsContinuum(cell) && !(type == CellShape.Wedge && CellRoles.Stack(host, roles![cell]) is { Length: 8 } stack &&
            !places[..3].ContainsAnyExcept(stack[..4]) && !places[3..].ContainsAny(stack[..4])))
            return default;
        for (int k = 0; k < places.Length; k++)
            buffer[k] = nodes[places[k]];
        return buffer[..places.Length];
    }

    private static int[] FindRepeating(CellList cells)
    {
        bool[] repeats = new bool[cells.Count];
        foreach (CellBlock block in cells.Blocks.Where(block => !block.Type.IsSimplex))
        {
            (int first, int corners) = (cells.Start(block), block.Type.CornerCount);
            Work.ForRanges(block.Count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
            {
                for (int i = start; i < end; i++)
                    repeats[first + i] = CollapsedShape.Repeats(block.Type.Shape, block[i][..corners]);
            });
        }
        return Arrays.IndicesOf(repeats);
    }

    private (Mesh, int[]) MakeView()
    {
        var builder = new CellListBuilder();
        Span<int> buffer = stackalloc int[ShapeFunctions.MostNodes];
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            if (Recast(cell, buffer, out CellType type) is { IsEmpty: false } nodes)
                builder.Add(type, nodes);
            else
                builder.AddLike(mesh.Cells, cell, mesh.Cells[cell]);
        }
        (CellList cells, int[] parents) = builder.Build(mesh.Points.Length);
        int[] heirs = Arrays.Invert(parents, parents.Length);
        Group[] marks = [.. mesh.Groups.Where(CellRoles.Marks)
            .Select(group => group with { Members = [.. group.Members.Select(cell => heirs[cell]).Order()] })];
        return (new(mesh.Points, cells) { Groups = marks, Hanging = mesh.Hanging }, parents);
    }
}

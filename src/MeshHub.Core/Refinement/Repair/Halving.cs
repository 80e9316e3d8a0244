namespace MeshHub;

/// <summary>
/// Edges of a mesh of simplices to split in their straight middles, which no cell can prevent. The snapper then takes the
/// new vertices to the geometry, and makes room for them as it does in any refinement.
/// </summary>
internal sealed class Halving(Mesh mesh, double floor)
{
    // A cell this many times better than the floor can be split at several edges at once.
    private const double Sturdy = 4;

    private const int MostDetours = 4;

    private readonly bool isPossible = mesh.Cells.Blocks.All(block => block.Type.IsSimplex);
    private readonly HashSet<(int, int)> marked = [];
    private readonly HashSet<int> taken = [];

    public bool HasMarks => marked.Count > 0;

    /// <summary>
    /// Marks an edge. Where that would ruin a cell, it marks that cell's longest edge, which makes way for a later round.
    /// </summary>
    public bool Mark((int A, int B) edge)
    {
        for (int detour = 0; isPossible && detour <= MostDetours; detour++)
        {
            (int a, int b) = (Math.Min(edge.A, edge.B), Math.Max(edge.A, edge.B));
            if (mesh.Classification!.IsPinned(mesh.Points[a]) && mesh.Classification.IsPinned(mesh.Points[b]))
                return false;
            int[] shell = Array.FindAll(mesh.Cells.PointCells[a].ToArray(),
                cell => mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension && mesh.Cells[cell].Contains(b));
            if (marked.Contains((a, b)) || Array.Exists(shell, cell => taken.Contains(cell) && Quality(cell) < Sturdy * floor))
                return true;
            double Halved(int cell) => Math.Min(Quality(cell, a, b), Quality(cell, b, a));
            if (shell.MinBy(Halved) is var worst && Halved(worst) < floor)
            {
                edge = RepairEditor.Edges(mesh, mesh.Cells[worst].ToArray())[^1];
                continue;
            }
            taken.UnionWith(shell);
            return marked.Add((a, b));
        }
        return false;
    }

    /// <summary>The split mesh, which has no history.</summary>
    public Mesh Apply(IStageContext context)
    {
        MeshEdit edit = Subdivision.Edges(mesh, (a, b) => marked.Contains((Math.Min(a, b), Math.Max(a, b))), bisect: true);
        return context.Apply(mesh, edit) with { History = null };
    }

    // That of a cell, or of the half that is left when one corner goes half way to another.
    private double Quality(int cell, int corner = -1, int towards = -1)
    {
        Vec3[] x = Array.ConvertAll(mesh.Cells[cell].ToArray(),
            point => point == corner ? Vec3.Midpoint(mesh.Points[corner], mesh.Points[towards]) : mesh.Points[point]);
        return Math.Abs(CellQuality.Of(mesh.Cells.TypeOf(cell).Shape, x, Arrays.Sequence(x.Length), default));
    }
}

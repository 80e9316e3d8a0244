namespace MeshHub.Formats.Nastran;

/// <summary>The components in which a hanging node is bound to its parents. Reader and writers must agree on them.</summary>
internal sealed class Freedoms
{
    private readonly bool[] turns;
    private readonly bool isThermal;

    /// <param name="mesh">The mesh, with its groups of element types.</param>
    /// <param name="isThermal">Whether each grid has a temperature and nothing else.</param>
    public Freedoms(Mesh mesh, bool isThermal)
    {
        (turns, this.isThermal) = (new bool[mesh.Points.Length], isThermal);
        foreach ((CellBlock block, int start, int count, string? name) in Deck.TypeRuns(mesh))
        {
            ElementCard? card = ElementCard.Named(name?.ToUpperInvariant() ?? "")?.Kin(block.Type) ??
                ElementCard.DefaultFor(block.Type);
            for (int i = start; card is { Turns: true } && i < start + count; i++)
            {
                foreach (int point in block[i])
                    turns[point] = true;
            }
        }
    }

    /// <summary>The highest component; all from 1 to it are bound. The grids of solids and plane elements do not turn.</summary>
    public int At(int point) => isThermal ? 1 : turns[point] ? 6 : 3;
}

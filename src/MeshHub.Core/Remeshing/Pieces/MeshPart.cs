namespace MeshHub;

/// <summary>
/// The steps that bring the edges down to a size. How many cells result depends on them, so all parts take the same.
/// </summary>
/// <param name="Excess">The factor by which all steps together shorten the longest edges.</param>
/// <param name="Steps">Their number.</param>
internal readonly record struct Approach(double Excess, int Steps);

/// <summary>How much of an <see cref="Adaptation"/> is done in one pass, where the ranks must meet on the way.</summary>
internal enum Leg
{
    /// <summary>All of it. One process may halve on the way, and a part never does.</summary>
    Whole,
    /// <summary>Steps towards a size that is not the final one, with nothing collapsed or polished.</summary>
    Refining,
    /// <summary>The way to the mesh that is to be halved, whose size the goal gives.</summary>
    BeforeHalving,
    /// <summary>Halving and all that follows it, or nothing if the cells do not allow that.</summary>
    Halving,
    /// <summary>Only what follows it.</summary>
    AfterHalving,
}

/// <summary>Where a part that is to be halved meets the others.</summary>
/// <param name="Points">The points that must stay as they are, the middles among them.</param>
/// <param name="Middles">The edges between those, each with the point, as yet of no cell, that is its middle.</param>
internal sealed record Seam(int[] Points, (int A, int B, int Middle)[] Middles);

/// <summary>
/// What the operators must know of a mesh that is only a part of a distributed one, so that they treat it as they would
/// the whole. Values at points ride on the part as fields, since points come and go.
/// </summary>
internal sealed record MeshPart
{
    /// <summary>The point field with the tolerance and the curvature that the walls of the whole mesh have.</summary>
    public const string WallsField = "meshhub:walls";

    /// <summary>The point field with the mean length of the edges before any was collapsed.</summary>
    public const string FirstSizesField = "meshhub:first-sizes";

    /// <summary>
    /// If the part has all the walls of the whole mesh, flags for their points. It is then analysed without the sides
    /// where it was cut, and has the very patches of the whole. Empty for a part that is closed by such sides.
    /// </summary>
    public ReadOnlyArray<bool> OnWalls { get; init; }

    /// <summary>Who moves which point.</summary>
    public Crew Crew { get; init; } = Crew.Alone;

    /// <summary>The multiple of a vertex's size up to which edges are collapsed, where all parts are to stop alike.</summary>
    public double? Reach { get; init; }

    /// <summary>The steps of refining, where all parts are to take the same.</summary>
    public Approach? Approach { get; init; }

    public Leg Leg { get; init; }

    /// <summary>Given for <see cref="Leg.Halving"/>, when no cell is held for the sake of the seams.</summary>
    public Seam? Seam { get; init; }

    /// <summary>Told, in place of the user, that a closed part has lost its measure. That says little about the whole.</summary>
    public Action? Drifted { get; init; }

    /// <summary>The ranks, for a part that is being remeshed. The operators make no collective call on them.</summary>
    public Ranks? Ranks { get; init; }

    /// <summary>The sides that are borders in the whole mesh too, as far as those are to be told apart.</summary>
    public BorderSide[] WithoutCuts(CellList cells, BorderSide[] sides)
    {
        int[] buffer = new int[16];
        return OnWalls.IsEmpty ? sides : Array.FindAll(sides, side => OnWalls[cells.Side(side.Cell, side.Side, buffer)[0]]);
    }

    /// <summary>The tolerance of each piece of a closed part, which cannot see the walls around it; else null.</summary>
    public double[]? Tolerances(Mesh mesh, ReadOnlySpan<Corners> pieces, double most)
    {
        if (!OnWalls.IsEmpty)
            return null;
        double[] values = Arrays.Filled(pieces.Length, most);
        if (Find(mesh, WallsField) is not { IsEmpty: false } walls)
            return values;

        // A point has the least tolerance of the pieces at it, so the greatest at a piece's corners is nearest to its own.
        for (int piece = 0; piece < values.Length; piece++)
        {
            Corners c = pieces[piece];
            values[piece] = Math.Max(Math.Max(walls[2 * c.A], walls[2 * c.B]), walls[2 * (c.C < 0 ? c.A : c.C)]);
        }
        return values;
    }

    /// <summary>The curvature that the walls first had at each point.</summary>
    public static double[] Curvatures(Mesh mesh)
    {
        ReadOnlyArray<double> walls = Find(mesh, WallsField);
        return Array.ConvertAll(Arrays.Sequence(mesh.Points.Length), point => walls.IsEmpty ? 0 : walls[(2 * point) + 1]);
    }

    /// <summary>The values of <see cref="FirstSizesField"/>; empty if the mesh has none.</summary>
    public static ReadOnlyArray<double> FirstSizes(Mesh mesh) => Find(mesh, FirstSizesField);

    private static ReadOnlyArray<double> Find(Mesh mesh, string name) =>
        mesh.Fields.FirstOrDefault(field => field.Name == name)?.Last.Reals ?? default;
}

namespace MeshHub;

/// <summary>One side of a cell, with a number whose meaning the holder gives.</summary>
public readonly record struct LabelledSide(int Cell, int Side, int Label);

/// <summary>The highest node and element numbers that have had a meaning.</summary>
public readonly record struct UsedNumbers(long Points, long Cells);

/// <summary>
/// What a solver's deck holds beyond its mesh: supports, loads, sections and steps. A format derives its own, which never
/// changes and speaks only of the mesh as it was read. A <see cref="Lineage"/> tells what has become of that mesh, and the
/// marks here tell the stages what they must leave for the model to keep its meaning.
/// </summary>
public abstract class SolverModel
{
    /// <summary>What the model consists of, for a message that it is left behind: "*BOUNDARY, *CLOAD".</summary>
    public abstract string Contents { get; }

    /// <summary>The points that no stage may remove, such as one with a load of its own.</summary>
    public ReadOnlyArray<int> Anchors { get; protected set; }

    /// <summary>Further points that remeshing leaves in place. Undoing a refinement may still remove them.</summary>
    public ReadOnlyArray<int> NamedPoints { get; protected set; }

    /// <summary>Sets of points that are no groups, and whose borders must stay like those of groups.</summary>
    public IndexLists PointSets { get; protected set; }

    /// <summary>A label for each cell, or nothing. Cells with different labels are never merged.</summary>
    public ReadOnlyArray<int> CellLabels { get; protected set; }

    /// <summary>The sides that the lineage is to follow, each once. Sides with different labels are never merged.</summary>
    public ReadOnlyArray<LabelledSide> Sides { get; protected set; }

    /// <summary>
    /// Called after each stage that has edited the mesh. Throws a <see cref="MeshHubException"/> if the model cannot follow,
    /// and tells the user of any reading of the model that is not the only possible one.
    /// </summary>
    /// <param name="before">The mesh before the stage.</param>
    /// <param name="after">The mesh after it.</param>
    /// <param name="warn">Tells the user something that does not harm the result.</param>
    /// <param name="lose">Tells the user that the result lacks something. Under <c>--strict</c> this ends the run.</param>
    public abstract void Review(Mesh before, Mesh after, Action<string> warn, Action<string> lose);
}

namespace MeshHub;

/// <summary>What an operator may make. Whatever the rules, it makes no flat or inverted cell.</summary>
internal sealed record Rules
{
    /// <summary>The cost up to which cells may get worse. Above it, none may be worse than the worst that it replaces.</summary>
    public double Tolerable { get; init; }

    /// <summary>The cost that no new cell may exceed, however bad the old ones were.</summary>
    public double Ceiling { get; init; } = WorkMesh.Invalid / 2;

    /// <summary>
    /// Whether a cell may be split at its longest edge though its halves are worse. Repeating that does not degrade it.
    /// </summary>
    public bool Bisects { get; init; }

    /// <summary>The longest edge that a collapse or flip may make.</summary>
    public double Longest { get; init; } = double.PositiveInfinity;

    /// <summary>Whether <see cref="Longest"/> holds for moves too.</summary>
    public bool BindsMoves { get; init; }

    /// <summary>Whether flips and moves leave the curved patches as they are.</summary>
    public bool KeepsWalls { get; init; }

    /// <summary>How much the lengths of edges count against the shapes of cells, in flips and moves.</summary>
    public double Stiffness { get; init; }

    /// <summary>How much a flip among triangles values six of them at each vertex, which lets later moves go further.</summary>
    public double Regularity { get; init; }

    /// <summary>The length that <see cref="Stiffness"/> draws edges to.</summary>
    public double Natural { get; init; } = 1;

    /// <summary>Flips and moves look only where some cell costs more than this.</summary>
    public double Concern { get; init; } = 1;

    /// <summary>The most tetrahedra around an edge that is flipped. Larger shells are slow to search, and seldom gain.</summary>
    public int LargestShell { get; init; } = 12;

    /// <summary>
    /// Whether tetrahedra without a metric take the short cuts that suit a mesh which is reshaped many times over: only edges
    /// are flipped, at one try, and for none much longer; a collapse takes a vertex along its best short edge, and not back.
    /// </summary>
    public bool IsHasty { get; init; }

    /// <summary>Whether a flip or move has to lower the sum of the costs.</summary>
    public bool MustGain { get; init; } = true;

    public bool IsHastyIn(WorkMesh mesh) => IsHasty && mesh.Dimension == 3 && mesh.Metrics is null;
}

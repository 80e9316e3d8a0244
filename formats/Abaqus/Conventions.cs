namespace MeshHub.Formats.Abaqus;

/// <summary>What the reader and the writer must agree on. docs/formats/abaqus.md describes the comments.</summary>
internal static class Conventions
{
    public const long HighestNumber = 999_999_999;

    /// <summary>The roles of groups that come from a surface of nodes, or of whole elements seen from one side or both.</summary>
    public const string SurfaceRole = "surface", PositiveRole = "surface-spos", NegativeRole = "surface-sneg";

    /// <summary>The role of a group of all elements of one instance.</summary>
    public const string InstanceRole = "instance";

    /// <summary>The metadata that says by how much the numbers of each instance were raised.</summary>
    public const string Offsets = "abaqus.offsets";

    /// <summary>The metadata that holds the deck's <see cref="Abaqus.Analysis"/>, if it has steps.</summary>
    public const string Analysis = "abaqus.analysis";

    /// <summary>The metadata that says that the deck labels the edges of shells as CalculiX does.</summary>
    public const string CalculixLabels = "abaqus.calculix-labels";

    /// <summary>The metadata that says that the deck's plane gaskets are <see cref="ElementType.IsCrossed"/>.</summary>
    public const string CrossedGaskets = "abaqus.crossed-gaskets";

    public const string DefaultTitle = "Written by MeshHub";

    /// <summary>What starts a comment, and what starts a note of ours.</summary>
    public const string CommentSign = "** ", NoteStart = $"{CommentSign}{NoteLines.Mark} ";

    /// <summary>The note for an element type that the writer chose, which therefore makes no group.</summary>
    public const string ChosenNote = "chosen";

    /// <summary>The note for bricks that stand in for pyramids.</summary>
    public const string PyramidNote = "pyramids";

    /// <summary>The note for a node set that is written without the hanging nodes that belong to it.</summary>
    public const string UnhungNote = "unhung";

    /// <summary>The note for a node set that only stands in for vertex cells.</summary>
    public const string StandInNote = "stand-in";

    /// <summary>Starts a line that is a comment to a solver, and part of the deck to us.</summary>
    public static ReadOnlySpan<byte> Hidden => "** meshhub> "u8;
}

namespace MeshHub.Formats.Exodus;

/// <summary>How the parts of an Exodus file that a mesh has no place for are kept.</summary>
internal static class Conventions
{
    /// <summary>The role of a block of lower dimension than the body. Its cells are structure, and no mere boundary.</summary>
    public const string BlockRole = "block";

    /// <summary>The role of a group that was an element set, and so must not become a block.</summary>
    public const string ElementSetRole = "element-set";

    /// <summary>The roles of a group of shells that stands for their first or second side, as in Abaqus surfaces.</summary>
    public const string PositiveRole = "surface-spos", NegativeRole = "surface-sneg";

    public const string TitleKey = "title";

    /// <summary>Metadata with the types of structural blocks by their ids: "10=SHELL4 11=TRUSS2".</summary>
    public const string TypesKey = "exodus.types";

    /// <summary>Metadata with the names of the cell fields that are attributes of elements, one on each line.</summary>
    public const string AttributesKey = "exodus.attributes";

    /// <summary>The global attribute with our notes.</summary>
    public const string Notes = "meshhub_notes";

    /// <summary>A note holds only while its block or set has the id and name that it was written with.</summary>
    public static string NoteKey(SetKind kind, long id, string name) => $"{kind.Prefix}.{id}.{name}";
}

/// <summary>A kind of block or set, by the words that its dimensions and variables are named with.</summary>
/// <param name="Noun">What messages call one.</param>
/// <param name="Prefix">Starts the names of the ids, states and names, and ends that of the members.</param>
/// <param name="Count">The dimension that counts them.</param>
/// <param name="Size">With a position from 1, the dimension that counts the members of one.</param>
/// <param name="Members">With a position from 1, the variable of the members.</param>
internal sealed record SetKind(string Noun, string Prefix, string Count, string Size, string Members)
{
    public static readonly SetKind Block = new("block", "eb", "num_el_blk", "num_el_in_blk", "connect");
    public static readonly SetKind FaceBlock = new("face block", "fa", "num_fa_blk", "num_fa_in_blk", "fbconn");
    public static readonly SetKind Sides = new("side set", "ss", "num_side_sets", "num_side_ss", "elem_ss");
    public static readonly SetKind Nodes = new("node set", "ns", "num_node_sets", "num_nod_ns", "node_ns");
    public static readonly SetKind Elements = new("element set", "els", "num_elem_sets", "num_ele_els", "elem_els");
}

using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Cgns;

/// <summary>A node of a CGNS tree, as the HDF5 file mapping stores it. A link stands for the node that it leads to.</summary>
internal sealed class Node
{
    private readonly Hdf5Group group;
    private Node[]? children;

    public Node(Hdf5Group stored)
    {
        (Name, group) = (stored.Name.Trim(), stored);
        while (group.Has(" link"))
            group = group.Group(" link");
        Label = group.FindAttribute("label")?.Text().Trim() ?? "";
    }

    public string Name { get; }

    /// <summary>What the node is, such as <c>Zone_t</c>. Most names are the producer's choice.</summary>
    public string Label { get; }

    /// <summary>How errors call the node.</summary>
    public string Title => $"node {Hdf5Object.Quote(group.Path)}";

    public bool HasData => group.Has(" data");

    /// <summary>The values, with the first index running fastest.</summary>
    public Hdf5Values Data => group.FindDataset(" data")?.Values ?? throw Error("has no values");

    public string Text => HasData ? Data.Text().Trim() : "";

    // Names that start with a space belong to the mapping.
    public Node[] Children => children ??= [.. group.Names.Where(name => !name.StartsWith(' '))
        .Select(group.FindGroup).OfType<Hdf5Group>().Select(child => new Node(child))];

    /// <summary>Where the values or the indices of this node lie.</summary>
    public string Location => First("GridLocation_t")?.Text ?? "Vertex";

    public IEnumerable<Node> All(string label) => Children.Where(child => child.Label == label);

    public Node? First(string label) => Array.Find(Children, child => child.Label == label);

    /// <summary>The child with a name that the standard fixes.</summary>
    public Node? Named(string name) => Array.Find(Children, child => child.Name == name);

    public Node Require(string name) => Named(name) ?? throw Error($"has no {name}");

    public MeshHubException Error(string cause) => group.File.Input.Error($"{Title} {cause}");
}

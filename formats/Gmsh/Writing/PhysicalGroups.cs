namespace MeshHub.Formats.Gmsh;

/// <summary>
/// Gives each group of cells a physical tag in every dimension that it has cells of: its own tag where that is positive
/// and free, else one that no other group has.
/// </summary>
internal sealed class PhysicalGroups
{
    // Such a group records how a solver's deck names its elements. It is no part of the model, and as a physical group
    // it would put every element into a second one.
    private const string ElementTypeRole = "element-type";

    private readonly Mesh mesh;

    /// <param name="mesh">The mesh.</param>
    /// <param name="agree">Where the mesh is one piece of several, widens each group's dimensions to those of the whole.</param>
    public PhysicalGroups(Mesh mesh, Func<int[], int[]>? agree = null)
    {
        this.mesh = mesh;
        int[] dimensions = Array.ConvertAll(mesh.Groups.ToArray(), Dimensions);
        dimensions = agree?.Invoke(dimensions) ?? dimensions;
        int top = System.Numerics.BitOperations.Log2((uint)(agree?.Invoke([1 << mesh.Dimension])[0] ?? 1 << mesh.Dimension));
        Tags = new int[mesh.Groups.Length][];
        HashSet<int> wanted = [];
        foreach (Group group in mesh.Groups)
            wanted.Add(group.Tag ?? 0);
        HashSet<int>[] taken = [[], [], [], []];
        int next = 0;
        for (int g = 0; g < Tags.Length; g++)
        {
            Group group = mesh.Groups[g];

            // An empty group still needs a dimension, for its name.
            int own = dimensions[g] != 0 ? dimensions[g] : 1 << Math.Clamp(group.Dimension ?? top, 0, 3);
            int spans = group.Role == ElementTypeRole ? 0 : own, tag = group.Tag ?? 0;
            bool free = tag > 0;
            for (int dimension = 0; dimension < 4; dimension++)
                free &= (spans >> dimension & 1) == 0 || !taken[dimension].Contains(tag);
            while (!free && spans != 0)
                free = wanted.Add(tag = ++next);
            Tags[g] = new int[4];
            for (int dimension = 0; dimension < 4; dimension++)
            {
                if ((spans >> dimension & 1) != 0)
                    taken[dimension].Add(Tags[g][dimension] = tag);
            }
        }
    }

    /// <summary>For each group and dimension, the physical tag or 0.</summary>
    public int[][] Tags { get; }

    public int CountOf(int group) => 4 - Tags[group].AsSpan().Count(0);

    public void WriteNames(Emitter text)
    {
        int count = 0;
        for (int g = 0; g < Tags.Length; g++)
            count += mesh.Groups[g].Name.Length > 0 ? CountOf(g) : 0;
        if (count == 0)
            return;
        text.Line("$PhysicalNames").Number(count).Line();
        for (int g = 0; g < Tags.Length; g++)
        {
            for (int dimension = 0; dimension < 4; dimension++)
            {
                if (Tags[g][dimension] != 0 && mesh.Groups[g].Name is { Length: > 0 } name)
                    text.Number(dimension).Text(' ').Number(Tags[g][dimension]).Text(" \"")
                        .Text(Conventions.PlainName(name)).Line("\"");
            }
        }
        text.Line("$EndPhysicalNames");
    }

    // One bit for each dimension.
    private int Dimensions(Group group)
    {
        ReadOnlySpan<int> members = group.Members;
        int bits = 0, start = 0;
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            int first = members.BinarySearch(start);
            first = first < 0 ? ~first : first;
            start += block.Count;
            bits |= first < members.Length && members[first] < start ? 1 << block.Type.Dimension : 0;
        }
        return bits;
    }
}

using System.Runtime.InteropServices;

namespace MeshHub.Formats.OpenFoam;

/// <summary>Reads points, faces, owner and neighbour side by side, and checks that they fit together.</summary>
internal sealed class FaceFiles(InputFile file, CaseLayout layout)
{
    private Vec3[] points = [];
    private int[] offsets = [], nodes = [], owners = [], neighbours = [];

    public FaceMesh Read()
    {
        // No sound list has more items than the faces have bytes.
        using InputFile faces = file.OpenCompanion(layout.Require("faces"));
        long most = faces.Length;
        Action[] tasks =
        [
            () => (offsets, nodes) = new FoamInput(faces).ReadHeader().ReadFaces(),
            () => points = layout.Read("points", input => MemoryMarshal.Cast<double, Vec3>(input.ReadReals(3, most)).ToArray()),
            () => owners = layout.Read("owner", input => input.ReadLabels(most)),
            () => neighbours = layout.Read("neighbour", input => input.ReadLabels(most)),
        ];
        Work.For(tasks.Length, task => tasks[task]());
        CheckCorners(faces);
        if (Array.FindIndex(points, point => !point.IsFinite) is >= 0 and var bad)
            throw file.Error($"point {bad} is not at a finite position");
        (int[] cells, int cellCount) = Sides();
        return new(3, points, offsets, nodes, cells, cellCount);
    }

    /// <summary>The first label that is not below a count, if any.</summary>
    public static int? FindOutside(int[] labels, int count) =>
        (count > 0 ? labels.AsSpan().IndexOfAnyExceptInRange(0, count - 1) : labels.Length - 1) is >= 0 and var at
            ? labels[at]
            : null;

    private void CheckCorners(InputFile faces)
    {
        for (int face = 0; face < offsets.Length - 1; face++)
        {
            if (offsets[face] < 0 || offsets[face + 1] - (long)offsets[face] < 3 || offsets[face + 1] > nodes.Length)
                throw faces.Error($"face {face} has fewer than three corners, or more than are listed");
        }
        if (FindOutside(nodes, points.Length) is { } point)
            throw faces.Error($"a face refers to point {point}, but there are {points.Length}");
    }

    private (int[] Cells, int CellCount) Sides()
    {
        int count = offsets.Length - 1, highest = -1;
        if (owners.Length != count || neighbours.Length > count)
            throw file.Error($"there are {count} faces, but {owners.Length} owners and {neighbours.Length} neighbours");
        int[] cells = Arrays.Allocate<int>(2L * count);
        for (int face = 0; face < count; face++)
        {
            // Old versions list -1 as the neighbour of each boundary face.
            int owner = owners[face], other = face < neighbours.Length ? neighbours[face] : -1;
            (cells[2 * face], cells[(2 * face) + 1], highest) = (owner, other, Math.Max(highest, Math.Max(owner, other)));
            if (owner < 0 || other < -1 || other == owner || highest >= count)
                throw file.Error($"face {face} has the owner {owner} and the neighbour {other}, which cannot be");
        }
        return (cells, highest + 1);
    }
}

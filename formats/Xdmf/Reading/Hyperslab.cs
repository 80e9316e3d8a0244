using System.Globalization;
using System.Xml.Linq;
using MeshHub.Formats.Hdf5;
using static MeshHub.Formats.Xdmf.XdmfDocument;

namespace MeshHub.Formats.Xdmf;

/// <summary>A regular choice from an array: along each axis, so many positions from a start on, a stride apart.</summary>
internal sealed class Hyperslab
{
    private readonly long[] counts;

    // How far apart two chosen neighbours along each axis lie in the array.
    private readonly long[] steps;

    /// <param name="item">The element to name in errors.</param>
    /// <param name="bounds">The starts, then the strides, then the counts.</param>
    /// <param name="shape">The array's axes, slowest first.</param>
    /// <param name="length">The number of values that the array really has.</param>
    public Hyperslab(XElement item, long[] bounds, long[] shape, long length)
    {
        int rank = shape.Length;
        if (bounds.Length < 3 * rank || Hdf5Format.Product(shape) != length)
            throw Error(item, "the hyperslab and its data item do not have the dimensions that they announce");
        (counts, steps) = (bounds[(2 * rank)..(3 * rank)], new long[rank]);
        long pitch = 1, last = 0;
        for (int axis = rank - 1; axis >= 0; pitch *= shape[axis--])
        {
            (long start, long stride) = (bounds[axis], bounds[rank + axis]);
            if (start < 0 || stride < 1 || counts[axis] < 0 || start + ((counts[axis] - 1.0) * stride) >= shape[axis])
                throw Error(item, "the hyperslab does not lie within its data item");
            steps[axis] = stride * pitch;
            (First, last) = (First + (start * pitch), last + ((counts[axis] - 1) * steps[axis]));
        }
        (First, Reach) = Hdf5Format.Product(counts) == 0 ? (0, 0) : (First, last + 1);
    }

    /// <summary>The position of the first chosen value.</summary>
    public long First { get; }

    /// <summary>The number of values from the first chosen one to the last.</summary>
    public long Reach { get; }

    public bool IsUnbroken => Reach == Hdf5Format.Product(counts);

    /// <summary>The form that follows the name of a dataset in Xdmf 3: "starts:strides:counts:shape".</summary>
    public static Hyperslab Described(XElement item, string selection, Hdf5Values values)
    {
        MeshHubException Malformed() => Error(item, $"{Quote(selection)} is not of the form starts:strides:counts:shape");
        long[][] parts = [.. selection.Split(':').Select(part => Array.ConvertAll(
            part.Split(' ', StringSplitOptions.RemoveEmptyEntries), word =>
            long.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out long size) ? size : throw Malformed()))];
        if (parts.Length is not (3 or 4) || parts.Any(part => part.Length != parts[0].Length))
            throw Malformed();

        // The shape in the text is that of the time at which it was written, and the dataset may have grown since.
        long[] shape = values.Shape.Length == parts[0].Length ? values.Shape : parts.ElementAtOrDefault(3) ?? throw Malformed();
        return new(item, [.. parts[0], .. parts[1], .. parts[2]], shape, values.Count);
    }

    /// <summary>The positions of values that are chosen one by one, each by its index along every axis.</summary>
    public static int[] Coordinates(XElement item, long[] indices, long[] shape, long length)
    {
        if (Hdf5Format.Product(shape) != length || indices.Length % shape.Length != 0)
            throw Error(item, "the coordinates and their data item do not have the dimensions that they announce");
        int[] picks = new int[indices.Length / shape.Length];
        for (int i = 0; i < indices.Length; i++)
        {
            (int pick, int axis) = Math.DivRem(i, shape.Length);
            picks[pick] = indices[i] >= 0 && indices[i] < shape[axis] ? (int)((picks[pick] * shape[axis]) + indices[i])
                : throw Error(item, "the coordinates do not lie within their data item");
        }
        return picks;
    }

    /// <summary>The positions of the chosen values, counted from an origin.</summary>
    public int[] Picks(long origin)
    {
        int[] picks = Arrays.Allocate<int>(Hdf5Format.Product(counts));
        if (picks.Length == 0)
            return picks;
        picks[0] = (int)(First - origin);
        for (int axis = counts.Length - 1, done = 1; axis >= 0; done *= (int)counts[axis--])
        {
            for (int i = done; i < done * counts[axis]; i++)
                picks[i] = (int)(picks[i - done] + steps[axis]);
        }
        return picks;
    }
}

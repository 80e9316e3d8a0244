using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using MeshHub.Formats.Hdf5;

namespace MeshHub.Tests;

/// <summary>All that our reader finds in an HDF5 file, in the lines that hdf5_judge.py makes with h5py.</summary>
internal static class Hdf5Listing
{
    public static List<string> Of(InputFile input)
    {
        using var file = Hdf5File.Open(input);
        return [.. Describe(file.Root, "")];
    }

    private static IEnumerable<string> Describe(Hdf5Object item, string path) =>
    [
        item is Hdf5Dataset dataset ? $"{path} {Summary(dataset.Values)}" : $"{path}/",
        .. item.AttributeNames.Select(name => $"{path}@{name} {Summary(item.Attribute(name))}"),
        .. ((item as Hdf5Group)?.Children ?? []).OrderBy(child => child.Name, StringComparer.Ordinal)
            .SelectMany(child => Describe(child, $"{path}/{child.Name}")),
    ];

    private static string Summary(Hdf5Values values)
    {
        if (values.Kind == Hdf5Kind.Other || values.Count == 0)
            return values.Kind == Hdf5Kind.Other ? "other" : "empty";
        string kind = values.Type is { } type ? $"{char.ToLowerInvariant(type.ToString()[0])}{type.Size()}" : "text";
        byte[] content = values.Type is null ? Encoding.UTF8.GetBytes(string.Join('\n', values.Strings())) : values.Bytes();
        if (values.Type is not null)
            CompareRanges(values);
        return $"{kind} {string.Join('x', values.Shape)} {Convert.ToHexStringLower(SHA256.HashData(content))[..16]}";
    }

    // Ranges that start and end within chunks must give what the whole gives.
    private static void CompareRanges(Hdf5Values values)
    {
        double[] whole = values.Reals();
        int step = (whole.Length / 3) + 1;
        foreach (int first in (int[])[step, 2 * step, 0])
        {
            Span<double> expected = whole.AsSpan(Math.Min(first, whole.Length));
            expected = expected[..Math.Min(step, expected.Length)];
            double[] found = values.Numbers(Math.Min(first, whole.Length), expected.Length).ToReals(expected.Length);
            if (!MemoryMarshal.AsBytes(expected).SequenceEqual(MemoryMarshal.AsBytes(found.AsSpan())))
                throw new InvalidOperationException($"the range from {first} on differs from the whole");
        }
    }
}

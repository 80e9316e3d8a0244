namespace MeshHub.Formats.OpenFoam;

/// <summary>One of OpenFOAM's types of values.</summary>
/// <param name="Name">Its name in a list: "symmTensor".</param>
/// <param name="Order">For each component in the file, its place in a row of ours.</param>
internal sealed record FieldKind(string Name, int[] Order)
{
    /// <summary>A symmetric tensor is xx xy xz yy yz zz in the file, and xx yy zz xy yz xz in a mesh.</summary>
    public static readonly FieldKind[] All =
    [
        new("scalar", [0]), new("vector", [0, 1, 2]), new("symmTensor", [0, 3, 5, 1, 4, 2]),
        new("tensor", [0, 1, 2, 3, 4, 5, 6, 7, 8]), new("sphericalTensor", [0]),
    ];

    public int Components => Order.Length;

    /// <summary>The class of a field with that prefix: "volSymmTensorField".</summary>
    public string Class(string prefix) => $"{prefix}{char.ToUpperInvariant(Name[0])}{Name[1..]}Field";
}

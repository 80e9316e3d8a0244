using System.Runtime.CompilerServices;

namespace MeshHub.Plugins.Estimate;

/// <summary>
/// Coordinates in which a patch is round and of unit size, however stretched its cells are, and the terms of a polynomial
/// in them: 1, then the coordinates, then their products by twos and by threes.
/// </summary>
internal readonly record struct PatchFrame(Vec3 Origin, Vec3 U, Vec3 V, Vec3 W)
{
    public const int MostTerms = 20;

    public static int Terms(int dimension, int degree) =>
        degree == 0 ? 1 : Terms(dimension, degree - 1) * (dimension + degree) / degree;

    /// <summary>The first terms at a position, as many as there is room for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(Vec3 position, int dimension, Span<double> terms)
    {
        Vec3 offset = position - Origin;
        ReadOnlySpan<double> at = [U.Dot(offset), V.Dot(offset), W.Dot(offset)];
        terms[0] = 1;
        for (int a = 0, next = dimension + 1; a < dimension; a++)
        {
            terms[a + 1] = at[a];
            for (int b = 0; b <= a && next < terms.Length; b++)
                terms[next++] = at[a] * at[b];
        }
        for (int a = 0, next = (dimension + 1) * (dimension + 2) / 2; a < dimension && next < terms.Length; a++)
        {
            for (int pair = 0; pair < (a + 1) * (a + 2) / 2; pair++)
                terms[next++] = at[a] * terms[dimension + 1 + pair];
        }
    }
}

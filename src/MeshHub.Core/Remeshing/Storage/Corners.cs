using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

/// <summary>The vertices of a line, triangle or tetrahedron. Those that it lacks are -1.</summary>
internal readonly record struct Corners(int A, int B, int C = -1, int D = -1)
{
    public int Dimension => D >= 0 ? 3 : C >= 0 ? 2 : 1;

    public int this[int k] => k == 0 ? A : k == 1 ? B : k == 2 ? C : D;

    public static Corners Of(ReadOnlySpan<int> nodes) =>
        new(nodes[0], nodes[1], nodes.Length > 2 ? nodes[2] : -1, nodes.Length > 3 ? nodes[3] : -1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Has(int vertex) => (A == vertex) | (B == vertex) | (C == vertex) | (D == vertex);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Corners Replace(int old, int by) => new(A == old ? by : A, B == old ? by : B, C == old ? by : C, D == old ? by : D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Corners Renumber(int[] map) => new(map[A], map[B], C < 0 ? -1 : map[C], D < 0 ? -1 : map[D]);

    /// <summary>The same triangle or tetrahedron, turned the same way, starting at one of its vertices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Corners From(int vertex) => A == vertex ? this
        : D < 0 ? (B == vertex ? new(B, C, A) : new(C, A, B))
        : B == vertex ? new(B, A, D, C) : C == vertex ? new(C, D, A, B) : new(D, C, B, A);

    /// <summary>The corners, in a loop, of the quad that this triangle makes with one that it shares an edge with.</summary>
    public Corners JoinedTo(Corners other)
    {
        Corners own = From(!other.Has(A) ? A : !other.Has(B) ? B : C);
        return new(own.A, own.B, other.A + other.B + other.C - own.B - own.C, own.C);
    }

    /// <summary>The same tetrahedron with another of its vertices in second place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Corners Then(int vertex) => B == vertex ? this : C == vertex ? new(A, C, D, B) : new(A, D, B, C);

    /// <summary>The one form that all the ways of writing this oriented cell have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Corners Canonical()
    {
        Corners c = C < 0 ? this : From(Math.Min(Math.Min(A, B), D < 0 ? C : Math.Min(C, D)));
        return D < 0 ? c : c.Then(Math.Min(c.B, Math.Min(c.C, c.D)));
    }
}

/// <summary>Corners that are stored in an array, taken as one vector.</summary>
internal static class StoredCorners
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Vector128<int> AsLanes(this ref Corners corners) => ref Unsafe.As<Corners, Vector128<int>>(ref corners);

    /// <summary>The same as <see cref="Corners.Has"/>, in one comparison.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Holds(this ref Corners corners, int vertex) =>
        Vector128.EqualsAny(corners.AsLanes(), Vector128.Create(vertex));

    /// <summary>The same tetrahedron, starting at the corner in one of its places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> TurnedTo(this ref Corners corners, int place) =>
        Vector128.ShuffleNative(corners.AsLanes(), Vector128<int>.Indices ^ Vector128.Create(place));
}

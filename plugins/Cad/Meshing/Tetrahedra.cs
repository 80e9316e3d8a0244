namespace MeshHub.Plugins.Cad;

/// <summary>Compares tetrahedra, four corners each, with the triangles around them.</summary>
internal static class Tetrahedra
{
    public static double Volume(Vec3[] points, int[] tetrahedra) => Enumerable.Range(0, tetrahedra.Length / 4).Sum(cell =>
        tetrahedra.AsSpan(4 * cell, 4) is var c ? Simplex.Volume(points[c[0]], points[c[1]], points[c[2]], points[c[3]]) : 0);

    /// <summary>Whether the free sides of the tetrahedra are just these triangles.</summary>
    public static bool Fill(int[] tetrahedra, int[] triangles)
    {
        // Each side inside comes twice and cancels, so the sides need not be stored.
        ulong sum = 0;
        for (int k = 0; k < tetrahedra.Length; k++)
            sum ^= Hash(SideOpposite(tetrahedra, k));
        for (int k = 0; k < triangles.Length; k += 3)
            sum ^= Hash(Sorted(triangles[k], triangles[k + 1], triangles[k + 2]));
        return sum == 0 && tetrahedra.Length > 0;
    }

    /// <summary>Turns each block of triangles, which all lie on sides of the tetrahedra, to face away from them.</summary>
    public static void FaceOutward(Vec3[] points, int[] tetrahedra, IEnumerable<int[]> blocks)
    {
        ILookup<(int, int, int), int[]> byFirst =
            blocks.Where(block => block.Length > 0).ToLookup(block => Sorted(block[0], block[1], block[2]));
        for (int k = 0; k < tetrahedra.Length; k++)
        {
            if (SideOpposite(tetrahedra, k) is var side && !byFirst.Contains(side))
                continue;
            foreach (int[] block in byFirst[side])
            {
                if (Simplex.Volume(points[block[0]], points[block[1]], points[block[2]], points[tetrahedra[k]]) <= 0)
                    continue;
                for (int triangle = 0; triangle < block.Length / 3; triangle++)
                    Triangles.Turn(block, triangle);
            }
        }
    }

    private static (int, int, int) SideOpposite(int[] corners, int k) => Sorted(corners[k ^ 1], corners[k ^ 2], corners[k ^ 3]);

    private static (int, int, int) Sorted(int a, int b, int c)
    {
        int least = Math.Min(a, Math.Min(b, c)), most = Math.Max(a, Math.Max(b, c));
        return (least, a ^ b ^ c ^ least ^ most, most);
    }

    private static ulong Hash((int A, int B, int C) side)
    {
        static ulong Mix(ulong bits) => (bits *= 0x9E3779B97F4A7C15) ^ (bits >> 29);
        return Mix(Mix(Mix(Mix((ulong)side.A + 1) + (ulong)side.B) + (ulong)side.C));
    }
}

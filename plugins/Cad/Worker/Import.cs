namespace MeshHub.Plugins.Cad.Worker;

/// <summary>Reads a CAD file into Gmsh. IGES files, and some others, hold a solid as loose faces, which are sewn.</summary>
internal sealed class Import(Gmsh gmsh, string path, string format)
{
    // Loose faces are sewn where they come within a share of the part's diagonal: the least of these that closes them.
    private static readonly double[] SewingGaps = [1e-5, 1e-4, 1e-3];

    private const double UsualTolerance = 1e-8;

    public void Run(List<string> warnings)
    {
        gmsh.Import(path, format);
        if (gmsh.Entities(3).Length == 0 && gmsh.Entities(2).Length > 0)
            Sew();
        new FarSides(gmsh).Exchange(warnings);
    }

    private void Sew()
    {
        bool isOneFace = gmsh.Entities(2).Length == 1;
        double diagonal = gmsh.Diagonal();
        bool hasPoles = gmsh.Entities(1).Any(curve => IsPole(curve, diagonal));
        foreach (double gap in SewingGaps)
        {
            Read(gap * diagonal, sew: true, solids: !hasPoles);
            if (!IsClosed(gmsh.Entities(2)))
                continue;
            if (gmsh.Entities(3).Length == 0)
                MakeSolids();
            return;
        }

        // A single face, such as a sphere, can only close on itself. If it does not, it is best left as it came.
        Read(isOneFace ? UsualTolerance : SewingGaps[0] * diagonal, sew: !isOneFace, solids: false);
        if (hasPoles && !isOneFace)
            RestorePoles();
    }

    private void Read(double gap, bool sew, bool solids)
    {
        gmsh.Set("Geometry.Tolerance", gap);
        gmsh.Set("Geometry.OCCSewFaces", sew ? 1 : 0);
        gmsh.Set("Geometry.OCCMakeSolids", solids ? 1 : 0);
        gmsh.Import(path, format);
    }

    // A curve of no length, which closes the parameters of a surface at a pole or an apex. OpenCASCADE gives it no kind.
    private bool IsPole(int curve, double diagonal)
    {
        if (gmsh.Kind(1, curve) != "Unknown")
            return false;
        double[] range = gmsh.Range(1, curve), at = gmsh.Evaluate(1, curve, [range[0], double.Lerp(range[0], range[2], 0.4)]);
        return double.Hypot(at[3] - at[0], double.Hypot(at[4] - at[1], at[5] - at[2])) <= SewingGaps[^1] * diagonal;
    }

    // Whether every curve that is more than a pole has a face on both sides.
    private bool IsClosed(int[] surfaces)
    {
        HashSet<int> open = [];
        foreach (int curve in surfaces.SelectMany(surface => gmsh.Boundary(2, surface)))
        {
            if (!open.Add(curve))
                open.Remove(curve);
        }
        return open.All(curve => gmsh.Kind(1, curve) == "Unknown");
    }

    // Gmsh's sewing drops the poles, without which it cannot mesh a face. Making a solid of a shell mends its faces.
    private void MakeSolids()
    {
        int[] solids = AddSolids();
        gmsh.Synchronize();
        RemoveLooseFaces();
        double[][] boxes = Array.ConvertAll(solids, solid => gmsh.Bounds(3, solid));
        bool Holds(double[] outer, double[] inner) =>
            outer != inner && Enumerable.Range(0, 3).All(k => outer[k] <= inner[k] && inner[k + 3] <= outer[k + 3]);
        if (!boxes.Any(outer => boxes.Any(inner => Holds(outer, inner))))
            return;

        // What is behind an even number of shells is a cavity.
        IEnumerable<int> pieces = gmsh.Fragment(Array.ConvertAll(solids, solid => (3, solid))).SelectMany(own => own);
        gmsh.Remove(3, pieces.CountBy(piece => piece).Where(piece => piece.Value % 2 == 0).Select(piece => piece.Key));
        gmsh.Synchronize();
    }

    // An open shell is mended in the same way, and its solid, which means nothing, is dropped again.
    private void RestorePoles()
    {
        int[] solids = AddSolids();
        gmsh.Synchronize();
        RemoveLooseFaces();
        gmsh.Remove(3, solids, withBoundary: false);
        gmsh.Synchronize();
    }

    private int[] AddSolids() => [.. gmsh.Shells(gmsh.Entities(2)).Select(shell => gmsh.AddSolid([shell]))];

    // Those that mended ones have replaced.
    private void RemoveLooseFaces()
    {
        gmsh.Remove(2, gmsh.LooseFaces());
        gmsh.Synchronize();
    }
}

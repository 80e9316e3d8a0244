namespace MeshHub.Plugins.Everyday;

/// <summary>Two patches that a map takes onto each other, face for face.</summary>
internal sealed record Pair(Patch Master, Patch Copy, RigidMap Map);

/// <summary>Looks for periodic pairs all over the boundary of a mesh: those of a given map, or of any.</summary>
internal sealed class PairSearch
{
    // The pieces that are compared with each other. A map that they give then finds the smaller ones.
    private const int MostPieces = 100;

    // The cells whose images must lie outside the mesh.
    private const int Samples = 500;

    private readonly Mesh mesh;
    private readonly double tolerance;
    private readonly Patch skin;
    private readonly int[] pieceOf;
    private readonly bool[] isTaken;

    public PairSearch(Mesh mesh, double tolerance)
    {
        (this.mesh, this.tolerance, skin) = (mesh, tolerance, new(mesh, FreeSides.Of(mesh)));
        (pieceOf, isTaken) = (skin.Pieces(), new bool[skin.Sides.Length]);
    }

    /// <summary>The sides that lie in one smooth piece with a paired side, and have no partner themselves.</summary>
    public (int Cell, int Side)[] LeftOver
    {
        get
        {
            HashSet<int> pieces = [.. pieceOf.Where((_, face) => isTaken[face])];
            return [.. skin.Sides.Where((_, face) => !isTaken[face] && pieces.Contains(pieceOf[face]))];
        }
    }

    /// <summary>All the free sides, of those still unpaired, that a map takes onto others; null if there are none.</summary>
    public Pair? Under(RigidMap map)
    {
        int[] images = skin.FaceImages(skin, map, skin.PointImages(skin, map, tolerance));
        int[] masters = [.. Enumerable.Range(0, images.Length)
            .Where(face => images[face] >= 0 && !isTaken[face] && !isTaken[images[face]])];

        // A half turn takes the copy back to the master.
        Vec3 Center(int face) => mesh.Center(mesh.Cells.Side(skin.Sides[face].Cell, skin.Sides[face].Side, stackalloc int[4]));
        Vec3 Step(int face) => Center(images[face]) - Center(face);
        Vec3 forward = masters.Select(Step).DefaultIfEmpty().MaxBy(step => step.LengthSquared);
        masters = Array.FindAll(masters, face => images[images[face]] != face || Step(face).Dot(forward) > 0);
        foreach (int face in masters)
            isTaken[face] = isTaken[images[face]] = true;
        Patch PatchOf(IEnumerable<int> faces) => new(mesh, faces.Select(face => skin.Sides[face]));
        return masters.Length == 0 ? null : new(PatchOf(masters), PatchOf(masters.Select(face => images[face])), map);
    }

    /// <summary>
    /// The pairs by which copies of the mesh would fit together: by translations first, and then by rotations that divide the
    /// full turn. A boundary to which a flow solver's format has given another type is left out.
    /// </summary>
    public List<Pair> All()
    {
        HashSet<(int, int)> typed = [.. mesh.Groups.Where(HasOtherType).SelectMany(group => GroupSides.Of(mesh, group))];
        Array.ConvertAll(skin.Sides, typed.Contains).CopyTo(isTaken, 0);
        (int First, Patch Patch)[] pieces = [.. Enumerable.Range(0, pieceOf.Length).Where(face => !isTaken[face])
            .GroupBy(face => pieceOf[face]).OrderByDescending(piece => piece.Count()).Take(MostPieces)
            .Select(piece => (piece.Key, new Patch(mesh, piece.Select(face => skin.Sides[face]))))];
        var maps = new PatchMaps(tolerance);
        var locator = new Lazy<CellLocator>(() => new(mesh, mesh.Cells.OfDimension(mesh.Dimension)));
        Vec3 up = mesh.PlaneNormal();
        List<Pair> pairs = [];
        foreach (bool turns in (bool[])[false, true])
        {
            foreach (((int a, Patch from), (int b, Patch to)) in
                pieces.SelectMany((piece, i) => pieces[..i].Select(other => (other, piece))))
            {
                Work.ThrowIfCancelled();
                if (isTaken[a] || isTaken[b] || (from.Faces.Count, from.Points.Length) != (to.Faces.Count, to.Points.Length)
                    || Math.Abs(from.Measure - to.Measure) > 0.01 * from.Measure
                    || (turns ? maps.Rotation(from, to, up) : maps.Translation(from, to)) is not { } map
                    || (turns && !PatchMaps.DividesTurn(map)) || !pairs.TrueForAll(known => Commute(known.Map, map, from))
                    || Overlaps(map, locator.Value))
                    continue;
                if (Under(PatchMaps.LeadsForward(map) ? map : map.Inverse) is { } pair)
                    pairs.Add(pair);
            }
        }
        return pairs;
    }

    private static bool HasOtherType(Group group) => group.Role.Split(':') is [_, var type]
        && type is not ("patch" or "cyclic" or "periodic" or "shadow" or "interface" or "cyclicAMI");

    // Copies fill space without a clash only if the order of the maps does not matter.
    private bool Commute(RigidMap a, RigidMap b, Patch patch) => ((Vec3[])[patch[0], patch.Center, patch.Center + a.Shift])
        .All(at => ((a * (b * at)) - (b * (a * at))).Length <= 10 * tolerance);

    // The walls of a hole or of a step may match too, but a copy that is moved so lies in the mesh itself.
    private bool Overlaps(RigidMap map, CellLocator locator)
    {
        int[] body = mesh.Cells.OfDimension(mesh.Dimension);
        return body.Where((_, i) => i % (1 + (body.Length / Samples)) == 0).Any(cell => map * mesh.Center(cell) is var at
            && Math.Sqrt(CellLocator.Closest(mesh, locator.Nearest(at), at, [])) <= 1e-9 * mesh.LongestEdge(cell));
    }
}

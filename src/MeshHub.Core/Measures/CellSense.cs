namespace MeshHub;

/// <summary>
/// Which way round the cells of a file are meant to be, where that is a convention and no fault. Each surface of a planar
/// mesh faces the way most of its area does. Wedges are read in the node order that most of them have, since writers of
/// VTK files disagree about it.
/// </summary>
internal sealed class CellSense
{
    private readonly Vec3 normal;
    private readonly bool[]? facesDown;

    public CellSense(Mesh mesh)
    {
        Roles = CellRoles.Of(mesh);
        bool[]? mirrored = MirroredWedges(mesh);
        Mesh = mirrored is null ? mesh : new(mesh.Points, CellFlip.Of(mesh, mirrored).Cells);
        Wedges = mirrored is null ? [] : Arrays.IndicesOf(mirrored);
        normal = mesh.PlaneNormal();
        if (normal != default)
            facesDown = OppositeSurfaces(mesh, normal);
    }

    /// <summary>The points and cells to measure: those given, unless their wedges had to be turned.</summary>
    public Mesh Mesh { get; }

    /// <summary>The wedges, if they are in the mirrored order.</summary>
    public int[] Wedges { get; }

    /// <summary>The role of each cell; null if all are continua.</summary>
    public CellRole[]? Roles { get; }

    public bool IsPlanar => normal != default;

    /// <summary>The faces of the surfaces that are turned against the rest of a planar mesh.</summary>
    public int[] Opposite => facesDown is null ? [] : Arrays.IndicesOf(facesDown);

    /// <summary>The direction that a face should have; zero outside a planar mesh.</summary>
    public Vec3 Up(int cell) => facesDown is not null && facesDown[cell] ? -normal : normal;

    public double Quality(int cell) =>
        Roles is null ? Mesh.Quality(cell, Up(cell)) : SpecialQuality.Of(Mesh, cell, Roles[cell], Up(cell));

    private static bool[]? MirroredWedges(Mesh mesh)
    {
        bool[]? wedges = null;
        int balance = 0;
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            if (block.Type.Shape != CellShape.Wedge)
                continue;
            int first = mesh.Cells.Start(block);
            (wedges ??= new bool[mesh.Cells.Count]).AsSpan(first, block.Count).Fill(true);
            for (int cell = first; cell < first + block.Count; cell++)
                balance += Math.Sign(mesh.Measure(cell));
        }
        return balance < 0 ? wedges : null;
    }

    // Neighbours are of one surface if they are in one region, or if they agree on their direction: then a fold shows.
    private static bool[]? OppositeSurfaces(Mesh mesh, Vec3 normal)
    {
        CellList cells = mesh.Cells;
        int[] faces = cells.OfDimension(2);
        double[] areas = new double[cells.Count];
        bool mixed = false;
        foreach (int cell in faces)
            mixed |= (areas[cell] = CellMeasures.AreaVector(mesh.Points, cells.Corners(cell)).Dot(normal)) < 0;
        if (!mixed)
            return null;

        int[] regions = Regions.Of(mesh);
        var surfaces = new DisjointSets(cells.Count);
        foreach (int cell in faces)
        {
            for (int side = 0; side < cells.SideCount(cell); side++)
            {
                int other = cells.Sides[cell][side];
                if (other > cell && (regions[other] == regions[cell] || cells.AgreesAcross(cell, side)))
                    surfaces.Join(cell, other);
            }
        }
        double[] net = new double[cells.Count];
        foreach (int cell in faces)
            net[surfaces.Find(cell)] += areas[cell];
        bool[] down = new bool[cells.Count];
        foreach (int cell in faces)
            down[cell] = net[surfaces.Find(cell)] < 0;
        return down;
    }
}

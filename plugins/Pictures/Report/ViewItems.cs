namespace MeshHub.Plugins.Pictures;

/// <summary>
/// What the page draws, and the cells and points that this needs. The items are the triangles of the skin, then those of all
/// sides of the spots' patches, then the lines. The page numbers only the cells and points that it has, from 0.
/// </summary>
internal sealed class ViewItems
{
    private readonly int[] cellToPage, pointToPage, fromOriginal;

    public ViewItems(Mesh mesh, Spots spots, Vec3 middle)
    {
        // Without numbers of its own, the mesh's old cells come out of the conversion with their old index for a number.
        Group[] ofSides = [.. mesh.Groups.Where(group => group.Kind == GroupKind.Sides)];
        Drawn = new(mesh.Points, mesh.Cells) { Groups = mesh.Groups };
        Drawn = ofSides.Length > 0 ? GroupCells.Convert(Drawn, ofSides) : Drawn;
        int Original(int cell) => Drawn.CellNumber(cell) <= mesh.Cells.Count ? (int)Drawn.CellNumber(cell) - 1 : -1;
        fromOriginal = new int[mesh.Cells.Count];
        for (int cell = 0; cell < Drawn.Cells.Count; cell++)
        {
            if (Original(cell) is >= 0 and var original)
                fromOriginal[original] = cell;
        }

        // With a zone for each of their cells, the patches show every side.
        Geometry = new(Drawn, middle);
        int[] zones = Arrays.Filled(Drawn.Cells.Count, -1);
        int[] inPatches = [.. spots.All.SelectMany(spot => spot.Patch).Select(cell => fromOriginal[cell])];
        Array.ForEach(inPatches, cell => zones[cell] = cell);
        VisibleFaces skin = Geometry.Skin, patches = new(Drawn, zones);
        int[] lines = [.. skin.Marks.Where(cell => Drawn.Cells.TypeOf(cell).Dimension == 1)];
        Triangles = [.. Geometry.Triangles, .. patches.Triangles];
        Faces = new Face[Triangles.Length + lines.Length];
        Corners = new int[(3 * Triangles.Length) + (2 * lines.Length)];
        for (int item = 0, corner = 0; item < Faces.Length; item++)
        {
            if (item < Triangles.Length && Triangles[item] is var t)
            {
                Faces[item] = (item < Geometry.Triangles.Length ? skin : patches).Faces[t.Face];
                (Corners[corner++], Corners[corner++], Corners[corner++]) = (t.A, t.B, t.C);
                continue;
            }
            Faces[item] = new(lines[item - Triangles.Length], -1, -1);
            foreach (int end in Drawn.Cells.Corners(Faces[item].Cell))
                Corners[corner++] = end;
        }

        (Cells, cellToPage) = NumberCells(inPatches);
        Originals = Array.ConvertAll(Cells, Original);
        (Points, pointToPage) = NumberPoints([.. spots.Off.Select(spot => spot.Point)]);
    }

    /// <summary>The points, cells and groups of the mesh, with a further cell on each side that is in a group.</summary>
    public Mesh Drawn { get; }

    public ViewGeometry Geometry { get; }

    public Triangle[] Triangles { get; }

    /// <summary>The cells of each item, in <see cref="Drawn"/>.</summary>
    public Face[] Faces { get; }

    /// <summary>The mesh's points at the corners of all items.</summary>
    public int[] Corners { get; }

    /// <summary>For each cell of the page, that of <see cref="Drawn"/>.</summary>
    public int[] Cells { get; }

    /// <summary>For each cell of the page, that of the mesh, or -1 for one that only stands for a side.</summary>
    public int[] Originals { get; }

    /// <summary>For each point of the page, that of the mesh.</summary>
    public int[] Points { get; }

    public int PageCell(int drawn) => drawn < 0 ? -1 : cellToPage[drawn];

    public int PageCellOfOriginal(int cell) => cell < 0 ? -1 : cellToPage[fromOriginal[cell]];

    public int PagePoint(int point) => point < 0 ? -1 : pointToPage[point];

    // In the mesh's order, their numbers and values pack well.
    private (int[] Cells, int[] ToPage) NumberCells(int[] further)
    {
        bool[] used = Arrays.FlagsOf(further, Drawn.Cells.Count);
        foreach (Face face in Faces)
        {
            foreach (int cell in (ReadOnlySpan<int>)[face.Cell, face.Behind, face.Cover])
            {
                if (cell >= 0)
                    used[cell] = true;
            }
        }
        int[] cells = Arrays.IndicesOf(used);
        return (cells, Arrays.Invert(cells, used.Length));
    }

    // Numbering points as they are met keeps the differences between indices small.
    private (int[] Points, int[] ToPage) NumberPoints(int[] further)
    {
        int[] toPage = Arrays.Filled(Drawn.Points.Length, -1);
        List<int> points = [];
        foreach (int[] some in new[] { Corners, further })
        {
            foreach (int point in some)
            {
                if (toPage[point] >= 0)
                    continue;
                toPage[point] = points.Count;
                points.Add(point);
            }
        }
        return ([.. points], toPage);
    }
}

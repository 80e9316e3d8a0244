namespace MeshHub.Formats.OpenFoam;

/// <summary>
/// Lists one rank's faces of a decomposed case. The faces of its piece and a ring of cells around that are listed as for a whole
/// mesh, so that zones and thin walls on a seam come out alike on both sides; then the ring is taken away. All ranks take part.
/// </summary>
internal static class Subdomain
{
    private const string RankField = "meshhub:rank", NumberField = "meshhub:number";

    /// <summary>The faces, and the number in the whole mesh of each of their points.</summary>
    public static (CaseFaces Faces, long[] Numbers) Of(Mesh piece, Vec3 up, PatchTypes types, PieceOutput file)
    {
        (Mesh around, int[] ranks) = file.WithNeighbours(piece);
        around = around.WithField(Field.Labels(RankField, FieldLocation.Cell, Array.ConvertAll(ranks, rank => (long)rank)))
            .WithField(Field.Labels(NumberField, FieldLocation.Point, around.PointNumbers));
        var listed = new FacesFromCells(around with { PointNumbers = default, CellNumbers = default }, up, file, types);
        ReadOnlyArray<long> rankOf = listed.Mesh.FieldNamed(RankField).Last.Integers;
        int[] bodyRanks = Array.ConvertAll(listed.Body, cell => (int)rankOf[cell]);
        int[] own = Array.FindAll(Arrays.Sequence(bodyRanks.Length), place => bodyRanks[place] == file.Index);
        int[] newCell = Arrays.Invert(own, bodyRanks.Length);

        MeshEdit edit = Subset.Of(listed.Mesh, Arrays.FlagsOf(Arrays.Gather<int>(listed.Body, own), listed.Mesh.Cells.Count));
        Mesh mesh = Transfer.Apply(listed.Mesh, edit);
        int[] newPoint =
            Arrays.Invert(Array.ConvertAll(Arrays.Sequence(mesh.Points.Length), point => edit.OldPoint(listed.Mesh, point)),
            listed.Mesh.Points.Length);
        (int[] halves, int innerCount, int[] across) = OwnHalves(listed, bodyRanks, file.Index);
        var faces = new CaseFaces(
            mesh with { Fields = [.. mesh.Fields.Where(field => field.Name is not (RankField or NumberField))] },
            Arrays.Sequence(own.Length), Faces(listed.Faces, halves, newPoint, newCell, mesh), innerCount,
            Sets(listed, halves, file), CellZones(listed, newCell, file));
        return (faces with { Across = across }, mesh.FieldNamed(NumberField).Last.Integers.ToArray());
    }

    /// <summary>
    /// The patches to the other ranks. Both sides list the same faces in the same order, each from the same first corner.
    /// </summary>
    /// <param name="listed">The subdomain.</param>
    /// <param name="faces">Its faces; for a flat mesh, extruded.</param>
    /// <param name="numbers">The numbers of its points.</param>
    /// <param name="rank">Its rank.</param>
    public static IEnumerable<Part> ProcessorPatches(CaseFaces listed, FaceMesh faces, long[] numbers, int rank)
    {
        int first = listed.InnerCount - listed.Across.Length;
        long NumberOf(int point) => (2 * numbers[point % numbers.Length]) + (point / numbers.Length);
        var inOrder = Comparer<long[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));
        foreach (IGrouping<int, int> seam in Enumerable.Range(first, listed.Across.Length)
            .GroupBy(face => listed.Across[face - first]).OrderBy(seam => seam.Key))
        {
            foreach (int face in seam)
            {
                int[] corners = faces[face].ToArray();
                int start = Array.IndexOf(corners, corners.MinBy(NumberOf));
                ((ReadOnlySpan<int>)[.. corners[start..], .. corners[..start]]).CopyTo(faces[face]);
            }
            int[] members = [.. seam.OrderBy(face => faces[face].ToArray().Select(NumberOf).Order().ToArray(), inOrder)];
            yield return new($"procBoundary{rank}to{seam.Key}", null, members)
            {
                Type = "processor",
                Entries = [("inGroups", "1(processor)"), ("myProcNo", $"{rank}"), ("neighbProcNo", $"{seam.Key}")],
            };
        }
    }

    // Each face of an own cell, as that cell sees it: those between two own cells, those on seams, those on the boundary.
    private static (int[] Halves, int InnerCount, int[] Across) OwnHalves(FacesFromCells listed, int[] ranks, int rank)
    {
        List<int> inner = [], onSeams = [], outer = [], across = [];
        for (int face = 0; face < listed.Faces.Count; face++)
        {
            (int owner, int neighbour) =
                (ranks[listed.Faces.Owner(face)], face < listed.InnerCount ? ranks[listed.Faces.Neighbour(face)] : -1);
            if (owner != rank && neighbour != rank)
                continue;
            List<int> kind = neighbour < 0 ? outer : owner == neighbour ? inner : onSeams;
            kind.Add((2 * face) + (owner == rank ? 0 : 1));
            if (kind == onSeams)
                across.Add(owner + neighbour - rank);
        }
        return ([.. inner, .. onSeams, .. outer], inner.Count + onSeams.Count, [.. across]);
    }

    private static FaceMesh Faces(FaceMesh all, int[] halves, int[] newPoint, int[] newCell, Mesh mesh)
    {
        int[] offsets = new int[halves.Length + 1], cells = new int[2 * halves.Length];
        for (int face = 0; face < halves.Length; face++)
            offsets[face + 1] = offsets[face] + all[halves[face] >> 1].Length;
        var own = new FaceMesh(all.Dimension, mesh.Points, offsets, new int[offsets[^1]], cells, mesh.Cells.Count);
        for (int face = 0; face < halves.Length; face++)
        {
            Span<int> from = all[halves[face] >> 1], to = own[face];
            for (int k = 0; k < to.Length; k++)
                to[(halves[face] & 1) == 0 ? k : to.Length - 1 - k] = newPoint[from[k]];
            int other = all.Cells[halves[face] ^ 1];
            (cells[2 * face], cells[(2 * face) + 1]) = (newCell[all.Cells[halves[face]]], other < 0 ? -1 : newCell[other]);
        }
        return own;
    }

    // Every rank has every set that any has, if only as an empty one.
    private static List<FaceSet> Sets(FacesFromCells listed, int[] halves, PieceOutput file)
    {
        int[] newFace = Arrays.Invert(Array.ConvertAll(halves, half => half >> 1), listed.Faces.Count);
        List<FaceSet> sets = [];
        foreach (Group group in listed.Mesh.Groups)
        {
            FaceSet? set = listed.Sets.Find(one => ReferenceEquals(one.Group, group));
            int[] own = [.. (set?.Halves ?? []).Where(half => newFace[half >> 1] >= 0)
                .Select(half => (2 * newFace[half >> 1]) + ((half ^ halves[newFace[half >> 1]]) & 1)).Order()];
            if (file.Total(own.Length) > 0 | file.Total(set is null ? 1 : 0) == 0)
                sets.Add(new(group, own));
        }
        return sets;
    }

    private static int[]?[] CellZones(FacesFromCells listed, int[] newCell, PieceOutput file) =>
        [.. listed.Mesh.Groups.Select(listed.CellsOf).Select(cells =>
            file.Total(cells?.Length ?? 0) > 0 | file.Total(cells is null ? 1 : 0) == 0
                ? (cells ?? []).Select(cell => newCell[cell]).Where(cell => cell >= 0).ToArray()
                : null)];
}

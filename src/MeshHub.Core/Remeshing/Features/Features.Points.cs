using System.Runtime.InteropServices;

namespace MeshHub;

// The phases that give each point its rank and patch.
internal sealed partial class Features
{
    // A point where two surfaces only touch is pinned, and so is the tip of a cone.
    private void RankSurfacePoints()
    {
        Vec3[] normals = PlaneNormal == default && !Array.TrueForAll(Faces, IsOnGeometry) ? new Vec3[Ranks.Length] : [];
        foreach (int face in Faces)
        {
            Vec3 normal = normals.Length > 0 ? NormalOf(face) : default;
            foreach (int point in Skin.Corners(face))
            {
                Ranks[point] = Ranks[point] == 3 ||
                    (Ranks[point] == 2 && PointPatches[point] == FacePatches[face]) ? (byte)2 : (byte)0;
                PointPatches[point] = FacePatches[face];
                if (normals.Length > 0)
                    normals[point] += NormalAt(face, point, normal);
            }
        }
        foreach (int face in normals.Length > 0 ? Faces : [])
        {
            Vec3 normal = IsOnGeometry(face) ? default : NormalOf(face);
            foreach (int point in normal == default ? default : Skin.Corners(face))
                Ranks[point] = IsBend(NormalAt(face, point, normal), normals[point].Normalized()) ? (byte)0 : Ranks[point];
        }
    }

    private Vec3 NormalAt(int face, int point, Vec3 straight) =>
        Curved?.NormalAtCorner(Skin.Corners(face), Skin.Corners(face).IndexOf(point)) ?? straight;

    private Vec3 Tangent(int from, in Line line) =>
        Curved?.Tangent(from, line.A + line.B - from) ?? mesh.Points[line.A + line.B - from] - mesh.Points[from];

    private void RankCurvePoints()
    {
        foreach ((int point, (int count, int first, int second)) in LinesAtPoints())
        {
            Line one = lines[first], other = lines[second];
            Vec3 arriving = -Tangent(point, one), leaving = Tangent(point, other);
            bool onCurve = one.Entity >= 0 && mesh.Classification!.Geometry.Entities[one.Entity].Dimension == 1;
            bool smooth = count == 2 && one.Key == other.Key && one.Entity == other.Entity &&
                (onCurve || !IsBend(arriving.Normalized(), leaving.Normalized()));
            Ranks[point] = smooth ? (byte)1 : (byte)0;
        }
        for (int point = 0; mesh.Classification is { } on && point < Ranks.Length; point++)
            Ranks[point] = on.DimensionOf(point) == 0 ? (byte)0 : Ranks[point];
    }

    private Dictionary<int, (int Count, int First, int Second)> LinesAtPoints()
    {
        Dictionary<int, (int Count, int First, int Second)> found = [];
        for (int line = 0; line < lines.Count; line++)
        {
            foreach (int point in (ReadOnlySpan<int>)[lines[line].A, lines[line].B])
                found[point] = found.TryGetValue(point, out var known) ? (known.Count + 1, known.First, line) : (1, line, line);
        }
        return found;
    }

    // A member of a point set may move only where its whole patch around it is in the set too.
    private void PinSetBorders()
    {
        if (!Labels.HasPointSets)
            return;
        void Judge(int rank, ReadOnlySpan<int> corners)
        {
            ulong shared = Labels.Shared(corners);
            foreach (int point in corners)
                Ranks[point] = Ranks[point] == rank && Labels.Shared(point) != shared ? (byte)0 : Ranks[point];
        }
        foreach (int cell in mesh.Cells.OfDimension(3))
            Judge(3, mesh.Cells.Corners(cell));
        foreach (int face in Faces)
            Judge(2, Skin.Corners(face));
        foreach (Line line in lines)
            Judge(1, [line.A, line.B]);
    }

    // A mid-node of a set lies in a cell or face of that set, or else it makes its edge a curve, or else it is a lone point.
    private void CollectSetEdges()
    {
        if (Curved is null || !Labels.HasPointSets)
            return;
        bool IsInside(CellList cells, int a, int b, ulong key)
        {
            foreach (int cell in cells.PointCells[a])
            {
                if (cells.Corners(cell) is { Length: > 2 } corners && corners.Contains(b) && Labels.SharedByName(corners) == key)
                    return true;
            }
            return false;
        }
        foreach ((int a, int b, int node) in Curved.Edges)
        {
            if (Labels.SharedByName(node) is not (not 0 and var key))
                continue;
            if (Labels.SharedByName(a, b) != key)
                Ranks[node] = 0;
            else if (!IsInside(Skin, a, b, key) && !IsInside(mesh.Cells, a, b, key))
                LineAt(a, b);
        }
    }

    // A mid-node that has to stay needs its edge.
    private void PinCurvedEdges()
    {
        foreach ((int a, int b, int node) in Curved?.Edges ?? [])
        {
            if (Ranks[node] == 0)
                Ranks[a] = Ranks[b] = 0;
        }
    }

    private void Hold(Box[] places)
    {
        if (places.Length == 0)
            return;
        var tree = new BoxTree(places.Length, i => places[i]);
        List<int> near = [];
        foreach (int cell in mesh.Cells.OfDimension(mesh.Dimension))
        {
            Box box = Box.Of(mesh.Points, mesh.Cells.Corners(cell));
            tree.Candidates(box, near);
            Frozen[cell] |= near.Exists(i => places[i].Meets(box));
        }
    }

    private void Freeze(RemeshLimits limits)
    {
        CellList cells = mesh.Cells;
        foreach (Group group in limits.Lock.SelectMany(mesh.GroupsNamed)
            .Concat(mesh.Groups.Where(group => group.Role == RemeshLimits.LockRole)))
        {
            foreach (int member in group.Members)
            {
                if (group.Kind == GroupKind.Points)
                    Ranks[member] = 0;
                else
                    Frozen[member] = true;
            }
        }

        foreach (int cell in CellRoles.MarkedCells(mesh).Concat(Curved?.OddCells ?? []))
            Frozen[cell] = true;
        foreach (int point in mesh.Lineage?.Model.Anchors.Concat(mesh.Lineage.Model.NamedPoints) ?? [])
        {
            if (mesh.Lineage!.Heirs[point] is >= 0 and var heir)
                Ranks[heir] = 0;
        }

        // The coarse cells at a hanging node are found through its parents.
        foreach (int point in mesh.Hanging.Children.Concat(mesh.Hanging.Parents.Values))
        {
            foreach (int cell in cells.PointCells[point])
                Frozen[cell] = true;
        }
        foreach (CellBlock block in cells.Blocks)
        {
            bool isFixed = block.Type.Order > (limits.TakesCurved ? 2 : 1) || block.Type.Dimension == 0;
            bool hasCenter = block.Type == new CellType(CellShape.Quad, 2);
            bool obeysSelection = !Selected.IsEmpty && block.Type.Dimension == mesh.Dimension;
            if (!isFixed && !hasCenter && !obeysSelection && !Frozen.AsSpan(cells.Start(block), block.Count).Contains(true))
                continue;
            for (int i = 0, cell = cells.Start(block); i < block.Count; i++, cell++)
            {
                Frozen[cell] |= isFixed || (obeysSelection && !Selected[cell]) || (hasCenter && Ranks[block[i][^1]] == 0);
                foreach (int point in Frozen[cell] ? block[i] : default)
                    Ranks[point] = 0;
            }
        }
    }

    private void PinLinked()
    {
        foreach (int point in Periodicity.Points.Where(Periodicity.IsFixed))
            Ranks[point] = 0;
    }

    private void JoinCurves()
    {
        var curves = new DisjointSets(lines.Count);
        var atPoints = LinesAtPoints().Where(point => Ranks[point.Key] == 1).ToArray();
        foreach ((_, (_, int first, int second)) in atPoints)
            curves.Join(first, second);
        Span<Line> all = CollectionsMarshal.AsSpan(lines);
        for (int line = 0; line < all.Length; line++)
            all[line].Patch = curves.Find(line) is var first && first == line ? PatchCount++ : all[first].Patch;
        foreach ((int point, (_, int first, _)) in atPoints)
            PointPatches[point] = all[first].Patch;
    }
}

using System.Runtime.InteropServices;

namespace MeshHub;

// The phases on the surface, which is the free sides of solids, and the faces and lines that are cells of their own.
public sealed partial class NodeCover
{
    // The cosine of 35 degrees, as for the creases that remeshing keeps.
    private const double CreaseCosine = 0.819;
    private readonly List<Face> faces = [];
    private readonly IndexListsBuilder faceCorners = new();
    private readonly List<Link> links = [];
    private readonly HashSet<int> onSurface = [];

    // The place in `links` of each edge of the surface that ends at a member.
    private readonly EdgeMap surfaceEdges = new();
    private readonly EdgeMap earChords = new();

    private void CollectSurface()
    {
        Span<int> buffer = stackalloc int[16];
        foreach (int cell in near)
        {
            int dimension = cells.TypeOf(cell).Dimension;
            if (dimension == 2 && (mesh.Dimension == 2 || !LiesOnHigherCell(cell)))
                AddFace(cell, -1, cells.Corners(cell));
            for (int side = 0; dimension == 3 && side < cells.SideCount(cell); side++)
            {
                if (cells.Sides[cell][side] == SideTable.Boundary)
                    AddFace(cell, side, cells.Side(cell, side, buffer));
            }
        }
    }

    private void AddFace(int cell, int side, ReadOnlySpan<int> corners)
    {
        bool isCandidate = AreMembers(corners) && AreMembers(SideOf(cell, side).Nodes);
        Vec3 normal = CellMeasures.AreaVector(mesh.Points, corners).Normalized();
        int face = faces.Count;
        faces.Add(new(cell, side, normal, isCandidate));
        faceCorners.Add(corners);
        for (int k = 0; k < corners.Length; k++)
        {
            (int a, int b) = (corners[k], corners[(k + 1) % corners.Length]);
            if (member[a])
                onSurface.Add(a);
            if (a == b || !(member[a] || member[b]))
                continue;
            if (surfaceEdges[a, b] is >= 0 and var known)
            {
                ref Link link = ref CollectionsMarshal.AsSpan(links)[known];
                link.IsCrease = link.Second >= 0 || IsBend(faces[link.First].Normal, normal, side);
                link.Second = face;
                continue;
            }
            surfaceEdges[a, b] = links.Count;
            links.Add(new() { A = a, B = b, First = face, Second = -1, IsCrease = true });
        }
    }

    // Shells need not agree on which way they face.
    private static bool IsBend(Vec3 first, Vec3 second, int side) =>
        (side < 0 ? Math.Abs(first.Dot(second)) : first.Dot(second)) < CreaseCosine;

    private void CoverSurface()
    {
        var clusters = new DisjointSets(faces.Count);
        foreach (Link link in links)
        {
            if (!link.IsCrease && faces[link.First].IsCandidate && faces[link.Second].IsCandidate)
                clusters.Join(link.First, link.Second);
        }
        int[] clusterOf = [.. faces.Select((face, f) => face.IsCandidate ? clusters.Find(f) : -1)];
        IndexLists facesOf = IndexLists.ByKey(clusterOf, faces.Count);
        var around = new Lazy<ILookup<int, Link>>(() =>
            links.SelectMany(link => (Link[])[link, link with { A = link.B, B = link.A }])
            .ToLookup(link => link.A));
        for (int cluster = 0; cluster < facesOf.Count; cluster++)
        {
            if (facesOf[cluster].IsEmpty)
                continue;
            bool isEar = IsEar(facesOf[cluster], face => face >= 0 && clusterOf[face] == cluster, around);
            int patch = patchCount++;
            foreach (int face in facesOf[cluster])
            {
                if (isEar)
                    MarkLongestEdge(faceCorners[face]);
                else
                    CoverFace(faces[face].Cell, faces[face].Side, patch);
            }
        }
    }

    // Only linear triangles can be ears. They are if no point lies in their midst and the set runs on beside them, or if a
    // single one fills the corner between two creases. A facet with creases all round is whole, as in a coarse bore.
    private bool IsEar(ReadOnlySpan<int> cluster, Func<int, bool> isInside, Lazy<ILookup<int, Link>> around)
    {
        foreach (int face in cluster)
        {
            if (faceCorners[face].Length > 3 || cells.TypeOf(faces[face].Cell).Order > 1 || coveredCell[faces[face].Cell])
                return false;
        }
        bool runsOn = false, isWhole = true;
        int creases = 0;
        foreach (int face in cluster)
        {
            bool IsLevel(int other) => other >= 0 && !IsBend(faces[face].Normal, faces[other].Normal, faces[face].Side);
            foreach (int point in faceCorners[face])
            {
                bool inMidst = true;
                foreach (Link link in around.Value[point])
                {
                    bool own = isInside(link.First) || isInside(link.Second);
                    inMidst &= isInside(link.First) && isInside(link.Second);
                    runsOn |= !own && member[link.B] && (IsLevel(link.First) || IsLevel(link.Second));
                    isWhole &= !own || link.IsCrease || (isInside(link.First) && isInside(link.Second));
                    creases += own && link.IsCrease && link.A < link.B ? 1 : 0;
                }
                if (inMidst)
                    return false;
            }
        }
        return !isWhole && (runsOn || (cluster.Length == 1 && creases == 2));
    }

    private void MarkLongestEdge(ReadOnlySpan<int> triangle)
    {
        (int longest, double most) = (0, 0);
        for (int k = 0; k < 3; k++)
        {
            if ((mesh.Points[triangle[k]] - mesh.Points[triangle[(k + 1) % 3]]).LengthSquared is var square && square > most)
                (longest, most) = (k, square);
        }
        earChords[triangle[longest], triangle[(longest + 1) % 3]] = 1;
    }

    // Two nodes alone on a beam are two supports, with a free span between them.
    private void CoverCreases()
    {
        bool IsLine(int cell) => cells.TypeOf(cell).Dimension == 1 && AreMembers(cells[cell]) && cells[cell][0] != cells[cell][1];
        foreach (Link link in links)
        {
            int cell = faces[link.First].Cell;
            if (link.IsCrease && member[link.A] && member[link.B] && EdgeBetween(cell, link.A, link.B) is >= 0 and var edge &&
                AreMembers(EdgeOf(cell, edge).Nodes))
                CoverEdge(cell, edge);
        }
        foreach (int cell in near.Where(IsLine))
        {
            bool isBeam = !LiesOnHigherCell(cell), isLone = isBeam && cells.TypeOf(cell).Order == 1;
            foreach (int end in cells.Corners(cell))
            {
                foreach (int other in cells.PointCells[end])
                    isLone &= other == cell || !IsLine(other);
            }
            if (!isLone)
                CoverEdge(cell, 0, isBeam);
        }
    }

    private bool LiesOnHigherCell(int cell)
    {
        ReadOnlySpan<int> corners = cells.Corners(cell);
        foreach (int other in cells.PointCells[corners[0]])
        {
            if (cells.TypeOf(other).Dimension > cells.TypeOf(cell).Dimension && !corners.ContainsAnyExcept(cells.Corners(other)))
                return true;
        }
        return false;
    }

    /// <summary>A side of a solid, or with <paramref name="Side"/> -1 a cell. A candidate has only members as nodes.</summary>
    private readonly record struct Face(int Cell, int Side, Vec3 Normal, bool IsCandidate);

    /// <summary>An edge of the surface, between two faces. A free or branching edge is a crease too.</summary>
    private struct Link
    {
        public int A, B, First, Second;
        public bool IsCrease;
    }
}

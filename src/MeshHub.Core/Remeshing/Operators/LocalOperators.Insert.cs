namespace MeshHub;

// Where a wall curves into the mesh, the middle of an edge on it may lie beyond the thin cells at that edge, and halving
// them would invert them. The cells in the way are then taken out too, until the new vertex sees every side of the hollow,
// and each side is joined to it (the cavity operator of Loseille and Menier). The hollow is one of tetrahedra and, on the
// surfaces at the edge, one of faces. The vertices within it go.
internal sealed partial class LocalOperators
{
    private const int LargestHollow = 128;

    private readonly List<int> beside = [];

    /// <summary>Puts a vertex that has been placed on the patch of an edge in that edge's stead.</summary>
    private bool Insert(int a, int b, int middle)
    {
        // A hollow may reach any vertex, so it waits for the thread that works alone.
        WasHindered |= Block >= 0;
        if (Block >= 0 || !(PlanInsertion(a, b, middle, 1) || PlanInsertion(a, b, middle, BisectionSlack)))
            return false;
        Commit();
        foreach (int vertex in beside)
            mesh.Vertices[vertex].Origin = mesh.IsUsed(vertex) ? mesh.Vertices[vertex].Origin : -1;
        return true;
    }

    // The hollow grows across each side whose cell would cost more than `patience` times the limit.
    private bool PlanInsertion(int a, int b, int middle, double patience)
    {
        Begin();
        TakeShell(a, b);
        double limit = Limit(removed.Max(cell => mesh.Cells[cell].Cost));
        double most = Math.Min(BisectionSlack * limit, Rules.Ceiling);
        for (int i = 0; i < removed.Count; i++)
        {
            if (removed.Count > LargestHollow || mesh.Cells[removed[i]].IsFrozen)
                return false;
            for (int k = 0; k <= mesh.Nodes[removed[i]].Dimension; k++)
                Widen(removed[i], k, a, b, middle, patience * limit);
        }
        foreach (int cell in removed)
        {
            Corners c = mesh.Nodes[cell];
            for (int k = 0; k <= c.Dimension; k++)
            {
                if (IsOuterSide(cell, k, a, b) && !(ConeCost(cell, k, middle) is var cost &&
                    (c.Dimension < mesh.Dimension ? cost < WorkMesh.Invalid : cost <= most) &&
                    Plan(c.Replace(c[k], middle), cell, most)))
                {
                    return false;
                }
            }
        }
        return KeepsLowerCells() && !PinchesSurfaces(a, b) && PlanFits(SplitSlack);
    }

    // Adds the cells of all dimensions at an edge to the hollow.
    private void TakeShell(int a, int b)
    {
        foreach (WorkMesh.Star cells in (ReadOnlySpan<WorkMesh.Star>)[mesh.Top(a), mesh.Lower(a)])
        {
            foreach (int slot in cells)
            {
                if (mesh.Nodes[slot >> 2].Has(b) && !removed.Contains(slot >> 2))
                    removed.Add(slot >> 2);
            }
        }
    }

    // An edge between two faces of the hollow goes, and so must the tetrahedra around it.
    private void Widen(int cell, int corner, int a, int b, int middle, double limit)
    {
        if (mesh.Nodes[cell].C < 0)
            return;
        (Corners side, int wall, int next) = Across(cell, corner);
        if (side.Has(a) && side.Has(b))
            return;
        if (next >= 0 && !mesh.Cells[next].IsFrozen && (removed.Contains(next) || ConeCost(cell, corner, middle) > limit))
        {
            if (side.C < 0)
                TakeShell(side.A, side.B);
            else if (!removed.Contains(next))
                removed.Add(next);
        }
        else if (side.C >= 0 && wall >= 0 && !removed.Contains(wall) && ConeCost(cell, corner, middle) >= WorkMesh.Invalid)
        {
            // A face of a surface is in the way. It can go only with an edge that it shares with the hollow's faces.
            for (int k = 0; k < 3; k++)
            {
                if (Across(wall, k) is var (edge, _, face) && removed.Contains(face))
                    TakeShell(edge.A, edge.B);
            }
        }
    }

    // Whether the side opposite a corner bounds the hollow, and so is joined to the new vertex.
    private bool IsOuterSide(int cell, int corner, int a, int b) => mesh.Nodes[cell].C < 0 ||
        (Across(cell, corner) is var (side, wall, next) && !(side.Has(a) && side.Has(b)) &&
        !removed.Contains(wall) && !removed.Contains(next));

    // The cost of joining the side opposite a corner to the new vertex.
    private double ConeCost(int cell, int corner, int middle)
    {
        Corners c = mesh.Nodes[cell], cone = c.Replace(c[corner], middle);
        return c.C < 0 ? 0
            : c.D < 0 && double.IsPositiveInfinity(Misfit(cone, mesh.Cells[cell].Patch)) ? WorkMesh.Invalid
            : mesh.Cost(cone);
    }

    // The side opposite a corner of a triangle or tetrahedron; the lower cell on it; and if there is none, the cell beyond.
    private (Corners Side, int Wall, int Next) Across(int cell, int corner)
    {
        Corners c = mesh.Nodes[cell].From(mesh.Nodes[cell][corner]), side = new(c.B, c.C, c.D);
        int wall = Find(mesh.Lower(side.A), side.Dimension);
        return (side, wall, wall >= 0 ? -1 : Find(c.D < 0 ? mesh.Faces(side.A) : mesh.Top(side.A), c.Dimension));

        int Find(WorkMesh.Star cells, int dimension)
        {
            foreach (int slot in cells)
            {
                Corners other = mesh.Nodes[slot >> 2];
                if (slot >> 2 != cell && other.Dimension == dimension && other.Has(side.B) && other.Has(side.C))
                    return slot >> 2;
            }
            return -1;
        }
    }

    // No fixed vertex may lie within the hollow, and no line or face that is to stay. Leaves its corners in `beside`.
    private bool KeepsLowerCells()
    {
        beside.Clear();
        foreach (int cell in removed)
        {
            for (int k = mesh.Nodes[cell].Dimension; k >= 0; k--)
            {
                if (!beside.Contains(mesh.Nodes[cell][k]))
                    beside.Add(mesh.Nodes[cell][k]);
            }
        }
        foreach (int vertex in beside)
        {
            if ((mesh.Vertices[vertex].Rank < 2 || mesh.Vertices[vertex].IsTied) && !IsPlanned(new(vertex, vertex)))
                return false;
            foreach (int slot in mesh.Lower(vertex))
            {
                if (mesh.Nodes[slot >> 2] is var lower && !removed.Contains(slot >> 2) &&
                    removed.Exists(cell => Covers(mesh.Nodes[cell], lower)) && !IsPlanned(lower))
                {
                    return false;
                }
            }
        }
        return true;
    }

    // Whether a new edge, other than the halves of the split one, would have more than two faces.
    private bool PinchesSurfaces(int a, int b) => beside.Exists(vertex =>
        vertex != a && vertex != b && added.Count(cell => cell.Corners.Dimension == 2 && cell.Corners.Has(vertex)) > 2);

    private bool IsPlanned(Corners part) =>
        added.Exists(cell => cell.Corners.Dimension == mesh.Dimension && Covers(cell.Corners, part));

    private static bool Covers(Corners cell, Corners part) =>
        cell.Has(part.A) && cell.Has(part.B) && (part.C < 0 || cell.Has(part.C));
}

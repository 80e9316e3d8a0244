namespace MeshHub;

/// <summary>
/// Applies a refinement, or its undoing, to every piece at once, with the transfer and the snapper of a single machine.
/// </summary>
/// <remarks>
/// Moving vertices to the geometry needs no neighbour. Repairing the cells that suffer does, since it spreads, and so
/// does moving stretched layers. So each cluster of such cells is sent, with some rings of cells around it, to one rank that
/// repairs it as a mesh of its own. If a repair reaches the rim, it is done again with more rings.
/// </remarks>
internal static class PieceEditing
{
    private const string Fresh = "meshhub:fresh";
    private const int FirstRings = 4;

    public static Mesh Apply(Mesh old, MeshEdit edit, Func<int, bool> isFresh)
    {
        if (!old.Piece!.Ranks.Any(!edit.Points.IsSameAs(old.Points) || edit.Cells != old.Cells || !edit.CellParents.IsEmpty))
            return old;
        edit = edit with { History = PieceHistory.After(old, edit) };
        return Edit(old.Classification is null ? old : PieceMaterials.Added(old), edit, isFresh)
            .WithoutField(MaterialFields.Agreed);
    }

    private static Mesh Edit(Mesh old, MeshEdit edit, Func<int, bool> isFresh)
    {
        old = old with { Piece = old.Piece! with { Surroundings = Halo.Gather(old) } };
        Mesh edited = Transfer.Carry(old, edit);
        edited = edited with { Groups = [.. edited.Groups.Select(group => Agreed(group, edited))] };
        if (edited.Classification is not { } on || !old.Piece.Ranks.Any(!on.Pending.IsEmpty))
            return edited;

        // A place may depend, in its last bits, on the order of a piece's cells.
        MeshPiece piece = edited.Piece!;
        edited = edited with
        {
            Classification = on with
            {
                PointEntities = piece.FromOwners(on.PointEntities),
                PointParameters = piece.FromOwners(on.PointParameters),
                Pending = Arrays.IndicesOf(piece.FromOwners<bool>(Arrays.FlagsOf(on.Pending, edited.Points.Length))),
            },
        };
        var state = new SnapState(edited, old);
        state.MoveAll();
        int[] touched = state.FindTouched();
        int[] harmed = [.. state.FindHarmed(touched).Union(SnapLayers.FindStretched(edited, touched))];
        Mesh? snapped = piece.Ranks.Any(harmed.Length > 0) ? null : state.Result();
        for (int rings = FirstRings; snapped is null; rings *= 2)
            snapped = Repair(edited, old, state.Result(), Rings(edited, harmed, rings), rings, isFresh);
        return snapped;
    }

    // What a set of nodes covers shows best from within, so a point on a seam is a member if any piece finds so.
    private static Group Agreed(Group group, Mesh mesh) => group.Kind != GroupKind.Points ? group : group with
    {
        Members = [.. group.Members.Union(mesh.Piece!.Tell(group.Members, _ => true).Select(news => news.Point)).Order()],
    };

    // For each point, how many cells lie between it and a harmed one, up to a limit; beyond it, int.MaxValue.
    private static int[] Rings(Mesh mesh, int[] harmed, int limit)
    {
        int[] ringOf = Arrays.Filled(mesh.Points.Length, int.MaxValue);
        PeriodicImages images = new(mesh.Periodic);
        List<int> front = [];
        for (int ring = 0; ring <= limit; ring++)
        {
            void Reach(int point)
            {
                if (ringOf[point] <= ring)
                    return;
                ringOf[point] = ring;
                front.Add(point);
                Array.ForEach(images.Of(point), Reach);
            }

            int[] cells = ring == 0 ? harmed : [.. front.SelectMany(point => mesh.Cells.PointCells[point].ToArray()).Distinct()];
            front.Clear();
            foreach (int cell in cells)
                Array.ForEach(mesh.Cells[cell].ToArray(), Reach);
            Array.ForEach(mesh.Piece!.Tell(front, _ => true), news => Reach(news.Point));
        }
        return ringOf;
    }

    // Null if the rings did not suffice.
    private static Mesh? Repair(Mesh edited, Mesh old, Mesh moved, int[] ringOf, int rings, Func<int, bool> isFresh)
    {
        Ranks ranks = edited.Piece!.Ranks;
        int[] inner = Arrays.IndicesOf(Array.ConvertAll(ringOf, ring => ring < rings));
        int[] zone = [.. inner.SelectMany(point => edited.Cells.PointCells[point].ToArray()).Distinct().Order()];
        long[] fresh = Array.ConvertAll(Arrays.Sequence(ringOf.Length), point => isFresh(point) ? 1L : 0);
        IEnumerable<Field> materials = edited.Fields.Where(field => field.Name == MaterialFields.Agreed);
        Mesh bare = edited with { Fields = [.. materials, Field.Labels(Fresh, FieldLocation.Point, fresh)], History = null };
        var shipment = new Shipment(bare, ranks, ByCluster(edited, zone));
        FieldStep freshThere = shipment.Received.FieldNamed(Fresh).Last;
        Mesh repaired = Snapper.Snap(shipment.Received, old, point => freshThere[point] > 0);

        Classification here = moved.Classification!, there = repaired.Classification!;
        (Vec3[] points, UV[] parameters, float[] gaps) =
            (moved.Points.ToArray(), here.PointParameters.ToArray(), here.PointGaps.ToArray());
        bool[] pending = Arrays.FlagsOf(here.Pending, points.Length);
        shipment.Return(repaired.Points, points);
        shipment.Return(there.PointParameters, parameters);
        shipment.Return(there.PointGaps, gaps);
        shipment.Return(Arrays.FlagsOf(there.Pending, repaired.Points.Length), pending);
        if (ranks.Any(
            Enumerable.Range(0, points.Length).Any(point => ringOf[point] >= rings - 1 && points[point] != moved.Points[point])))
            return null;
        return moved with
        {
            Points = points,
            Classification = here with { PointParameters = parameters, PointGaps = gaps, Pending = Arrays.IndicesOf(pending) },
        };
    }

    // Each connected cluster of cells goes to the lowest rank that has a part of it.
    private static List<int>[] ByCluster(Mesh mesh, int[] zone)
    {
        MeshPiece piece = mesh.Piece!;
        var clusters = new DisjointSets(mesh.Points.Length);
        HashSet<int> onSeams = [];
        foreach (int cell in zone)
        {
            foreach (int point in mesh.Cells[cell])
            {
                clusters.Join(point, mesh.Cells[cell][0]);
                if (piece.AreShared([point]))
                    onSeams.Add(point);
            }
        }

        int[] lowest = Arrays.Filled(mesh.Points.Length, piece.Ranks.Index);
        for (bool changed = true; piece.Ranks.Any(changed);)
        {
            changed = false;
            foreach ((int point, int rank) in piece.Tell(onSeams, point => lowest[clusters.Find(point)]))
            {
                changed |= rank < lowest[clusters.Find(point)];
                lowest[clusters.Find(point)] = Math.Min(rank, lowest[clusters.Find(point)]);
            }
        }
        List<int>[] cellsTo = piece.Ranks.Outbox<int>();
        Array.ForEach(zone, cell => cellsTo[lowest[clusters.Find(mesh.Cells[cell][0])]].Add(cell));
        return cellsTo;
    }
}

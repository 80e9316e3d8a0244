namespace MeshHub.Formats.Nastran;

/// <summary>What has become of grids, elements and faces, in the terms that cards need.</summary>
internal sealed partial class Draft
{
    // A cover takes time in proportion to the mesh, so very many sets are not told apart.
    public const int MostSeparateSets = 32;
    private const int DeepestHanging = 64;

    private Mesh Source => Index.Source;

    public Freedoms Freedoms => field ??= new(Mesh, Index.Control.IsThermal);

    /// <summary>The components in which a point depends on its parents as a hanging node.</summary>
    public int Bound(int point) => Now.Hangs(point) ? (2 << Freedoms.At(point)) - 1 : 0;

    /// <summary>The children of a cell of the source. A boundary cell that a stage has added on it is none.</summary>
    public int[] Children(int cell) => Array.FindAll(Now.Children(cell).ToArray(),
        child => Mesh.Cells.TypeOf(child).Dimension == Source.Cells.TypeOf(cell).Dimension);

    /// <summary>The cells or sides that lie on a face of the source.</summary>
    public IEnumerable<(int Cell, int Side)> Parts(Face face) => face.Side < 0
        ? Children(face.Cell).Select(child => (child, -1))
        : Now.SidesOn(face.Row).Select(side => (side.Cell, side.Side));

    /// <summary>
    /// The points that some sets of the source gain by what they cover together, ascending and with hanging nodes among them.
    /// A node that hung between members when the deck was written was left out then, and counts too.
    /// </summary>
    public int[] Gained(params int[][] sets)
    {
        HashSet<int> members = [.. sets.SelectMany(set => set)];
        if (!members.Any(Now.IsDisturbed))
            return [];
        int[] whole = Source.Hanging.Complete(members);
        HashSet<int> rows = Now.RowsHeldBy(sets.Length is > 1 and <= MostSeparateSets
            ? [.. sets.Select(Source.Hanging.Complete), [.. whole.Except(members)]]
            : (int[][])[whole]);
        return [.. rows.Select(row => Now.Blends.Children[row]).Concat(whole.Select(Now.Heir))
            .Except(members.Select(Now.Heir)).Where(point => point >= 0).Order()];
    }

    /// <summary>The points that are a blend of any of some points of the source, or that hung on one, ascending.</summary>
    public IEnumerable<int> Beside(IEnumerable<int> sourcePoints)
    {
        HashSet<int> points = [.. sourcePoints], hung = [];
        foreach (int row in Enumerable.Reverse(HangingConstraints.EliminationOrder(Source.Hanging)))
        {
            if (Source.Hanging.Parents[row].ToArray().Any(points.Contains) && points.Add(Source.Hanging.Children[row]))
                hung.Add(Now.Heir(Source.Hanging.Children[row]));
        }
        return Now.Lineage.BlendsOf([.. points]).Select(row => Now.Blends.Children[row]).Union(hung).Where(p => p >= 0).Order();
    }

    /// <summary>The points of the source that a point is a blend of, or else the one that it is.</summary>
    public (int Point, double Weight)[] Parents(int point) => Now.Blends.RowOf(point) is >= 0 and var row
        ? [.. Now.Blends.Parents[row].ToArray().Select((parent, k) => (parent, Now.Blends.Weight(row, k)))]
        : Now.Origins[point] >= 0 ? [(Now.Origins[point], 1)] : [];

    /// <summary>The value at a point of what is given at some points of the source, and has a default at the others.</summary>
    public double Blend(int point, Func<int, double?> given, double otherwise = 0)
    {
        int budget = DeepestHanging * DeepestHanging;
        double At(int old, int depth) => given(old) ?? (depth < DeepestHanging && budget-- > 0 &&
            Source.Hanging.RowOf(old) is >= 0 and var row
            ? Source.Hanging.Parents[row].ToArray().Select((p, k) => Source.Hanging.Weight(row, k) * At(p, depth + 1)).Sum()
            : otherwise);
        (double Value, double Weight)[] parts = [.. Parents(point).Select(parent => (At(parent.Point, 0), parent.Weight))];
        return parts.Length == 0 ? otherwise : parts[0].Value + parts.Sum(part => part.Weight * (part.Value - parts[0].Value));
    }

    /// <summary>The value at a point of what is given at the corners of an edge, face or cell of the source.</summary>
    public double Between(int point, int cell, int[] corners, double[] values)
    {
        int[] middles = corners.Length > 1 && Source.Cells.TypeOf(cell).Dimension > 1 ? Polygon.MidNodes(Source, cell, corners)
            : [];
        double sum = 0, weights = 0;
        foreach ((int parent, double weight) in Parents(point))
        {
            double? value = Array.IndexOf(corners, parent) is >= 0 and var k ? values[k]
                : Array.IndexOf(middles, parent) is >= 0 and var m ? (values[m] + values[(m + 1) % values.Length]) / 2
                : Source.Cells[cell].Length == 9 && Source.Cells[cell][8] == parent ? values.Average() : null;
            (sum, weights) = value is { } known ? (sum + (weight * (known - values[0])), weights + weight) : (sum, weights);
        }
        return weights > 1e-6 ? values[0] + (sum / weights) : values.Average();
    }

    /// <summary>Where a point lies in the source, before any snapping or transforming.</summary>
    public Vec3 InSource(int point)
    {
        if (Now.Blends.RowOf(point) is not (>= 0 and var row))
            return Now.Origins[point] >= 0 ? Source.Points[Now.Origins[point]] : Mesh.Points[point];
        Vec3 at = default;
        for (int k = 0; k < Now.Blends.Parents[row].Length; k++)
            at += Now.Blends.Weight(row, k) * Source.Points[Now.Blends.Parents[row][k]];
        return at;
    }

    /// <summary>The share of the way along a line of the source at which a point lies.</summary>
    public double Along(int point, int line)
    {
        Vec3 start = Source.Points[Source.Cells[line][0]], span = Source.Points[Source.Cells[line][1]] - start;
        return span.LengthSquared > 0 ? Math.Round((InSource(point) - start).Dot(span) / span.LengthSquared, 12) : 0;
    }

    /// <summary>
    /// The system of a point's displacements. A new one takes that of its parents if they agree, else the basic.
    /// </summary>
    public int SystemOf(int point) => Now.Origins[point] >= 0 ? Index.SystemOf(Now.Origins[point])
        : Index.Data.DisplacementSystems.Count > 0 &&
            Parents(point).Select(parent => Index.SystemOf(parent.Point)).Distinct().ToArray() is [var shared] ? shared : 0;

    /// <summary>
    /// Fails if a point has other axes than one of its parents, so that some components would change their meaning.
    /// </summary>
    public void RequireSameAxes(int point, int components, Entry entry)
    {
        if (Index.Data.DisplacementSystems.Count == 0 || Index.Control.IsThermal || Components.IsIsotropic(components))
            return;
        foreach ((int parent, _) in Parents(point).Where(parent => Index.SystemOf(parent.Point) != SystemOf(point)))
        {
            throw entry.Place.Error($"{entry.Name} reaches new grids beside grid {Source.PointNumber(parent)}, between grids " +
                "with different displacement systems; give them all one CD");
        }
    }

    /// <summary>Fails if a point that a card makes dependent has come to hang, since it cannot depend on both.</summary>
    public void RequireUnhung(int point, int components, Entry entry)
    {
        if (point >= 0 && (Bound(point) & components) != 0)
        {
            throw entry.Place.Error(
                $"{entry.Name} makes grid {Grid(point)} dependent, and this run makes it a hanging node; leave out --hanging");
        }
    }
}

using System.Collections.ObjectModel;

namespace MeshHub;

/// <summary>
/// An immutable mesh. Use <c>with</c> to change data; the copy shares every array it leaves alone. To change cells,
/// describe a <see cref="MeshEdit"/>, so that everything else follows.
/// </summary>
/// <param name="Points">The positions.</param>
/// <param name="Cells">The cells, of any mix of types and dimensions.</param>
public sealed record Mesh(ReadOnlyArray<Vec3> Points, CellList Cells)
{
    /// <summary>Named sets of points, cells and sides.</summary>
    public ReadOnlyArray<Group> Groups { get; init; }

    /// <summary>Named values.</summary>
    public ReadOnlyArray<Field> Fields { get; init; }

    /// <summary>The source's node numbers. Empty when they run from 1 in order.</summary>
    public ReadOnlyArray<long> PointNumbers { get; init; }

    /// <summary>The source's element numbers. Empty when they run from 1 in order.</summary>
    public ReadOnlyArray<long> CellNumbers { get; init; }

    /// <summary>
    /// The tag of the source's model entity for each cell, within the cell's dimension. Empty when it had none.
    /// </summary>
    public ReadOnlyArray<int> CellEntities { get; init; }

    /// <summary>Periodic pairs of points.</summary>
    public ReadOnlyArray<PeriodicLink> Periodic { get; init; }

    /// <summary>The hanging nodes, each with the nodes of the edge or face that it hangs on, and their weights there.</summary>
    public Parentage Hanging { get; init; }

    /// <summary>Text about the whole mesh, such as a title. A format's own keys start with its name: "obj.mtllib".</summary>
    public IReadOnlyDictionary<string, string> Metadata { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Where the boundary lies on the run's geometry, if there is one.</summary>
    public Classification? Classification { get; init; }

    /// <summary>The families that nested refinement has made, if any.</summary>
    public RefinementHistory? History { get; init; }

    /// <summary>While a mesh of second order is edited by its corners, its own cells, in the same order.</summary>
    internal CellList? CurvedCells { get; init; }

    /// <summary>In a distributed run, how this rank's mesh joins the others'.</summary>
    internal MeshPiece? Piece { get; init; }

    /// <summary>The solver's model that rides on the mesh, and what has become of the mesh since it was read.</summary>
    public Lineage? Lineage { get; init; }

    /// <summary>
    /// Set by the reader of a deck, where loads and constraints name things by number. New points and cells are then numbered
    /// on from these, so that no old number comes to mean something else.
    /// </summary>
    public UsedNumbers? UsedNumbers { get; init; }

    /// <summary>The highest dimension of any cell.</summary>
    public int Dimension => Cells.Dimension;

    /// <summary>The number that users know a point by.</summary>
    public long PointNumber(int point) => PointNumbers.IsEmpty ? point + 1 : PointNumbers[point];

    /// <summary>The number that users know a cell by.</summary>
    public long CellNumber(int cell) => CellNumbers.IsEmpty ? cell + 1 : CellNumbers[cell];

    /// <summary>The mean of a cell's corners.</summary>
    public Vec3 Center(int cell) => Center(Cells.Corners(cell));

    /// <summary>The mean of some points.</summary>
    public Vec3 Center(ReadOnlySpan<int> points)
    {
        Vec3 sum = default;
        foreach (int point in points)
            sum += Points[point];
        return sum / points.Length;
    }

    /// <summary>The centres of the cells from <paramref name="start"/> on, found more quickly than one by one.</summary>
    internal void Centers(int start, Span<Vec3> centers)
    {
        const int ahead = 16;
        ReadOnlySpan<Vec3> points = Points;
        for (int done = 0; done < centers.Length;)
        {
            CellBlock block = Cells.BlockOf(start + done);
            int most = block.Type.Order == 1 ? int.MaxValue : block.Type.CornerCount;
            for (int i = start + done - Cells.Start(block); i < block.Count && done < centers.Length; i++)
            {
                foreach (int point in block[Math.Min(i + ahead, block.Count - 1)])
                    Arrays.Prefetch(in points[point]);
                ReadOnlySpan<int> corners = block[i];
                corners = corners[..Math.Min(most, corners.Length)];
                Vec3 sum = default;
                foreach (int point in corners)
                    sum += points[point];
                centers[done++] = sum / corners.Length;
            }
        }
    }

    /// <summary>The mesh with that field, in place of any with its name and location.</summary>
    public Mesh WithField(Field field) =>
        this with { Fields = [.. Fields.Where(old => old.Name != field.Name || old.Location != field.Location), field] };

    /// <summary>The first field with that name; a failure that suggests names when there is none.</summary>
    public Field FieldNamed(string name) => Fields.FirstOrDefault(field => field.Name == name)
        ?? throw new MeshHubException(
            $"the mesh has no field '{name}'{Spelling.SuggestOrList(name, Fields.Select(f => f.Name))}");

    /// <summary>
    /// Every group with that label, or failing that with that tag; a failure that suggests names when there is none.
    /// </summary>
    public IReadOnlyList<Group> GroupsNamed(string name)
    {
        Group[] found = [.. Groups.Where(group => group.Label == name)];
        if (found.Length == 0 && int.TryParse(name, System.Globalization.CultureInfo.InvariantCulture, out int tag))
            found = [.. Groups.Where(group => group.Tag == tag)];
        return found.Length > 0
            ? found
            : throw new MeshHubException(
                $"the mesh has no group '{name}'{Spelling.SuggestOrList(name, Groups.Select(g => g.Label))}");
    }
}

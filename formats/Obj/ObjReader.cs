using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Obj;

/// <summary>
/// Reads an OBJ file: blocks of lines are parsed on all threads and joined here in order. The mesh has exactly the
/// file's vertices; normals and UVs become fields on points where each point has one value, else on the nodes of cells.
/// </summary>
internal sealed class ObjReader(InputFile file)
{
    private readonly MeshBuilder builder = new();
    private readonly ObjGroups groups = new(file);
    private readonly List<Vec3> uvs = [], normals = [];
    private ObjBlock[] blocks = [];

    public Mesh Read()
    {
        blocks = [.. TextBlock.ParseAll(file, line => !ObjBlock.IsContinued(line), ObjBlock.Parse)];
        int pointCount = blocks.Sum(block => block.Points.Count);
        ReportSkipped(pointCount);
        builder.Points.Capacity = pointCount;
        foreach (ObjBlock block in blocks)
            Join(block, pointCount);
        groups.AddTo(builder);
        AddColors();
        AddCornerField(ObjFormat.Normal, normals, 3, block => block.CornerNormals);
        AddCornerField(ObjFormat.Uv, uvs, uvs.Exists(uv => uv.Z is < 0 or > 0) ? 3 : 2, block => block.CornerUvs);
        Mesh mesh = builder.Build() with { CellNumbers = default };
        string libraries = string.Join('\n', groups.Libraries.Distinct());
        return libraries.Length == 0
            ? mesh
            : mesh with { Metadata = new Dictionary<string, string> { [ObjFormat.Libraries] = libraries } };
    }

    private void ReportSkipped(int pointCount)
    {
        if (Array.Find(blocks, block => block.UnknownCount > 0)?.FirstUnknown is var (keyword, position))
        {
            if (pointCount == 0)
                throw file.Scan().ErrorAt(position, $"'{keyword}' is no OBJ statement, and the file has no vertices");
            int unknown = blocks.Sum(block => block.UnknownCount);
            file.Warn($"skipped {unknown} statements that are not part of a polygon mesh, first '{keyword}'");
        }
        if (blocks.Sum(block => block.ShortRecords) is > 0 and var count)
            file.Warn($"skipped {count} faces or lines that have too few vertices");
        if (blocks.Sum(block => block.ExtraValues) is > 0 and var weighted)
            file.Warn($"skipped the values after the third coordinate of {weighted} vertices");
    }

    private void Join(ObjBlock block, int pointCount)
    {
        IndexColumn corners = block.CornerPoints;
        if (corners.Highest.Reference > pointCount)
            throw file.Scan()
                .ErrorAt(corners.Highest.Position, $"vertex {corners.Highest.Reference} is used, but the file has {pointCount}");
        if (corners.FurthestBack.Items > builder.Points.Count)
            throw file.Scan()
                .ErrorAt(corners.FurthestBack.Position, "a negative vertex number counts back past the first vertex");
        corners.Rebase(builder.Points.Count);
        block.CornerUvs.Rebase(uvs.Count);
        block.CornerNormals.Rebase(normals.Count);
        builder.Points.AddRange(CollectionsMarshal.AsSpan(block.Points));
        uvs.AddRange(CollectionsMarshal.AsSpan(block.Uvs));
        normals.AddRange(CollectionsMarshal.AsSpan(block.Normals));

        int firstCell = builder.Cells.Count;
        AddCells(CollectionsMarshal.AsSpan(block.CellSizes), corners.Indices);
        foreach (Statement statement in block.Statements)
        {
            groups.CoverCells(firstCell + statement.CellsBefore);
            groups.Apply(statement);
        }
        groups.CoverCells(builder.Cells.Count);
    }

    private void AddCells(ReadOnlySpan<int> sizes, ReadOnlySpan<int> corners)
    {
        while (sizes is [var size, ..])
        {
            int count = size > 4 ? 1 : sizes.IndexOfAnyExcept(size) is >= 0 and var other ? other : sizes.Length;
            if (size > 4)
                builder.Cells.Add(CellShape.Polygon, corners[..size]);
            else
                builder.Cells.AddRange(ReferenceCell.SideShape(size), corners[..(size * count)]);
            sizes = sizes[count..];
            corners = corners[(size * count)..];
        }
    }

    private void AddColors()
    {
        if (Array.TrueForAll(blocks, block => block.Colors.Count == 0))
            return;
        double[] rgba = Arrays.Filled(4 * builder.Points.Count, double.NaN);
        int first = 0;
        foreach (ObjBlock block in blocks)
        {
            block.Colors.CopyTo(rgba, 4 * first);
            first += block.Points.Count;
        }
        bool hasAlpha = false;
        for (int i = 3; i < rgba.Length; i += 4)
            hasAlpha |= !double.IsNaN(rgba[i]);
        double[] values = hasAlpha ? rgba : new double[3 * first];
        for (int i = 0; !hasAlpha && i < values.Length; i++)
            values[i] = rgba[i + (i / 3)];
        builder.Fields.Add(Field.Real(ObjFormat.Color, FieldLocation.Point, values, hasAlpha ? 4 : 3));
    }

    private void AddCornerField(string name, List<Vec3> items, int components, Func<ObjBlock, IndexColumn> column)
    {
        if (Array.Exists(blocks, block => column(block).Highest.Reference > items.Count))
            file.Warn($"some faces refer to a {name} that the file does not have; those corners get none");
        if (items.Count == 0)
            return;
        int[] ofCorners = Arrays.Filled(blocks.Sum(block => block.CornerPoints.Indices.Length), IndexColumn.None);
        int first = 0;
        foreach (ObjBlock block in blocks)
        {
            column(block).Indices.CopyTo(ofCorners.AsSpan(first));
            first += block.CornerPoints.Indices.Length;
        }
        int[]? ofPoints = ItemOfEachPoint(ofCorners, CollectionsMarshal.AsSpan(items));
        if (ofPoints?.AsSpan().ContainsAnyExcept(IndexColumn.None) == false)
            return;
        int[] rows = ofPoints ?? ofCorners;
        double[] values = Arrays.Allocate<double>((long)rows.Length * components);
        for (int row = 0, next = 0; row < rows.Length; row++)
        {
            for (int k = 0; k < components; k++)
                values[next++] = (uint)rows[row] < items.Count ? items[rows[row]][k] : double.NaN;
        }
        builder.Fields.Add(Field.Real(name, ofPoints is null ? FieldLocation.CellNode : FieldLocation.Point, values, components));
    }

    /// <summary>The item that all corners at each point agree on, or null if they differ somewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[]? ItemOfEachPoint(ReadOnlySpan<int> ofCorners, ReadOnlySpan<Vec3> items)
    {
        int[] ofPoints = Arrays.Filled(builder.Points.Count, IndexColumn.None);
        bool inStep = items.Length == ofPoints.Length;
        int corner = 0;
        foreach (ObjBlock block in blocks)
        {
            foreach (int point in block.CornerPoints.Indices)
            {
                if (ofCorners[corner++] is var item && (uint)item >= items.Length)
                    continue;
                if (ofPoints[point] >= 0 && items[ofPoints[point]] != items[item])
                    return null;
                ofPoints[point] = item;
                inStep &= item == point;
            }
        }

        // One item for each vertex, in step with them, holds for the vertices of no face too: point clouds are written so.
        return inStep ? Arrays.Sequence(ofPoints.Length) : ofPoints;
    }
}

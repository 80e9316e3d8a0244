using System.Text;

namespace MeshHub.Formats.Vtk;

/// <summary>
/// Reads a legacy VTK file of any version and dataset type. Sections may come in any order and letter case, so they are
/// collected first and made a mesh at the end. The layout of cells is told by the content, not by the version.
/// </summary>
internal sealed class LegacyReader
{
    private static readonly string[] CellLists = ["VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS", "CELLS"];
    private readonly InputFile file;
    private readonly Scanner scanner;
    private readonly LegacyInput input;
    private readonly Piece piece;
    private readonly bool isBeforeVersion5;
    private readonly ListedCells?[] lists = new ListedCells?[CellLists.Length];
    private readonly double[]?[] axes = new double[3][];
    private readonly double[] origin = [0, 0, 0], spacing = [1, 1, 1], direction = [1, 0, 0, 0, 1, 0, 0, 0, 1];
    private Vec3[]? points;
    private int[]? codes;
    private PointLattice? lattice;
    private double[] firstIndex = [0, 0, 0];

    public LegacyReader(InputFile file)
    {
        (this.file, scanner, piece) = (file, file.Scan(), new(file));
        if (!Recognizes(file))
            throw file.Error(file.Length == 0 ? "the file is empty"
                : "this is not a VTK file: it starts with neither '# vtk' nor XML");
        scanner.HasWord();
        ReadOnlySpan<byte> header = scanner.ReadLine();
        isBeforeVersion5 = header.IndexOfAnyInRange((byte)'0', (byte)'9') is var digit && (digit < 0 || header[digit] < '5');
        ReadTitle();
        bool binary = scanner.Accept("BINARY");
        if (!binary && !scanner.Accept("ASCII"))
            throw scanner.Unexpected(scanner.ReadWord(), "ASCII or BINARY");
        input = new(file, scanner, binary);
    }

    public static bool Recognizes(InputFile file) =>
        file.Head.TrimStart(" \t\r\n"u8) is [(byte)'#', .. var rest] &&
        rest.TrimStart(" \t"u8) is { Length: >= 3 } words && Ascii.EqualsIgnoreCase(words[..3], "vtk");

    public Mesh Read()
    {
        scanner.Expect("DATASET");
        string dataset = input.Keyword();
        if (dataset is not ("UNSTRUCTURED_GRID" or "POLYDATA" or "STRUCTURED_GRID" or "RECTILINEAR_GRID" or "STRUCTURED_POINTS"))
            throw scanner.Error($"a dataset of type '{dataset}' holds no mesh that can be read");
        var attributes = new LegacyAttributes(scanner, input, piece);
        while (input.Keyword() is { Length: > 0 } keyword)
        {
            if (keyword[0] == '#')
                scanner.ReadLine();
            else if (!ReadGeometry(keyword) && !attributes.Read(keyword))
                throw scanner.Error($"expected a keyword, found '{keyword}'; the count before it may be wrong");
        }
        if (dataset is "UNSTRUCTURED_GRID" or "POLYDATA")
            piece.SetCells(points ?? [], dataset == "POLYDATA" ? ListedCells.OfPolyData(lists[..^1]) : UnstructuredCells());
        else
            piece.SetCells(LatticePoints(dataset, lattice ?? throw file.Error("there are no DIMENSIONS")), lattice);
        return piece.ToMesh();
    }

    // The title may be blank, and editors and scripts add or remove blank lines around it.
    private void ReadTitle()
    {
        long start = scanner.Position;
        bool untitled = (scanner.Accept("ASCII") || scanner.Accept("BINARY")) && !scanner.HasWordOnLine() &&
            scanner.Accept("DATASET");
        scanner.Position = start;
        if (!untitled && scanner.HasWord())
            scanner.ReadLine();
    }

    private bool ReadGeometry(string keyword)
    {
        switch (keyword)
        {
            case "POINTS":
                int count = input.Count("points");
                points = ReadArray(keyword, count, 3, null, array => array.ToPoints(count));
                return true;
            case "CELL_TYPES":
                codes = ReadIndices(keyword, input.Count("cells"), "INT");
                return true;
            case "X_COORDINATES" or "Y_COORDINATES" or "Z_COORDINATES":
                axes[keyword[0] - 'X'] = ReadArray(keyword, input.Count("coordinates"), 1, null, array =>
                    array.ToReals(array.Length));
                return true;
            case "DIMENSIONS":
                lattice = new(file, scanner.ReadInt(), scanner.ReadInt(), scanner.ReadInt());
                return true;
            case "EXTENT":
                long[] ends = Array.ConvertAll(new int[6], _ => (long)scanner.ReadInt());
                lattice = new(file, ends[1] - ends[0] + 1, ends[3] - ends[2] + 1, ends[5] - ends[4] + 1);
                firstIndex = [ends[0], ends[2], ends[4]];
                return true;
            case "ORIGIN" or "SPACING" or "ASPECT_RATIO" or "DIRECTION":
                scanner.ReadReals(keyword == "ORIGIN" ? origin : keyword == "DIRECTION" ? direction : spacing);
                return true;
            case Blanking.Visibility:
                piece.Add(ReadArray(keyword, input.Count("points"), 1, null, array => array.ToField(FieldLocation.Point, null)));
                return true;
            case var _ when Array.IndexOf(CellLists, keyword) is >= 0 and var list:
                lists[list] = ReadCells(keyword, input.Count("cells"), input.Count("indices"));
                return true;
            default:
                return false;
        }
    }

    private ListedCells ReadCells(string keyword, int count, int size)
    {
        if (input.Accept("OFFSETS"))
        {
            int[] offsets = ReadIndices("OFFSETS", count, null);
            scanner.Expect("CONNECTIVITY");
            return new([], offsets is [] ? [] : offsets[1..], ReadIndices("CONNECTIVITY", size, null));
        }

        // Each cell is its length and its points. The lengths are taken out in place.
        long start = scanner.Position;
        int[] values = ReadIndices(keyword, size, "INT"), ends = Arrays.Allocate<int>(Math.Min(count, size));
        for (int cell = 0, from = 0; cell < count; cell++)
        {
            int length = from < size ? values[from++] : -1;
            if (length < 0 || length > size - from)
                throw scanner.ErrorAt(start, $"cell {cell} does not fit in the {size} numbers of {keyword}");
            for (int end = from + length; from < end; from++)
                values[from - cell - 1] = values[from];
            ends[cell] = from - cell - 1;
        }
        return new([], ends, values);
    }

    private ListedCells UnstructuredCells()
    {
        ListedCells cells = lists[^1] ?? new([], [], []);
        if ((codes ??= []).Length != cells.Ends.Length)
            throw file.Error($"there are {cells.Ends.Length} CELLS but {codes.Length} CELL_TYPES; the file may be truncated");
        return cells with { Codes = codes, IsOurs = piece.IsOurs, OldHexahedra = isBeforeVersion5 };
    }

    private Vec3[] LatticePoints(string dataset, PointLattice grid)
    {
        if (dataset == "STRUCTURED_POINTS")
            return Images.Points(grid, origin, spacing, direction, firstIndex);
        if (dataset == "STRUCTURED_GRID")
            return points?.Length == grid.PointCount ? points : throw file.Error($"the DIMENSIONS need {grid.PointCount} POINTS");
        for (int axis = 0; axis < 3; axis++)
        {
            if (axes[axis]?.Length != grid.PointsAlong(axis))
                throw file.Error($"the DIMENSIONS need {grid.PointsAlong(axis)} {(char)('X' + axis)}_COORDINATES");
        }
        return grid.Points((i, j, k) => new(axes[0]![i], axes[1]![j], axes[2]![k]));
    }

    private int[] ReadIndices(string name, int count, string? type) =>
        ReadArray(name, count, 1, type, array => array.ToIndices(count));

    // Without a given type, the header ends with one.
    private T ReadArray<T>(string name, int rows, int components, string? type, Func<StoredNumbers, T> read)
    {
        type ??= input.Keyword();
        input.EndHeader();
        T values = read(input.Numbers(name, type, rows, components));
        input.SkipMetadata(components);
        return values;
    }
}

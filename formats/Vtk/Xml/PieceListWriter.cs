using System.Globalization;
using System.Security;
using System.Text;

namespace MeshHub.Formats.Vtk;

/// <summary>Writes a .pvtu file and its pieces: "part.pvtu" lists "part_0.vtu", "part_1.vtu" and so on.</summary>
internal static class PieceListWriter
{
    public static void Write(Mesh mesh, OutputFile file, WedgeSense wedges)
    {
        Grid.ReportHiddenFields(mesh, file);
        var grid = Grid.Of(mesh, wedges);
        XmlGridWriter.WriteUnstructured(grid, new Companion(file, PieceName(file, 0)));
        WriteList(file, Declarations(grid.Arrays), [0]);
    }

    /// <summary>One rank's piece. Its numbers become VTK's global ids.</summary>
    public static void WritePiece(Mesh mesh, PieceOutput file, WedgeSense wedges)
    {
        Grid.ReportHiddenFields(mesh, file);
        mesh = WithIds(WithIds(mesh, FieldLocation.Point, mesh.PointNumbers), FieldLocation.Cell, mesh.CellNumbers) with
        {
            PointNumbers = default,
            CellNumbers = default,
        };
        var grid = Grid.Of(mesh, wedges);
        IReadOnlyList<FlatArray> arrays = grid.Arrays;
        if (!mesh.Points.IsEmpty)
            XmlGridWriter.WriteUnstructured(grid, new Companion(file, PieceName(file, file.Index)));

        // VTK shows the arrays that the list declares, and they must be alike in every piece.
        char[][] declared = file.Gather(mesh.Points.IsEmpty ? [] : string.Join('\n', Declarations(arrays, file)).ToCharArray());
        int[] written = [.. Enumerable.Range(0, declared.Length).Where(rank => declared[rank].Length > 0)];
        string[][] lines = Array.ConvertAll(written, rank => new string(declared[rank]).Split('\n'));
        List<string> common =
            lines.Length == 0 ? Declarations(arrays) : [.. lines[0].Where(line => lines.All(own => own.Contains(line)))];
        if (file.Index == 0)
            WriteList(file, common, written);
    }

    private static string PieceName(OutputFile file, int index) =>
        string.Create(CultureInfo.InvariantCulture, $"{Path.GetFileNameWithoutExtension(file.Name)}_{index}.vtu");

    private static Mesh WithIds(Mesh mesh, FieldLocation location, ReadOnlyArray<long> numbers) =>
        mesh.WithField(Field.Labels(XmlGridWriter.GlobalIdsName(location), location, numbers));

    private static List<string> Declarations(IReadOnlyList<FlatArray> arrays, PieceOutput? piece = null)
    {
        List<string> lines = [];
        foreach (FieldLocation location in (FieldLocation[])[FieldLocation.Point, FieldLocation.Cell])
        {
            string section = $"P{location}Data";
            string ids = XmlGridWriter.GlobalIdsName(location);
            lines.Add(piece is null ? $"    <{section}>" : $"    <{section} GlobalIds=\"{ids}\">");
            foreach (FlatArray array in arrays.Where(array => array.Location == location))
            {
                string idType = piece is not null && array.Name == ids ? " IdType=\"1\"" : "";
                lines.Add(string.Create(CultureInfo.InvariantCulture,
                    $"      <PDataArray type=\"{XmlFile.TypeNames[(int)array.Type]}\"{idType} " +
                    $"Name=\"{SecurityElement.Escape(array.Name)}\" NumberOfComponents=\"{array.Components}\"/>"));
            }
            lines.Add($"    </{section}>");
        }
        return lines;
    }

    private static void WriteList(OutputFile file, List<string> declarations, int[] pieces)
    {
        string[] lines =
        [
            "<?xml version=\"1.0\"?>",
            "<VTKFile type=\"PUnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">",
            "  <PUnstructuredGrid GhostLevel=\"0\">",
            .. declarations,
            "    <PPoints><PDataArray type=\"Float64\" Name=\"Points\" NumberOfComponents=\"3\"/></PPoints>",
            .. pieces.Select(index => $"    <Piece Source=\"{SecurityElement.Escape(PieceName(file, index))}\"/>"),
            "  </PUnstructuredGrid>",
            "</VTKFile>\n",
        ];
        file.Stream.Write(Encoding.UTF8.GetBytes(string.Join('\n', lines)));
    }
}

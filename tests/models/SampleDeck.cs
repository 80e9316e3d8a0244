using System.Text;
using static System.FormattableString;

namespace MeshHub.Tests;

/// <summary>
/// The text of a deck for a generated mesh, written here without MeshHub's writer. Faces are numbered, and nodal loads are
/// weighted, as the CalculiX manual gives them.
/// </summary>
public sealed class SampleDeck
{
    public const string Elastic =
        "*MATERIAL, NAME=STEEL\n*ELASTIC\n1000., 0.25\n*DENSITY\n1.\n*EXPANSION\n0.001\n*CONDUCTIVITY\n2.\n";
    private readonly string type;

    /// <summary>The unit square or cube in <paramref name="n"/> cells along each side, with its inner points shaken.</summary>
    public SampleDeck(string type, int n = 3, Func<Vec3, Vec3> map = null, int seed = 7)
    {
        this.type = type;
        int nodes = int.Parse(string.Concat(type.Replace("C3D", "").Replace("M3D", "").Where(char.IsAsciiDigit)), null);
        Mesh mesh = type.StartsWith("C3D", StringComparison.Ordinal)
            ? nodes is 4 or 10 ? Samples.Tetrahedra(n, seed) : Samples.Hexahedra(n, nodes == 8 ? seed : 0)
            : nodes is 3 or 6 ? Samples.Triangles(n, seed) : Samples.Quads(n, seed);
        mesh = new(mesh.Points, new(mesh.Points.Length, mesh.Cells.BlockOf(mesh.Body()[0])));
        mesh = nodes > mesh.Cells[0].Length ? mesh.Stage("order", ("serendipity", true)) : mesh;
        Mesh = map is null ? mesh : mesh.Moved(map);
    }

    public Mesh Mesh { get; }

    public bool IsSolid => Mesh.Dimension == 3;

    /// <summary>Nodes in NALL, elements in EALL, a material and a section.</summary>
    public string Body => Nodes() + Elements() + Elastic + (type[0] == 'S' ? "*SHELL SECTION, ELSET=EALL, MATERIAL=STEEL\n0.05\n"
        : $"*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL\n{(IsSolid ? "" : "1.\n")}");

    private int[][] Faces => Mesh.Cells.TypeOf(0).Shape switch
    {
        CellShape.Hexahedron => [[0, 1, 2, 3], [4, 7, 6, 5], [0, 4, 5, 1], [1, 5, 6, 2], [2, 6, 7, 3], [3, 7, 4, 0]],
        CellShape.Tetrahedron => [[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]],
        CellShape.Quad => [[0, 1], [1, 2], [2, 3], [3, 0]],
        _ => [[0, 1], [1, 2], [2, 0]],
    };

    public string Nodes(string keyword = "*NODE, NSET=NALL", int offset = 0) => $"{keyword}\n" +
        string.Concat(
        Mesh.Points.Select((at, point) => Invariant($"{point + 1 + offset}, {at.X:G15}, {at.Y:G15}, {at.Z:G15}\n")));

    public string Elements(string set = "EALL", int offset = 0) => $"*ELEMENT, TYPE={type}, ELSET={set}\n" + string.Concat(
        Enumerable.Range(0, Mesh.Cells.Count).Select(cell => string.Join(",\n", Mesh.Cells[cell].ToArray().Prepend(cell)
            .Select(item => item + 1 + offset).Chunk(16).Select(line => string.Join(", ", line))) + "\n"));

    /// <summary>The numbers of the nodes where a condition holds.</summary>
    public int[] Where(Func<Vec3, bool> holds) =>
        [.. Enumerable.Range(1, Mesh.Points.Length).Where(node => holds(Mesh.Points[node - 1]))];

    public int NodeAt(Vec3 at) => Assert.Single(Where(point => (point - at).Length < 1e-9));

    public string Set(string name, Func<Vec3, bool> holds) =>
        $"*NSET, NSET={name}\n" + string.Concat(Where(holds).Select(n => $"{n},\n"));

    /// <summary>A line for each node where a condition holds: its number, and then some text.</summary>
    public string EachNode(Func<Vec3, bool> holds, Func<Vec3, FormattableString> rest) =>
        string.Concat(Where(holds).Select(node => $"{node}, {Invariant(rest(Mesh.Points[node - 1]))}\n"));

    /// <summary>A line for each face where a condition holds, such as "7, P2, 10.".</summary>
    public string EachFace(Func<Vec3, bool> holds, string prefix, string rest = "", int offset = 0) =>
        string.Concat(FacesWhere(holds).Select(face => $"{face.Cell + 1 + offset}, {prefix}{face.Number}{rest}\n"));

    /// <summary>The nodal loads of an even traction on flat faces. Those that are zero are left out.</summary>
    public string Traction(Func<Vec3, bool> holds, int freedom, double traction)
    {
        SortedDictionary<int, double> loads = [];
        foreach ((int cell, _, int[] corners) in FacesWhere(holds))
        {
            Vec3[] x = Array.ConvertAll(corners, point => Mesh.Points[point]);
            double size = x.Length == 2 ? (x[1] - x[0]).Length : CellMeasures.AreaVector(Mesh.Points, corners).Length;
            int[] middles =
                [.. Mesh.Cells[cell][Mesh.Cells.Corners(cell).Length..].ToArray().Where(point => holds(Mesh.Points[point]))];
            (double corner, double middle) = (corners.Length, middles.Length) switch
            {
                (2, 1) => (1.0 / 6, 2.0 / 3),
                (3, 3) => (0, 1.0 / 3),
                (4, 4) => (-1.0 / 12, 1.0 / 3),
                _ => (1.0 / corners.Length, 0),
            };
            foreach ((int k, int point) in corners.Concat(middles).Index())
            {
                // A corner of a bilinear face gets more where the face is wider.
                double share = k >= x.Length ? size * middle : (x.Length, middles.Length) != (4, 0) ? size * corner
                    : (size + ((x[(k + 1) % 4] - x[k]).Cross(x[(k + 3) % 4] - x[k]).Length / 2)) / 6;
                loads[point] = loads.GetValueOrDefault(point) + (traction * share);
            }
        }
        var text = new StringBuilder();
        foreach ((int point, double load) in loads.Where(pair => pair.Value != 0))
            text.Append(Invariant($"{point + 1}, {freedom}, {load:G13}\n"));
        return text.ToString();
    }

    private IEnumerable<(int Cell, int Number, int[] Corners)> FacesWhere(Func<Vec3, bool> holds) =>
        from cell in Enumerable.Range(0, Mesh.Cells.Count)
        from face in Faces.Index()
        let corners = Array.ConvertAll(face.Item, k => Mesh.Cells[cell][k])
        where corners.All(point => holds(Mesh.Points[point]))
        select (cell, face.Index + 1, corners);
}

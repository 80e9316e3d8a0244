using System.Globalization;

namespace MeshHub.Plugins.Cad.Worker;

/// <summary>Cuts the bodies of an assembly where they meet, so that they share faces, curves and corners there.</summary>
internal static class Imprint
{
    // Faces that are meant to touch differ by the rounding of their file. This is a share of the diagonal.
    private const double Contact = 1e-6;

    /// <summary>Returns, for each piece, the tag and the name of the body or named face that it was cut from.</summary>
    public static Dictionary<(int, int), (int Tag, string Name)> Run(Gmsh gmsh, int dimension, List<string> warnings)
    {
        // Where bodies overlap, the smaller one is the pin or the insert, and keeps its shape.
        int[] bodies = gmsh.Entities(dimension);
        IEnumerable<int> faces = dimension < 3 ? [] : bodies.SelectMany(solid => gmsh.Boundary(3, solid)).Distinct();
        (int Dimension, int Tag)[] wholes =
        [
            .. bodies.OrderBy(body => (float)gmsh.Measure(dimension, body)).Select(body => (dimension, body)),
            .. faces.Where(face => gmsh.Name(2, face).Length > 0).Select(face => (2, face)),
        ];
        string[] names = Array.ConvertAll(wholes, whole => gmsh.Name(whole.Dimension, whole.Tag));

        gmsh.Set("Geometry.ToleranceBoolean", Contact * gmsh.Diagonal());
        int[][] pieces = gmsh.Fragment(wholes);
        gmsh.Synchronize();

        Dictionary<(int, int), (int Tag, string Name)> origins = [];
        List<int> shared = [];
        for (int i = 0; i < wholes.Length; i++)
        {
            if (i < bodies.Length && pieces.ElementAtOrDefault(i) is null or [])
                throw new GmshException($"OpenCASCADE lost body {wholes[i].Tag} in joining the bodies; leave out --conforming");
            foreach (int piece in pieces.ElementAtOrDefault(i) ?? [])
            {
                bool isBody = i < bodies.Length;
                if (!origins.TryAdd((wholes[i].Dimension, piece), (isBody ? wholes[i].Tag : piece, names[i])) && isBody)
                    shared.Add(piece);
            }
        }
        if (shared.Count > 0)
            warnings.Add(Overlap(gmsh, dimension, [.. shared.Distinct()]));
        return origins;
    }

    private static string Overlap(Gmsh gmsh, int dimension, int[] pieces)
    {
        double[] measures = Array.ConvertAll(pieces, piece => gmsh.Measure(dimension, piece));
        double[] box = gmsh.Bounds(dimension, pieces[Array.IndexOf(measures, measures.Max())]);
        return string.Create(CultureInfo.InvariantCulture,
            $"its bodies overlap by {(dimension == 3 ? "a volume" : "an area")} of {measures.Sum():G3}, most of all around " +
            $"({(box[0] + box[3]) / 2:G6}, {(box[1] + box[4]) / 2:G6}, {(box[2] + box[5]) / 2:G6}); " +
            $"each overlap goes to the smaller body");
    }
}

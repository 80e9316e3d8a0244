using System.Globalization;

namespace MeshHub.Formats.Netgen;

/// <summary>Netgen's numbered lists of pairs of points. Those that are periodic are the mesh's periodic links.</summary>
internal sealed class Identifications
{
    private const int Undefined = 1, Periodic = 2;
    private readonly SortedDictionary<int, (List<int> Masters, List<int> Copies)> pairs = [];
    private readonly List<int> types = [];

    public static void Write(Mesh mesh, Emitter text)
    {
        if (mesh.Periodic.IsEmpty)
            return;
        text.Line("\nidentifications").Number(mesh.Periodic.Sum(link => link.Points.Length)).Line();
        foreach ((int index, PeriodicLink link) in mesh.Periodic.Index())
        {
            for (int i = 0; i < link.Points.Length; i++)
                text.Table([link.MasterPoints[i] + 1, link.Points[i] + 1, index + 1], 3);
        }
        text.Line("identificationtypes").Number(mesh.Periodic.Length).Line();
        text.Table(Arrays.Filled<long>(mesh.Periodic.Length, Periodic), mesh.Periodic.Length);
    }

    public static IEnumerable<Note> Notes(Mesh mesh) => mesh.Periodic.Select((link, index) => new Note("periodic",
        FormattableString.Invariant($"number={index + 1} dimension={link.Dimension} entity={link.Entity} ") +
        FormattableString.Invariant($"master={link.MasterEntity} affine=") +
        string.Join(',', link.Affine.Select(value => value.ToString(CultureInfo.InvariantCulture)))));

    public void ReadPairs(RowReader rows, CellRows cells)
    {
        for (int left = rows.Count(3, "identifications"); left > 0; left--)
        {
            int master = cells.Point(rows.Next("a pair of points").ReadInt()), copy = cells.Point(rows.Int());
            int number = rows.Int();
            pairs.TryAdd(number, ([], []));
            pairs[number].Masters.Add(master);
            pairs[number].Copies.Add(copy);
        }
    }

    public void ReadTypes(RowReader rows)
    {
        for (int left = rows.Count(1, "types of identification"); left > 0; left--)
            types.Add(rows.Next("a type of identification").ReadInt());
    }

    public PeriodicLink[] ToLinks(int dimension, List<Note> notes, InputFile file)
    {
        ILookup<int?, Note> noted = notes.Where(note => note.Kind == "periodic").ToLookup(note => note.Number("number"));
        List<PeriodicLink> links = [];
        foreach ((int number, (List<int> masters, List<int> copies)) in pairs)
        {
            if (number >= 1 && number <= types.Count && types[number - 1] is not (Undefined or Periodic))
            {
                file.Warn($"skipped identification {number}, which pairs close surfaces or edges and is not periodic");
                continue;
            }
            Note? note = noted[number].FirstOrDefault();
            double[] affine = [.. (note?["affine"] ?? "").Split(',')
                .Select(word => double.TryParse(word, CultureInfo.InvariantCulture, out double value) ? value : double.NaN)];
            links.Add(new(Math.Clamp(note?.Number("dimension") ?? (dimension - 1), 0, 3),
                note?.Number("entity") ?? (2 * links.Count) + 2,
                note?.Number("master") ?? (2 * links.Count) + 1, copies.ToArray(), masters.ToArray(),
                affine.Length == 16 && Array.TrueForAll(affine, double.IsFinite) ? affine : null));
        }
        return [.. links];
    }
}

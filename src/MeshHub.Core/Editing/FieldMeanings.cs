using System.Text.RegularExpressions;

namespace MeshHub;

/// <summary>
/// Tells what a field of one whole number for each point or cell stands for, since files do not say. On a piece of a distributed
/// mesh all ranks ask together, and get one answer.
/// </summary>
internal static partial class FieldMeanings
{
    // Fewer values than this may all differ by chance, or be so many labels.
    private const int Many = 32;

    /// <summary>
    /// Whether the values are unique ids. The name says so, as "GlobalNodeIds" or "element_number" do; on cells they must all
    /// differ too, since repeated ones name the cell of a coarser mesh. Many points with no two values alike have ids under
    /// any name but a label's. Cells do not: each may have a material of its own. The rule "label" always means what it says.
    /// </summary>
    public static bool AreIds(Mesh mesh, Field field, Ranks? ranks)
    {
        if (field is not { IsInteger: true, Components: 1, Rule: not TransferRule.Label })
            return false;
        string words = Words(field.Name);
        bool isNamed = IsIdName(words);
        if (field.Location == FieldLocation.Point)
        {
            return isNamed || (!LabelWord().IsMatch(words) && Sum(mesh.Points.Length, ranks) >= Many &&
                Sum(AllDiffer(field.Last.Integers) ? 0 : 1, ranks) == 0);
        }
        return field.Location == FieldLocation.Cell &&
            (isNamed || (IdWord().IsMatch(words) && !LabelWord().IsMatch(words) && Sum(mesh.Cells.Count, ranks) >= Many)) &&
            Sum(AllDiffer(mesh, field, mesh.Dimension) ? 0 : 1, ranks) == 0;
    }

    /// <summary>Whether a field on points is taken for ids by its values alone, which a quantity may have too.</summary>
    public static bool AreGuessedIds(Mesh mesh, Field field, Ranks? ranks) =>
        field is { Location: FieldLocation.Point, IsInteger: true } && Words(field.Name) is var words &&
        !IsIdName(words) && !IdWord().IsMatch(words) && AreIds(mesh, field, ranks);

    /// <summary>Whether the cells of one dimension all have different values.</summary>
    public static bool AllDiffer(Mesh mesh, Field field, int dimension) =>
        AllDiffer(Arrays.Gather(field.Last.Integers, mesh.Cells.OfDimension(dimension)));

    /// <summary>
    /// The value that stands for no label in a field of labels on points, or null for any other field. A colour is none, and nor
    /// is a quantity in whole numbers, which has many values and leaves few points without one.
    /// </summary>
    public static double? NoLabelIn(Mesh mesh, Field field, Ranks? ranks)
    {
        if (field is not { Location: FieldLocation.Point, Components: 1 } ||
            !(field.IsInteger || field.Rule == TransferRule.Label) || AreIds(mesh, field, ranks))
            return null;
        FieldStep values = field.Last;
        (long zeros, long minusOnes, long lower, long missing) = (0, 0, 0, 0);
        HashSet<double> kinds = [];
        for (int point = 0; point < values.Length; point++)
        {
            double value = values[point];
            _ = value == 0 ? zeros++ : value == -1 ? minusOnes++ : value < 0 ? lower++ : double.IsNaN(value) ? missing++ : 0;
            if (kinds.Count <= Many && (point == 0 || value != values[point - 1]))
                kinds.Add(value);
        }
        (zeros, minusOnes, lower, missing) = (Sum(zeros, ranks), Sum(minusOnes, ranks), Sum(lower, ranks), Sum(missing, ranks));
        bool isQuantity =
            Sum(kinds.Count > Many ? 1 : 0, ranks) > 0 && 2 * Math.Max(zeros, minusOnes) < Sum(values.Length, ranks);
        return isQuantity && field.Rule != TransferRule.Label && !LabelWord().IsMatch(Words(field.Name)) ? null
            : missing > 0 ? double.NaN
            : lower == 0 && minusOnes > zeros ? -1 : 0;
    }

    private static bool IsIdName(string words) => IdName().IsMatch(words.Replace(" ", "", StringComparison.Ordinal));

    private static long Sum(long count, Ranks? ranks) => ranks?.Sum(count) ?? count;

    // Labels repeat within the first few values, and ids mostly ascend, so few fields need sorting.
    private static bool AllDiffer(ReadOnlySpan<long> values)
    {
        int ascending = 1;
        while (ascending < values.Length && values[ascending - 1] < values[ascending])
            ascending++;
        if (ascending >= values.Length)
            return true;
        if (values.Length > 1024 && !AllDiffer(values[..1024]))
            return false;
        long[] sorted = values.ToArray();
        Array.Sort(sorted);
        for (int i = 1; i < sorted.Length; i++)
        {
            if (sorted[i - 1] == sorted[i])
                return false;
        }
        return true;
    }

    // "vtkOriginalPointIds" and "VTK_ORIGINAL_POINT_IDS" both become "vtk original point ids".
    private static string Words(string name) =>
        string.Join(' ', Word().Matches(name).Select(word => word.Value.ToLowerInvariant()));

    [GeneratedRegex("[A-Z]?[a-z]+|[A-Z]+(s(?![a-z])|(?![a-z]))")]
    private static partial Regex Word();

    [GeneratedRegex("^(vtk)?(((global|original|orig|pedigree|unique|persistent|implicit|" +
        "nod(e|al)|point|vertex|cell|elem(ent)?)+(ids?|index|indices|num(s|bers?|map)?))|[gune]?ids?)$")]
    private static partial Regex IdName();

    [GeneratedRegex(@"\b(ids?|numbers?|index|indices)\b")]
    private static partial Regex IdWord();

    [GeneratedRegex(@"\b(mat|prop|part|parent|region|zone|block|group|grain|section|physical|entit|domain|subdomain|object|" +
        "ref|marker|label|tag|flag|bound|bc|patch|orient|proc|rank|color|level)")]
    private static partial Regex LabelWord();
}

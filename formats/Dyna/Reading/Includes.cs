namespace MeshHub.Formats.Dyna;

/// <summary>Follows *INCLUDE and *INCLUDE_TRANSFORM, with the search paths and the transformations that they use.</summary>
internal sealed class Includes(InputFile top, DeckLines lines, Cards cards, Tally losses)
{
    private const int MostFolders = 100, MostMoves = 1000;
    private readonly List<string> folders = [];
    private readonly Dictionary<int, List<(string Option, double[] Values)>> transformations = [];

    /// <summary>Reads the keyword if it is one of these, and calls <paramref name="readFile"/> inside each file.</summary>
    public bool TryRead(Action readFile)
    {
        switch (cards.Keyword)
        {
            case "INCLUDE":
                while (NextPath() is { } path)
                    Enter(path, cards.Scope, readFile);
                return true;
            case "INCLUDE_TRANSFORM":
                while (NextPath() is { } path)
                    Enter(path, ReadTransform(), readFile);
                return true;
            case "INCLUDE_PATH" or "INCLUDE_PATH_RELATIVE":
                while (NextPath() is { } folder)
                    folders.Add(folders.Count < MostFolders
                        ? folder : throw cards.Error($"there are over {MostFolders} include paths"));
                return true;
            case "DEFINE_TRANSFORMATION" or "DEFINE_TRANSFORMATION_TITLE":
                ReadTransformation();
                return true;
            default:
                return false;
        }
    }

    // A long path goes on in the next line after " +".
    private string? NextPath()
    {
        var path = new System.Text.StringBuilder();
        while (cards.Next(out ReadOnlySpan<byte> card))
        {
            string part = TextDecoding.Decode(card).Trim();
            bool goesOn = part.EndsWith(" +", StringComparison.Ordinal);
            if (path.Append(goesOn ? part[..^2] : part).Length > 0 && !goesOn)
                return path.ToString();
        }
        return null;
    }

    private void Enter(string path, Scope inner, Action readFile)
    {
        if (path.Contains('\0'))
            throw cards.Error($"'{TextDecoding.Excerpt(path)}' is no name of a file");
        Scope outer = cards.Scope;
        lines.Include(folders.Prepend("").Select(folder => Path.Combine(folder, path))
            .FirstOrDefault(candidate => File.Exists(top.CompanionPath(candidate)), path));
        cards.Scope = inner with { File = lines.Place.File };
        readFile();
        cards.Scope = outer;
    }

    // The cards are the offsets; one more offset and affixes for titles; the factors of units; and the transformation.
    private Scope ReadTransform()
    {
        int[] given = cards.Integers(cards.Require(), 7);
        ReadOnlySpan<byte> card = cards.Require();
        int other = cards.Integers(card, 1)[0];
        if (cards.Texts(card).Length > 2)
            losses.Lose("skipped the prefix and suffix of titles, in", "*INCLUDE_TRANSFORM");
        double[] units = new double[3];
        cards.Columns.Reals(cards.Require(), [cards.Width(DynaFormat.Usual)], units);
        if (units[0] is not (0 or 1))
            losses.Lose("skipped the factor for masses, in", "*INCLUDE_TRANSFORM");
        (Offsets old, Func<Vec3, Vec3>? outer) = (cards.Scope.Offsets, cards.Scope.Place);
        int id = cards.Shift(cards.Integers(cards.Require(), 1)[0], old.Define);
        if (id != 0 && !transformations.ContainsKey(id))
            throw cards.Error($"no *DEFINE_TRANSFORMATION before this line has the number {id}");
        double length = units[2] == 0 ? 1 : units[2];
        Func<Vec3, Vec3>[] moves = id == 0 ? [] : [.. transformations[id].Select(Move)];
        return cards.Scope with
        {
            Offsets = new(old.Node + given[0], old.Element + given[1], old.Part + given[2], old.Material + given[3],
                old.Set + given[4], old.Define + given[6], old.Other + other),
            Place = point => moves.Aggregate(point * length, (at, move) => move(at)) is var moved && outer is not null
                ? outer(moved)
                : moved,
        };
    }

    private void ReadTransformation()
    {
        if (cards.Keyword.EndsWith("_TITLE", StringComparison.Ordinal))
            cards.Require();
        List<(string, double[])> moves =
            transformations[cards.Shift(cards.Integers(cards.Require(), 1)[0], cards.Scope.Offsets.Define)] = [];
        while (cards.NextItem(out ReadOnlySpan<byte> card))
        {
            if (cards.Texts(card) is not [var option, .. var texts] || moves.Count == MostMoves)
                throw cards.Error($"expected an option such as TRANSL, and at most {MostMoves} of them");
            double[] values = new double[7];
            for (int k = 0; k < texts.Length; k++)
                values[k] = cards.Columns.Real(System.Text.Encoding.UTF8.GetBytes(texts[k]));
            moves.Add((option.ToUpperInvariant(), values));
        }
    }

    private Func<Vec3, Vec3> Move((string Option, double[] Values) move)
    {
        double[] a = move.Values;
        Vec3 first = new(a[0], a[1], a[2]), centre = new(a[3], a[4], a[5]), axis = first.Normalized();
        (double sin, double cos) = double.SinCosPi(a[6] / 180);
        static double Factor(double given) => given == 0 ? 1 : given;
        Vec3 Turn(Vec3 arm) => (arm * cos) + (axis.Cross(arm) * sin) + (axis * (axis.Dot(arm) * (1 - cos)));
        return move.Option switch
        {
            "TRANSL" => point => point + first,
            "SCALE" when Factor(a[0]) * Factor(a[1]) * Factor(a[2]) > 0 =>
                point => new(point.X * Factor(a[0]), point.Y * Factor(a[1]), point.Z * Factor(a[2])),

            // With nothing after its third field, a rotation is about the line through two POINTs.
            "ROTATE" when axis != default && (a[6] != 0 || centre != default || a[2] == 0 || a[0] == 0) =>
                point => centre + Turn(point - centre),
            _ => throw cards.Error($"the transformation has a {TextDecoding.Excerpt(move.Option)} that is not read; " +
                "only TRANSL, SCALE without mirroring, and ROTATE about a given vector are"),
        };
    }
}

namespace MeshHub.Formats.Abaqus;

/// <summary>
/// The keywords that call user subroutines. Those are handed the numbers of nodes and elements, and we cannot see what they do
/// with them, so the user is told when a stage first changes the numbers.
/// </summary>
internal static class UserRoutines
{
    // The parameters that choose a kind, where any other may have USER as a name.
    private static readonly string[] Choices = ["TYPE", "DEFINITION", "SYSTEM", "HARDENING", "LAW"];

    public static void Explain(List<Passage> passages, Succession before, Succession now, Action<string> warn)
    {
        if (!before.HasSameElements || now.HasSameElements)
            return;
        Keyword[] callers = [.. passages.Where(Calls).Select(passage => passage.Keyword).DistinctBy(keyword => keyword.Name)];
        if (callers.Length == 0)
            return;
        IEnumerable<string> named = callers.Select(keyword => $"{TextDecoding.Excerpt(keyword.Title)} at line " +
            $"{keyword.Place.Line}{(keyword.Place.File == callers[0].Place.File ? "" : $" of {keyword.Place.File}")}");
        warn($"{callers[0].Place.File}: the deck calls user subroutines ({string.Join(", ", named)}); if they refer to nodes " +
            "or elements by number, update them for the new mesh");
    }

    // A load is left to a subroutine by NU, for non-uniform, in its label: P2NU, BXNU, F3NU.
    private static bool Calls(Passage passage) => passage.Keyword switch
    {
        { Name: "USERMATERIAL" or "USERDEFINEDFIELD" or "USEROUTPUTVARIABLES" or "USERELEMENT" or "HEATGENERATION" } => true,
        { Name: "DLOAD" or "DSLOAD" or "DFLUX" or "DSFLUX" or "FILM" or "SFILM" or "RADIATE" or "DFLOW" or "FLOW" } =>
            passage.Rows.Exists(row => row[1].Contains("NU", StringComparison.OrdinalIgnoreCase)),
        var keyword => keyword.Has("USER") || Array.Exists(Choices, parameter => keyword.Choice(parameter) == "USER"),
    };
}

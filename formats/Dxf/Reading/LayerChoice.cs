namespace MeshHub.Formats.Dxf;

/// <summary>The layers that the user asked for with --dxf-layers; all of them when none is named.</summary>
internal sealed class LayerChoice(string[] wanted)
{
    private readonly HashSet<string> seen = new(StringComparer.OrdinalIgnoreCase);

    public bool Takes(string layer)
    {
        seen.Add(layer);
        return wanted.Length == 0 || wanted.Contains(layer, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>Fails for a name that no entity had.</summary>
    public void RequireAllSeen(string fileName)
    {
        if (Array.Find(wanted, name => !seen.Contains(name)) is { } missing)
            throw new MeshHubException(
                $"{fileName}: nothing is drawn on layer '{missing}'{Spelling.SuggestOrList(missing, seen)}");
    }
}

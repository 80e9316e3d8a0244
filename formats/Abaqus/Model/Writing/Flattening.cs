namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Takes the parts out of a deck, for CalculiX. Each instance gets its own copy of its part's text, so whatever that defines
/// needs a name of its own, and its directions turn with the instance.
/// </summary>
internal sealed class Flattening(DeckModel model, Draft draft)
{
    private static readonly string[] Local = ["ORIENTATION", "DISTRIBUTION", "TIE"];
    private readonly HashSet<(Scope, string)> defined = [.. model.Passages.Where(passage => Local.Contains(passage.Keyword.Name))
        .Select(passage => (passage.Scope.Scope, (passage.Keyword["NAME"] ?? "").ToUpperInvariant()))];

    public void Amend()
    {
        foreach (Passage passage in model.Passages)
        {
            if (passage.Meaning == Meaning.Structure && passage.Keyword.Name != "SYSTEM")
                draft.Drop(passage);
            foreach ((string name, _, string value) in passage.Keyword.Parameters)
            {
                if (name == "INTERNAL")
                    draft.SetParameter(passage, name, null);
                else if (name is not ("MATERIAL" or "TYPE" or "AMPLITUDE" or "INTERACTION") &&
                    Renamed(value, passage) is { } flat)
                    draft[passage].Parameters.TryAdd(name, flat);
            }
            if (passage.Meaning is Meaning.Plain or Meaning.Unknown && passage.Keyword.Name != "HEADING")
                AmendRows(passage);
        }
    }

    private void AmendRows(Passage passage)
    {
        Keyword keyword = passage.Keyword;
        foreach ((int i, Row row) in passage.Rows.Index().Where(pair => !draft[passage].Replaced.ContainsKey(pair.Item.Line)))
        {
            string[] fields = Array.ConvertAll(row.Fields, field => Renamed(field, passage) ?? field);
            double[] x = [.. Enumerable.Range(0, 9).Select(k => Row.IsReal(row[k], out double value) ? value : double.NaN)];
            Vec3 a = new(x[0], x[1], x[2]), b = new(x[3], x[4], x[5]), c = new(x[6], x[7], x[8]);
            bool isPlaced = passage.Scope.Scope.Placement != default && !x.Any(double.IsNaN) &&
                keyword.Choice("DEFINITION") != "NODES";
            if (isPlaced && keyword.Name == "ORIENTATION" && i == 0)
            {
                fields = keyword.Choice("SYSTEM") is "" or ['R' or 'Z', ..]
                    ? Fields(draft.Names.Direction(a - c, passage), draft.Names.Direction(b - c, passage))
                    : Fields(passage.Scope.Scope.Placed(a), passage.Scope.Scope.Placed(b));
            }
            else if (isPlaced && keyword.Name is "BEAMSECTION" or "BEAMGENERALSECTION" && i == 1)
            {
                fields = Fields(draft.Names.Direction(a, passage));
            }
            if (!fields.SequenceEqual(row.Fields))
                draft.Replace(passage, row, [string.Join(", ", fields)]);
        }
        if (passage.Meaning == Meaning.Unknown && passage.Scope != model.Index.Top)
            draft.Lose(passage, "this keyword is not known, and any numbers and directions in it are still those of its part");
    }

    private static string[] Fields(params Vec3[] points) =>
        [.. points.SelectMany(point => (double[])[point.X, point.Y, point.Z]).Select(Records.Real)];

    // Null for anything but the name of what an instance defines.
    private string? Renamed(string field, Passage passage)
    {
        string name = field.Replace("\"", "", StringComparison.Ordinal);
        if (model.Index.FindAll(passage.Scope, field).FirstOrDefault() is { } set)
            return set.Scope == model.Index.Top ? null : draft.Names.FlatName(set.Scope.Scope, set.Definition.Name);
        foreach (PlacedScope scope in model.Index.Scopes.Where(scope => scope != model.Index.Top && defined.Count > 0))
        {
            string own = scope == passage.Scope ? name
                : name.StartsWith(scope.Scope.Name + ".", StringComparison.OrdinalIgnoreCase)
                ? name[(scope.Scope.Name.Length + 1)..] : "";
            if (own.Length > 0 && defined.Contains((scope.Scope, own.ToUpperInvariant())))
                return draft.Names.FlatName(scope.Scope, own);
        }
        return null;
    }
}

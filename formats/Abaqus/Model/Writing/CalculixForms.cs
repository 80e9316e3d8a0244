namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Rewords what Abaqus/CAE writes in a form that CalculiX does not take, where it has another for the same thing.
/// </summary>
internal static class CalculixForms
{
    public static void Amend(DeckModel model, Draft draft)
    {
        string? everything = null;
        foreach (Passage passage in model.Passages)
        {
            Keyword keyword = passage.Keyword;
            foreach (string parameter in (string[])["REFNODE", "ROTNODE", "NODE"])
            {
                if (keyword[parameter] is { } value &&
                    model.Index.Nodes(passage.Scope, value) is { Set: not null, Items: [var point] })
                    draft.SetParameter(passage, parameter, draft.Names.Node(draft.Now.Heir(point), passage));
            }

            // CalculiX has one kind of node in a rigid body, which follows it in all the freedoms that the node has.
            string[] kinds = keyword.Name == "RIGIDBODY" ? Array.FindAll(["TIENSET", "PINNSET"], keyword.Has) : [];
            if (kinds is [var kind] && !keyword.Has("NSET"))
            {
                draft.SetParameter(passage, "NSET", draft[passage].Parameters.GetValueOrDefault(kind) ?? keyword[kind]);
                draft.SetParameter(passage, kind, null);
            }
            foreach (Row row in keyword.Name == "DLOAD" ? passage.Rows.Where(row => row[0].Length == 0) : [])
                draft.Retarget(passage, row, everything ??= DefineEverything(model, draft));
        }
    }

    // A body load that names no elements is on all of them.
    private static string DefineEverything(DeckModel model, Draft draft)
    {
        Mesh mesh = draft.Now.Mesh;
        string name = SetWriter.SafeName("WHOLE_MODEL", draft.Names.Taken);
        IEnumerable<int> cells = Enumerable.Range(0, mesh.Cells.Count)
            .Where(cell => draft.TypeOf(cell) is { IsDiscrete: false } type && (type.Cell.Dimension > 0 || type.Name == "MASS"));
        draft.TailOf(model.Index.Top).AddRange(SetPassages.Blocks(SetKind.Elset, name, cells, model.Index.Top, draft));
        return name;
    }
}

namespace MeshHub.Formats.Exodus;

/// <summary>Writes fields as nodal, element and global variables, one for each component, and as attributes.</summary>
internal sealed class ResultWriter(Mesh mesh, ClassicWriter cdf, NameTables tables, NoteWriter notes, OutputFile file)
{
    /// <summary>Returns the number of time steps.</summary>
    public int Write(PlannedSet[] blocks)
    {
        string[] attributeNames = mesh.Metadata.GetValueOrDefault(Conventions.AttributesKey, "").Split('\n');
        Field[] attributes = [.. mesh.Fields.Where(field => attributeNames.Contains(field.Name) &&
            field is { Location: FieldLocation.Cell, Components: 1, Steps.Length: 1, IsInteger: false })];
        WriteAttributes(attributes, blocks);

        Field[] fields = [.. mesh.Fields.Where(field => field.Last.Length > 0 && !attributes.Contains(field))];
        StoredNames.Lose(file, "exodus holds no variables without values: dropped",
            mesh.Fields.Where(field => field.Last.Length == 0).Select(field => StoredNames.Quote(field.Name)));
        StoredNames.Lose(file, "exodus holds only reals: rounded the large integers of",
            fields.Where(ScalarSeries.ExceedsReals).Select(field => StoredNames.Quote(field.Name)));
        var series = new ScalarSeries(fields, notes, file);
        cdf.Series("time_whole", step => Columns.Of((double[])[series.Times[step]]));

        List<Scalar> nodal = Declare(series, fields, FieldLocation.Point, "nod");
        int[] points = Arrays.Sequence(nodal.Count > 0 ? mesh.Points.Length : 0);
        foreach ((int k, Scalar scalar) in nodal.Index())
            cdf.Series($"vals_nod_var{k + 1}", step => scalar.Reals(step, points), "num_nodes");
        WriteElementVariables(Declare(series, fields, FieldLocation.Cell, "elem"), blocks);
        if (Declare(series, fields, FieldLocation.Mesh, "glo") is [_, ..] globals)
            cdf.Series("vals_glo_var", step => Columns.Join(globals.Select(scalar => scalar.Reals(step, [0]))), "num_glo_var");
        series.Report("exodus");
        return series.Times.Length;
    }

    private List<Scalar> Declare(ScalarSeries series, Field[] fields, FieldLocation location, string kind)
    {
        var names = new StoredNames(SetLayout.LongestName, _ => true);
        List<Scalar> scalars = series.Split(fields.Where(field => field.Location == location), names, axis => "_" + axis);
        if (scalars.Select(scalar => scalar.Name).ToArray() is [_, ..] stored)
            tables.Add($"name_{kind}_var", cdf.Dimension($"num_{kind}_var", stored.Length), stored);
        names.Report(file, $"exodus needs distinct names of one line and {SetLayout.LongestName} bytes for variables");
        return scalars;
    }

    // A block has only the variables that it has values of. One that no block has values of is in all.
    private void WriteElementVariables(List<Scalar> scalars, PlannedSet[] blocks)
    {
        if (scalars.Count == 0)
            return;
        int[] truth = new int[blocks.Length * scalars.Count];
        foreach ((int k, Scalar scalar) in scalars.Index())
        {
            bool[] has = Array.ConvertAll(blocks, block => ScalarSeries.HasValues(scalar.Field, block.Members));
            bool nowhere = !has.Contains(true);
            foreach ((int b, PlannedSet block) in blocks.Index().Where(entry => has[entry.Index] || nowhere))
            {
                truth[(b * scalars.Count) + k] = 1;
                cdf.Series($"vals_elem_var{k + 1}eb{b + 1}", step => scalar.Reals(step, block.Members),
                    $"{SetKind.Block.Size}{b + 1}");
            }
        }
        cdf.Variable("elem_var_tab", Columns.Of(truth), [SetKind.Block.Count, "num_elem_var"]);
    }

    private void WriteAttributes(Field[] attributes, PlannedSet[] blocks)
    {
        for (int b = 0; b < blocks.Length; b++)
        {
            int[] cells = blocks[b].Members;
            if (Array.FindAll(attributes, field => ScalarSeries.HasValues(field, cells)) is not [_, ..] own)
                continue;
            var names = new StoredNames(SetLayout.LongestName, _ => true);
            string count = cdf.Dimension($"num_att_in_blk{b + 1}", own.Length);
            tables.Add($"attrib_name{b + 1}", count, Array.ConvertAll(own, field => names.Invent(field.Name)));
            cdf.Variable($"attrib{b + 1}", Columns.Reals((long)cells.Length * own.Length, (start, values) =>
            {
                for (int i = 0; i < values.Length; i++)
                    values[i] = own[(start + i) % own.Length].Last.Reals[cells[(start + i) / own.Length]];
            }), [$"{SetKind.Block.Size}{b + 1}", count]);
        }
    }
}

using System.Globalization;

namespace MeshHub.Formats.OpenFoam;

/// <summary>
/// Writes each step of each cell field into its time folder. A file that exists holds a user's boundary conditions, so it stays.
/// </summary>
internal sealed class FieldWriter(CaseFaces listed, List<Part> patches, FoamOutput output, OutputFile file)
{
    public void Write()
    {
        HashSet<string> taken = ["polyMesh", "uniform"];
        List<string> renamed = [], unfit = [], existing = [], written = [];
        foreach (Field field in listed.Mesh.Fields)
        {
            if (Array.Find(FieldKind.All, kind => kind.Components == field.Components) is not { } kind ||
                file.Total(field.Steps.Count(step => !IsFinite(step, field.Components))) > 0)
            {
                unfit.Add($"'{field.Name}'");
                continue;
            }

            // The name is that of a file too, which on Windows can have no colon.
            string name = FoamOutput.Word(OperatingSystem.IsWindows() ? field.Name.Replace(':', '_') : field.Name, taken);
            if (name != field.Name)
                renamed.Add($"'{field.Name}' as '{name}'");
            HashSet<string> times = [];
            foreach (FieldStep step in field.Steps.Reverse())
            {
                string time = (step.Time + 0).ToString("g15", CultureInfo.InvariantCulture);
                string path = Path.Combine(output.Root, time, name);
                bool isNew = times.Add(time) && file.Total(Path.Exists(path) || Path.Exists(path + ".gz") ? 1 : 0) == 0;
                (isNew ? written : existing).Add(isNew ? $"'{name}'" : $"{time}/{name}");
                if (isNew)
                    output.Write(time, name, kind.Class("vol"), output.IsBinary, text => WriteStep(text, field, kind, step));
            }
        }
        file.Lose("openfoam holds only finite fields of 1, 3, 6 or 9 components: dropped", unfit);
        file.Lose("openfoam needs names that are words: wrote", renamed);
        file.Lose("did not write the fields that the case has already:", existing);
        file.Lose("a mesh has no boundary conditions: wrote zeroGradient on the patches of", written);
    }

    private bool IsFinite(FieldStep step, int components) => double.IsFinite(step.Time) && Array.TrueForAll(listed.Body, cell =>
    {
        double sum = 0;
        for (int k = 0; k < components; k++)
            sum += 0 * step[(cell * components) + k];
        return sum == 0;
    });

    private string DimensionsOf(Field field) =>
        listed.Mesh.Metadata.GetValueOrDefault(OpenFoamFormat.DimensionsKey + field.Name) is ['[', .. var powers, ']'] &&
        powers.All(c => char.IsAsciiLetterOrDigit(c) || c is ' ' or '-' or '.' or '^' or '*')
            ? powers.Trim()
            : "0 0 0 0 0 0 0";

    private void WriteStep(Emitter text, Field field, FieldKind kind, FieldStep step)
    {
        text.Line($"dimensions      [{DimensionsOf(field)}];\n").Line($"internalField   nonuniform List<{kind.Name}>");
        FoamOutput.List(text, listed.Body.Length, output.IsBinary, (part, start, end) =>
        {
            Span<double> row = stackalloc double[kind.Components];
            foreach (int cell in listed.Body.AsSpan(start..end))
            {
                for (int k = 0; k < row.Length; k++)
                    row[k] = step[(cell * row.Length) + kind.Order[k]];
                FoamOutput.Row(part, row, output.IsBinary);
            }
        });
        text.Line(";\n\nboundaryField\n{");
        foreach (Part patch in patches)
            text.Line($"    {patch.Name} {{ type {(PatchTypes.IsConstraint(patch.Type) ? patch.Type : "zeroGradient")}; }}");
        text.Line("}");
    }
}

using System.Globalization;
using System.Security;

namespace MeshHub.Formats.Vtk;

/// <summary>
/// Writes a .pvd file and a whole grid for each time: "run.pvd" lists "run_0.vtu", "run_1.vtu" and so on. A field is in the
/// files of the times that it has. One with a single step that is not among those times is in them all.
/// </summary>
internal static class SeriesWriter
{
    public static void Write(Mesh mesh, OutputFile file, WedgeSense wedges)
    {
        Grid.ReportCellNodeFields(mesh, file);
        Field[] fields = WithDistinctTimes(mesh.Fields.ToArray(), file);
        double[] times = [.. fields.Where(field => field.Steps.Length > 1).SelectMany(Times).Distinct().Order()];
        if (times.Length == 0)
            times = [fields.SelectMany(Times).FirstOrDefault(time => time != 0 && double.IsFinite(time))];
        Dictionary<double, FieldStep>?[] byTime = Array.ConvertAll(fields, field =>
            field.Steps is [var only] && (only.Time == 0 || Array.BinarySearch(times, only.Time) < 0)
                ? null
                : field.Steps.ToDictionary(step => step.Time));

        var list = new Emitter(file.Stream);
        list.Line("<?xml version=\"1.0\"?>");
        list.Line("<VTKFile type=\"Collection\" version=\"1.0\" byte_order=\"LittleEndian\" " +
            $"{SeriesReader.OurMark}=\"{VersionedNotes.Version}\">");
        list.Line("  <Collection>");
        string stem = Path.GetFileNameWithoutExtension(file.Name);
        string digits = "D" + (times.Length - 1).ToString(CultureInfo.InvariantCulture).Length;
        foreach ((int index, double time) in times.Index())
        {
            string name = $"{stem}_{index.ToString(digits, CultureInfo.InvariantCulture)}.vtu";
            IEnumerable<Field?> now = fields.Select((field, f) => byTime[f] is not { } steps ? field
                : steps.TryGetValue(time, out FieldStep? step) ? field with { Steps = [step] } : null);
            XmlGridWriter.WriteUnstructured(Grid.Of(mesh with { Fields = [.. now.OfType<Field>()] }, wedges),
                new Companion(file, name));
            list.Text("    <DataSet timestep=\"").Number(time).Line($"\" part=\"0\" file=\"{SecurityElement.Escape(name)}\"/>");
        }
        list.Line("  </Collection>").Line("</VTKFile>").Flush();
    }

    private static IEnumerable<double> Times(Field field) => field.Steps.Select(step => step.Time);

    // ParaView takes files of one time for parts, and would show them on top of one another.
    private static Field[] WithDistinctTimes(Field[] fields, OutputFile file)
    {
        static bool IsUnplayable(Field field) =>
            field.Steps.Length > 1 && Times(field).Where(double.IsFinite).Distinct().Count() < field.Steps.Length;
        file.Lose("the steps of a series need distinct times: wrote 0, 1, 2 as those of",
            fields.Where(IsUnplayable).Select(field => Listing.Quoted(field.Name)));
        return Array.ConvertAll(fields, field =>
            IsUnplayable(field) ? field with { Steps = [.. field.Steps.Select((step, i) => step with { Time = i })] } : field);
    }
}

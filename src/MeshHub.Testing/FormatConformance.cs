using System.Text;

namespace MeshHub.Testing;

/// <summary>
/// The suite that every format passes. It writes small meshes that each try one thing, as text, binary and compressed.
/// Whatever the writer declares in its <see cref="FormatCapabilities"/> must come back, unless the writer reports a loss.
/// The bytes must not depend on the number of threads, the reader must recognise them, gzip must work, and text must
/// read the same with a byte-order mark, in UTF-16 and with other line ends.
/// </summary>
/// <remarks>
/// A round trip hides a mistake made in both directions, such as a wrong node order. Let another program judge that.
/// A format that keeps faces and not cells may start a cell at another corner, give boundary cells back as sides, refuse a mesh
/// of lines, and extrude a flat mesh if it reports that.
/// </remarks>
public static class FormatConformance
{
    /// <summary>Runs the suite on a format that can be written, and lists the failures in words.</summary>
    /// <param name="host">A host that has the format.</param>
    /// <param name="format">The format's name.</param>
    public static IReadOnlyList<string> Check(MeshHost host, string format)
    {
        using var bench = new FormatBench(host, format);
        if (bench.Capabilities is not { } capabilities)
            throw new ArgumentException($"format '{format}' cannot be written", nameof(format));
        List<string> failures = [];
        foreach (Specimen specimen in capabilities.IsView ? Specimens.Rich(capabilities) : Specimens.For(capabilities))
        {
            List<SampleFile[]> seen = [];
            foreach (string encoding in FormatBench.Encodings)
                failures.AddRange(Attempt(bench, specimen, encoding, seen)
                    .Select(found => $"{specimen.Name}, --{encoding}: {found}"));
        }
        return failures;
    }

    private static List<string> Attempt(FormatBench bench, Specimen specimen, string encoding, List<SampleFile[]> seen)
    {
        List<string> failures = [];
        bool mayRefuse = (bench.ListsFaces && specimen.Mesh.Dimension < 2) || specimen.Mesh.Points.Length == 0;
        try
        {
            int warnings = bench.Write(specimen.Mesh, encoding).Count;
            warnings = warnings > 0 && bench.LosesNothing(specimen.Mesh, encoding) ? 0 : warnings;
            SampleFile[] files = bench.Files();
            if (seen.Exists(earlier => SampleFile.Same(earlier, files)))
                return failures;
            seen.Add(files);
            if (bench.Reads && !bench.Capabilities!.IsView)
                failures.AddRange(RoundTrip(bench, specimen, warnings));
            if (failures.Count == 0 && specimen.Mesh.Groups.Length > 2)
                failures.AddRange(OtherForms(bench, specimen.Mesh, encoding, files));
        }
        catch (MeshHubException error)
        {
            // Some formats have no way to say that there is nothing.
            if (FormatBench.IsCrash(error) || !mayRefuse)
                failures.Add(bench.Describe(error));
        }
        return failures;
    }

    private static IEnumerable<string> RoundTrip(FormatBench bench, Specimen specimen, int warnings)
    {
        (Mesh fitted, int hostLosses) = bench.Fit(specimen.Mesh);
        Mesh read = bench.Read(bench.FileName);
        if (MeshValidity.OrderFault(read) is { } fault)
            return [fault];
        if (bench.HasExtension && fitted.Cells.Count > 0 && !bench.Recognizes(bench.FileName))
            return ["the reader does not recognise the content"];

        if (bench.ListsFaces && warnings > hostLosses && read.Dimension > fitted.Dimension)
            return read.Cells.Count == fitted.Cells.CountOf(fitted.Dimension) ? [] : ["the extruded mesh has other cells"];

        // A specimen tries one thing, so a loss that the writer reports is about that.
        return warnings > hostLosses && !specimen.Plain ? [] : Differences(bench, fitted, read);
    }

    private static IEnumerable<string> OtherForms(FormatBench bench, Mesh mesh, string encoding, SampleFile[] files)
    {
        bench.Write(mesh, encoding, threads: 4);
        if (!SampleFile.Same(files, bench.Files()))
            yield return "a second run, on more threads, wrote other bytes";
        if (!bench.Reads || bench.Capabilities!.IsView)
            yield break;

        Mesh clean = bench.Read(bench.FileName);
        bench.Write(mesh, encoding, ".gz");
        foreach (string difference in Differences(bench, clean, bench.Read(bench.FileName + ".gz")))
            yield return $"through gzip: {difference}";

        // An empty main file only marks a folder, whose files then hold the text.
        SampleFile[] texts = Array.FindAll(files[0].Bytes.Length == 0 ? files : files[..1], file => file.IsText);
        foreach ((string form, Func<string, byte[]> save) in texts.Length > 0 ? Resavings : [])
        {
            bench.Restore(files.Select(file =>
                texts.Contains(file) ? file with { Bytes = save(Encoding.UTF8.GetString(file.Bytes)) } : file));
            foreach (string difference in Differences(bench, clean, bench.Read(bench.FileName)))
                yield return $"saved with {form}: {difference}";
        }
    }

    private static (string Form, Func<string, byte[]> Save)[] Resavings =>
    [
        ("a byte-order mark", text => Encoding.UTF8.GetBytes('\uFEFF' + text)),
        ("UTF-16", text => Encoding.Unicode.GetBytes('\uFEFF' + text)),
        ("CR LF", text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n"))),
        ("CR", text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r"))),
        ("no last line end", text => Encoding.UTF8.GetBytes(text.TrimEnd('\r', '\n'))),
        ("blank lines at the end", text => Encoding.UTF8.GetBytes(text + "\n \n")),
    ];

    private static IEnumerable<string> Differences(FormatBench bench, Mesh written, Mesh read)
    {
        var comparison = new MeshComparison(written, read, bench.Capabilities!.Parts, bench.ListsFaces);
        return comparison.Geometry() is { } difference ? [difference] : comparison.Data();
    }
}

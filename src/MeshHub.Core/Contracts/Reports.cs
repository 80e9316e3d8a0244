namespace MeshHub;

/// <summary>A format that can also be the file of <c>--report</c>. One instance sees one run.</summary>
public interface IReportWriter : IMeshWriter
{
    /// <summary>Takes note of a finished step. Keeping its mesh would hold on to much memory.</summary>
    void Add(ReportedStep finished);

    /// <summary>Writes the report on all the steps.</summary>
    void WriteReport(OutputFile file);
}

/// <summary>One finished step of a run.</summary>
/// <param name="Title">The stage's name, or "read" or "write" with a path.</param>
/// <param name="Mesh">The mesh after it.</param>
/// <param name="Time">How long it took.</param>
/// <param name="Notes">The figures that it noted.</param>
/// <param name="Warnings">Its warnings, losses among them.</param>
public sealed record ReportedStep(
    string Title, Mesh Mesh, TimeSpan Time, IReadOnlyDictionary<string, double> Notes, IReadOnlyList<string> Warnings);

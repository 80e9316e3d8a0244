namespace MeshHub;

/// <summary>A format that can also be the file of <c>--report</c>. One instance sees one run.</summary>
public interface IReportWriter : IMeshWriter
{
    /// <summary>Takes note of how the run was asked for, before its first step.</summary>
    void Begin(ReportedRun run)
    {
    }

    /// <summary>Takes note of a finished step. Keeping its mesh would hold on to much memory.</summary>
    void Add(ReportedStep finished);

    /// <summary>Takes note of a finished loop, whose steps have all been added.</summary>
    void AddLoop(ReportedLoop finished)
    {
    }

    /// <summary>Writes the report on all the steps.</summary>
    void WriteReport(OutputFile file);
}

/// <summary>How a run was asked for.</summary>
/// <param name="Command">The command line, quoted for this system's shell; null where a program started the run.</param>
/// <param name="PipelineFile">The path of the pipeline file, if there is one.</param>
/// <param name="PipelineText">What that file said.</param>
public sealed record ReportedRun(string? Command, string? PipelineFile, string? PipelineText);

/// <summary>One finished step of a run.</summary>
/// <param name="Title">The stage's name, or "read" or "write" with a path.</param>
/// <param name="Mesh">The mesh after it.</param>
/// <param name="Time">How long it took.</param>
/// <param name="Notes">The figures that it noted.</param>
/// <param name="Warnings">Its warnings, losses among them.</param>
public sealed record ReportedStep(
    string Title, Mesh Mesh, TimeSpan Time, IReadOnlyDictionary<string, double> Notes, IReadOnlyList<string> Warnings);

/// <summary>One finished <c>repeat</c>.</summary>
/// <param name="Figures">The error, if its stages estimated one, and each figure that it watched.</param>
/// <param name="Warnings">The warnings about the loop as a whole.</param>
public sealed record ReportedLoop(IReadOnlyList<ReportedFigure> Figures, IReadOnlyList<string> Warnings);

/// <summary>How one figure went in the course of a loop.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Nodes">The number of nodes at each reading.</param>
/// <param name="Values">Its value at each reading.</param>
/// <param name="Remark">What the readings show, as a sentence.</param>
/// <param name="KeepsGrowing">Whether it rises with refinement and shows no sign of settling.</param>
public sealed record ReportedFigure(
    string Name, IReadOnlyList<long> Nodes, IReadOnlyList<double> Values, string Remark, bool KeepsGrowing);

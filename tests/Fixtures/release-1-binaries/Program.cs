// A program as it was written for release 1. It prints one figure on each line.
using MeshHub;
using MeshHub.Hosting;

var host = new MeshHost(args);
Pipeline pipeline = Pipeline.From("rim").With("rim-radius", 3).With("threads", 2)
    .Then("fan")
    .Repeat(3, round => round.Then("refine"), until: "cells > 20")
    .Then("smooth", ("iterations", 2))
    .Assert("inverted == 0")
    .Write("round.msh", ("binary", true));
host.Validate(pipeline);
RunResult result = host.Run(pipeline, new Progress<RunProgress>(), CancellationToken.None);
Console.WriteLine($"steps {string.Join(' ', result.Steps.Select(step => $"{step.Name}:{step.Cells}"))}");
Console.WriteLine($"on the rim {result.Mesh.Classification!.PointEntities.Count(entity => entity >= 0)}");

Mesh read = host.Read("round.msh");
Mesh marked = read.WithField(Field.Real("one", FieldLocation.Cell, Arrays.Filled(read.Cells.Count, 1.0))) with
{
    Groups = [new Group("all", GroupKind.Cells, Arrays.Sequence(read.Cells.Count))],
};
Mesh fine = Transfer.Apply(marked, Subdivision.Uniform(marked));
Console.WriteLine($"area {fine.Measures().Sum():F6} in {fine.GroupsNamed("all")[0].Members.Length} cells");
Console.WriteLine($"levels {fine.History!.Levels().Max()}, inverted {CellQuality.Summarize(fine).Inverted}");
Console.WriteLine($"undone {Transfer.Apply(fine, Subdivision.Undo(fine)).Cells.Count}");
Console.WriteLine($"nodes of second order {Transfer.Apply(marked, SecondOrder.Raise(marked)).Points.Length}");
Console.WriteLine($"losses {host.Write(fine, "round.soup").Count}");
Console.WriteLine($"batch {host.RunBatch(Pipeline.From("*.soup").Write("*.vtu")).Count(job => job.Error is null)}");
try
{
    host.Run(Pipeline.From(fine).Then("refin"));
}
catch (UsageException)
{
    Console.WriteLine("refused");
}

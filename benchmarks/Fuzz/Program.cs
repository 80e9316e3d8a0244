using MeshHub.Fuzz;
using SharpFuzz;

// The harness of the script `run` beside this file. Instrumented code can only run under afl-fuzz, so nothing of MeshHub
// is touched before the fuzzer calls.
switch (args)
{
    case ["instrument", var folder]:
        foreach (string path in Directory.GetFiles(folder, "MeshHub.*.dll", SearchOption.AllDirectories))
        {
            if (Path.GetFileName(path) != "MeshHub.Fuzz.dll")
                Fuzzer.Instrument(path, type => type.StartsWith("MeshHub", StringComparison.Ordinal), Options.Value);
        }
        return 0;
    case ["fuzz", var name, var folder]:
        Target? target = null;
        Fuzzer.OutOfProcess.Run((Stream input) => (target ??= new(name, folder)).Try(input));
        return 0;
    case ["replay", var name, var folder, .. var inputs]:
        return new Target(name, folder).Replay(inputs);
    default:
        Console.Error.WriteLine("usage: instrument FOLDER | fuzz TARGET FOLDER | replay TARGET FOLDER INPUT...");
        return 2;
}

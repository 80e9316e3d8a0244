using System.Collections.Concurrent;

namespace MeshHub.Hosting;

/// <summary>One call of a <see cref="Session"/>.</summary>
/// <param name="Number">Its number, which is also that of the mesh that it makes.</param>
/// <param name="Cancellation">Set when the caller no longer waits for it.</param>
internal sealed record Call(long Number, CancellationToken Cancellation)
{
    public ConcurrentQueue<(string Text, bool IsLoss)> Warnings { get; } = [];

    public void Warn(string message) => Warnings.Enqueue((message, false));

    public void Lose(string message) => Warnings.Enqueue((message, true));
}

/// <summary>One value of an option: text as on the command line, an array, or a mesh in place of a file.</summary>
internal sealed record GivenOption(string Name, string Text, GivenArray? Array = null, Mesh? Mesh = null);

/// <summary>A run of one step: it reads the input, runs the stage, or writes the output.</summary>
/// <param name="Mesh">The mesh to start from, unless the run reads or makes one.</param>
/// <param name="Input">The file to read, or the geometry that the stage makes a mesh of.</param>
/// <param name="Stage">The stage, if any.</param>
/// <param name="Output">The file to write, if any.</param>
/// <param name="Options">Those of the step and those of the run, in any order.</param>
internal sealed record RunRequest(
    KeptMesh? Mesh, GivenOption? Input, string? Stage, string? Output, IReadOnlyList<GivenOption> Options);

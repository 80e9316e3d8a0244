namespace MeshHub.Hosting;

/// <summary>The options of <c>exec</c>.</summary>
internal sealed record ExecOptions
{
    public static OptionSet Set { get; } = new(typeof(ExecOptions));

    [Option("The program and its arguments, as a list. ${mesh} is the mesh's file, and ${result} the file to write.")]
    public required string[] Command { get; init; }

    [Option("The name of the mesh's file, whose extension gives its format.")]
    public string Mesh { get; init; } = "mesh.vtu";

    [Option("The format of the mesh's file, in place of the one its extension implies.")]
    public string? To { get; init; }

    [Option("The name of the result's file: anything that the stage 'attach' reads.")]
    public string Result { get; init; } = "result.vtu";

    [Option("The seconds after which the program is ended and the run fails.", Min = 0.001, Max = 2_000_000)]
    public double Timeout { get; init; } = 3600;
}

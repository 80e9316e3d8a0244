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

    [Option("The name of the result: anything that the stage 'attach' reads, or a pattern. A list names several.")]
    public string[] Result { get; init; } = ["result.vtu"];

    [Option("Files and folders to copy beside the mesh, such as a deck that includes it. The program then runs there.")]
    public FileInfo[] Files { get; init; } = [];

    [Option("A folder that is kept, for the files and the program to run in, in place of a temporary one.")]
    public FileInfo? Folder { get; init; }

    [Option("A text which, in the program's output, means that it failed whatever its exit status. A list names several.")]
    public string[] FailOn { get; init; } = ["*ERROR"];

    [Option("The seconds after which the program is ended and the run fails.", Min = 0.001, Max = 2_000_000)]
    public double Timeout { get; init; } = 3600;
}

namespace MeshHub.Formats.Vtk;

/// <summary>A file that a list names, written beside it and with its settings.</summary>
internal sealed class Companion(OutputFile list, string name) : OutputFile
{
    public override string Name => name;

    public override Stream Stream { get; } = list.CreateCompanion(name);

    public override bool? Binary => list.Binary;

    public override bool Compress => list.Compress;

    public override Stream CreateCompanion(string fileName) => list.CreateCompanion(fileName);

    public override void Lose(string message) => list.Lose(message);

    public override void Warn(string message) => list.Warn(message);
}

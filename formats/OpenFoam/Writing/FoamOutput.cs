using System.IO.Compression;

namespace MeshHub.Formats.OpenFoam;

/// <summary>Writes the files of a case, each with its header, as text or binary and packed if the user asks.</summary>
/// <param name="file">The output.</param>
/// <param name="root">The folder of a subdomain, with its slash; empty for the case itself.</param>
/// <param name="mayPack">Whether <c>--compress</c> applies.</param>
internal sealed class FoamOutput(OutputFile file, string root, bool mayPack = true)
{
    /// <summary>The full path of the folder that is written to.</summary>
    public string Root { get; } = Path.Combine(OldCase.FolderOf(file), root);

    public bool IsBinary { get; } = file.Binary == true;

    /// <summary>A name that OpenFOAM takes for a word, never for a number, macro or pattern. It joins those taken.</summary>
    public static string Word(string name, HashSet<string> taken) => GroupNote.SafeName(
        name is [var first, ..] && (char.IsAsciiLetter(first) || first == '_') ? name : "_" + name,
        c => char.IsLetterOrDigit(c) || c is '_' or '-' or '.' or ':' or '+' or '%' or '@', taken);

    /// <summary>Writes one file, and has its packed or plain twin removed, which OpenFOAM might read in its place.</summary>
    /// <param name="folder">Its folder in the case.</param>
    /// <param name="name">Its name.</param>
    /// <param name="type">Its class.</param>
    /// <param name="binary">Whether its lists are raw.</param>
    /// <param name="write">Writes what follows the header.</param>
    /// <param name="note">A remark for the header.</param>
    public void Write(string folder, string name, string type, bool binary, Action<Emitter> write, string? note = null)
    {
        Remove(folder, name);
        bool packs = mayPack && file.Compress;
        Stream stream = file.CreateMember($"{root}{folder}/{name}{(packs ? ".gz" : "")}");
        using GZipStream? packed = packs ? new(stream, CompressionLevel.Fastest, leaveOpen: true) : null;
        var text = new Emitter(packed ?? stream);
        text.Line("FoamFile\n{\n    version     2.0;").Text("    format      ").Line(binary ? "binary;" : "ascii;");
        if (binary)
            text.Line("    arch        \"LSB;label=32;scalar=64\";");
        text.Line($"    class       {type};");
        if (note is not null)
            text.Line($"    note        \"{note}\";");
        text.Line($"    location    \"{folder}\";\n    object      {name};\n}}\n");
        write(text);
        text.Flush();
    }

    public void Remove(string folder, string name)
    {
        file.RemoveMember($"{root}{folder}/{name}");
        file.RemoveMember($"{root}{folder}/{name}.gz");
    }

    /// <summary>Writes a list, a range of rows at a time.</summary>
    public static Emitter List(Emitter text, int count, bool binary, Action<Emitter, int, int> write)
    {
        // Old versions read no brackets after a binary 0.
        text.Number(count).Line();
        if (binary && count == 0)
            return text;
        text.Text(binary ? "(" : "(\n").Rows(count, write);
        return text.Line(")");
    }

    public static Emitter Labels(Emitter text, int[] labels, bool binary) =>
        List(text, labels.Length, binary, (part, start, end) =>
        {
            if (binary)
                part.Raw<int>(labels.AsSpan(start..end));
            for (int i = start; i < end && !binary; i++)
                part.Number(labels[i]).Text('\n');
        });

    /// <summary>Writes one scalar, vector or tensor of a list.</summary>
    public static void Row(Emitter text, ReadOnlySpan<double> row, bool binary)
    {
        if (binary)
        {
            text.Raw(row);
            return;
        }
        for (int k = 0; k < row.Length; k++)
            (row.Length == 1 ? text : text.Text(k == 0 ? '(' : ' ')).Number(row[k]);
        (row.Length == 1 ? text : text.Text(')')).Text('\n');
    }
}

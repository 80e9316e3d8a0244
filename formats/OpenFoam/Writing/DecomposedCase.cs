using System.Globalization;
using System.Text.RegularExpressions;

namespace MeshHub.Formats.OpenFoam;

/// <summary>Writes a case with a processor folder for each rank, as decomposePar would. All ranks take part.</summary>
internal static partial class DecomposedCase
{
    private const string Dictionary = "decomposeParDict";

    public static void Write(Mesh piece, string[] choices, PieceOutput file)
    {
        int dimension = piece.WholeDimension(), count = (int)file.Total(1);
        if (file.Total(piece.Cells.CountOf(dimension) == 0 ? 1 : 0) is > 0 and var empty)
            throw new MeshHubException(
                $"{file.Name}: {empty} of the {count} ranks have no cells for their subdomain; use fewer ranks");
        Vec3 up = dimension == 3 ? default : Direction(piece, file);
        var types = new PatchTypes(choices, piece);
        (CaseFaces listed, long[] numbers) = Subdomain.Of(piece, up, types, file);
        var writer = new PolyMeshWriter(listed, up, Layer.Of(piece), types, file, $"processor{file.Index}/");
        writer.Write([.. Subdomain.ProcessorPatches(listed, writer.Faces, numbers, file.Index)]);
        if (file.Index == 0)
            WriteDictionary(count, file);
    }

    /// <summary>
    /// Pairs the cyclic patches on rank 0, which has all cells at periodic points, and tells the others the outcome.
    /// </summary>
    public static void PairCyclics(List<Part> patches, FaceMesh faces, Mesh mesh, PieceOutput file)
    {
        List<Part> cyclic = patches.FindAll(patch => patch.Type == "cyclic");
        foreach (Part patch in cyclic.Where(patch => file.Total(file.Index > 0 ? patch.Members.Length : 0) > 0))
        {
            throw new MeshHubException(
                $"{file.Name}: the cyclic patch '{patch.Name}' has no periodic links, which --distributed needs to pair it");
        }
        if (file.Index == 0)
            Cyclics.Pair(patches, faces, mesh, file);
        foreach (Part patch in cyclic)
        {
            string own =
                string.Join('\0', [patch.Type, .. patch.Entries.SelectMany(entry => (string[])[entry.Key, entry.Value])]);
            string[] words = new string(file.Gather(own.ToCharArray())[0]).Split('\0');
            patch.Type = words[0];
            patch.Entries.Clear();
            patch.Entries.AddRange(words[1..].Chunk(2).Select(entry => (entry[0], entry[1])));
        }
    }

    // Each piece of a curved surface may be flat by itself.
    private static Vec3 Direction(Mesh piece, PieceOutput file)
    {
        Vec3[] all = Array.ConvertAll(file.Gather(Extrusion.Direction(piece, file)), own => own[0]);
        return Array.TrueForAll(all, up => up.Cross(all[0]).Length < 1e-6) ? all[0] : throw Extrusion.Misfit(piece, file);
    }

    // A solver reads the number of subdomains from this file, which may hold a user's choice of method.
    private static void WriteDictionary(int count, PieceOutput file)
    {
        string root = OldCase.FolderOf(file), path = Path.Combine(root, "system", Dictionary);
        if (Directory.Exists(Path.Combine(root, $"processor{count}")))
            file.Lose($"the case has the folders of an older decomposition from processor{count} on; remove them");
        if (!File.Exists(path))
        {
            new FoamOutput(file, "", mayPack: false).Write("system", Dictionary, "dictionary", binary: false,
                text => text.Text("numberOfSubdomains ").Number(count).Line(";\nmethod scotch;"));
            return;
        }
        using var dictionary = new StreamReader(OldCase.Open(path));
        if (Subdomains().Match(dictionary.ReadToEnd()) is { Success: true } match &&
            match.Groups[1].Value != count.ToString(CultureInfo.InvariantCulture))
        {
            file.Lose($"system/{Dictionary} has numberOfSubdomains {match.Groups[1].Value}; a solver needs {count} there");
        }
    }

    [GeneratedRegex(@"^\s*numberOfSubdomains\s+([0-9]+)\s*;", RegexOptions.Multiline)]
    private static partial Regex Subdomains();
}

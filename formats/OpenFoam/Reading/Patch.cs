using System.Globalization;

namespace MeshHub.Formats.OpenFoam;

/// <summary>A patch as the file 'boundary' lists it.</summary>
internal sealed record Patch(string Name, int[] Faces, List<(string Key, string Value)> Entries, string? Note)
{
    public string Type => Entry("type") ?? "patch";

    public static List<Patch> ReadAll(FoamInput input, FaceMesh faces)
    {
        List<Patch> patches = [];
        bool[] taken = new bool[faces.Count];
        for (bool open = input.OpenList(); open && !input.Accept(')');)
        {
            if (input.ReadKey()?.Trim('"') is not { } name)
                continue;
            var patch = new Patch(name, [], input.ReadDictionary(), input.Notes.GetValueOrDefault(name));
            MeshHubException Error(string cause) => input.Error($"patch '{TextDecoding.Excerpt(name)}' {cause}");
            int Number(string key) =>
                int.TryParse(patch.Entry(key), NumberStyles.None, CultureInfo.InvariantCulture, out int value)
                    ? value
                    : throw Error($"has no whole number for {key}");
            (int start, int count) = (Number("startFace"), Number("nFaces"));
            if (count > 0 && count > faces.Count - start)
                throw Error($"goes beyond the {faces.Count} faces of the mesh");
            patches.Add(patch with { Faces = Arrays.Sequence(count, start) });
            foreach (int face in patches[^1].Faces)
            {
                if (taken[face] || faces.IsInner(face))
                    throw Error($"has face {face}, which is inside or in another patch");
                taken[face] = true;
            }
        }
        int left = faces.Cells.AsSpan().Count(-1) - taken.AsSpan().Count(true);
        if (left > 0)
            input.File.Warn($"{left:N0} boundary faces are in no patch");
        return patches;
    }

    /// <summary>A link for each pair of cyclic patches, so that stages keep them alike.</summary>
    public static PeriodicLink[] Links(List<Patch> patches, FaceMesh faces)
    {
        List<PeriodicLink> links = [];
        for (int p = 0; p < patches.Count; p++)
        {
            string? name = patches[p].Type == "cyclic" ? patches[p].Entry("neighbourPatch") : null;
            if (name is null || patches.FindIndex(p + 1, other => other.Name == name) is not (>= 0 and var q))
                continue;
            (int[] first, int[] second) = (patches[p].Faces, patches[q].Faces);
            PeriodicFaces? pair = ByPlace(faces, first, second) ?? PeriodicFaces.Match(faces, first, second, [], mayTurn: true);
            if (pair?.ToLink(faces, p + 1, q + 1) is { } link)
                links.Add(link);
        }
        return [.. links];
    }

    // Corner k of a face lies on corner -k of the face in the same place of the other patch. An edge is just reversed.
    private static PeriodicFaces? ByPlace(FaceMesh faces, int[] first, int[] second)
    {
        Dictionary<int, int> images = [];
        for (int i = 0; i < Math.Min(first.Length, second.Length); i++)
        {
            Span<int> own = faces[first[i]], other = faces[second[i]];
            for (int k = 0; k < own.Length && own.Length == other.Length; k++)
                images[own[k]] = other[own.Length == 2 ? 1 - k : (own.Length - k) % own.Length];
        }
        return first.Length == second.Length ? PeriodicFaces.Through(faces, first, second, images) : null;
    }

    private string? Entry(string key) => Entries.FindLast(entry => entry.Key == key).Value?.Trim('"');
}

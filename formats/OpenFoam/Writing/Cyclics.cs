namespace MeshHub.Formats.OpenFoam;

/// <summary>
/// OpenFOAM couples the faces of two cyclic patches by their places in the lists, and their corners likewise. A group has no
/// order, so the second patch of each pair is sorted to match the first.
/// </summary>
internal static class Cyclics
{
    private const string Neighbour = "neighbourPatch", Separation = "separationVector";
    private const string Axis = "rotationAxis", Center = "rotationCentre";

    public static void Pair(List<Part> patches, FaceMesh faces, Mesh mesh, OutputFile file)
    {
        List<Part> single = patches.FindAll(patch => patch.Type == "cyclic");
        List<PeriodicFaces> pairs = [];
        PeriodicLink[] links = [.. mesh.Periodic.Select(link => mesh.Dimension == 2 ? Doubled(link, mesh) : link)];
        void PairAll(Func<Part, Part, bool> tryPair)
        {
            foreach (Part first in single.ToArray())
            {
                bool Fits(Part other) => other.Name != first.Name && tryPair(first, other);
                if (single.Contains(first) && single.Find(Fits) is { } second)
                    single.RemoveAll(patch => patch.Name == first.Name || patch.Name == second.Name);
            }
        }
        bool Match(Part first, Part second, bool mayTurn)
        {
            if (PeriodicFaces.Match(faces, first.Members, second.Members, links, mayTurn) is not { } pair)
                return false;
            Join(first, second, pair, faces);
            pairs.Add(pair);
            return true;
        }

        PairAll((first, second) =>
            NeighbourOf(first) == second.Name && (Match(first, second, mayTurn: true) || Loosen(first, second, file)));
        PairAll((first, second) => Match(first, second, mayTurn: false));
        PairAll((first, second) => Match(first, second, mayTurn: true));
        foreach (Part patch in single)
        {
            file.Lose($"the cyclic patch '{patch.Name}' has no other that matches it: wrote it with the type patch");
            patch.Type = "patch";
            patch.Entries.Clear();
        }
        PeriodicFaces.ReportUnused(mesh, pairs, file, ZoneTypes.OpenFoam, "cyclic");
    }

    private static string? NeighbourOf(Part patch) => patch.Entries.FindLast(entry => entry.Key == Neighbour).Value?.Trim('"');

    private static PeriodicLink Doubled(PeriodicLink link, Mesh flat) => link with
    {
        Points = [.. link.Points, .. link.Points.Select(point => point + flat.Points.Length)],
        MasterPoints = [.. link.MasterPoints, .. link.MasterPoints.Select(point => point + flat.Points.Length)],
    };

    private static void Join(Part first, Part second, PeriodicFaces pair, FaceMesh faces)
    {
        pair.Faces.CopyTo(second.Members, 0);
        for (int i = 0; i < pair.Faces.Length; i++)
        {
            Span<int> own = faces[first.Members[i]], image = faces[pair.Faces[i]];
            for (int k = 0; k < own.Length; k++)
                image[(own.Length - k) % own.Length] = pair.Images[own[k]];
        }
        foreach ((Part patch, Part other, int sign) in (ReadOnlySpan<(Part, Part, int)>)[(first, second, 1), (second, first, -1)])
        {
            Set(patch, Neighbour, other.Name);

            // A stage may have scaled or turned the mesh since this was read.
            if (patch.Entries.Exists(entry => entry.Key == Separation) && pair.Translation(faces.Points) * sign is { } step)
                Set(patch, Separation, Text(step));
            if (VectorOf(patch, Axis) is { } axis && PeriodicRotation.Of(pair, faces) is { } rotation)
                FollowRotation(patch, axis, rotation, Box.Of(faces.Points).Diagonal);
        }
    }

    // Entries that still fit keep their text. An angle has its sign from the old axis, and OpenFOAM can work it out.
    private static void FollowRotation(Part patch, Vec3 axis, PeriodicRotation rotation, double size)
    {
        const double Tolerance = 1e-4;
        if (axis.Normalized().Cross(rotation.Axis).Length > Tolerance)
        {
            Set(patch, Axis, Text(rotation.Axis));
            patch.Entries.RemoveAll(entry => entry.Key == "rotationAngle");
        }
        if (VectorOf(patch, Center) is { } center && (center - rotation.Center).Cross(rotation.Axis).Length > Tolerance * size)
            Set(patch, Center, Text(rotation.Center));
    }

    private static string Text(Vec3 vector) =>
        FormattableString.Invariant($"({vector.X + 0:G12} {vector.Y + 0:G12} {vector.Z + 0:G12})");

    private static Vec3? VectorOf(Part patch, string key) => patch.Entries.FindLast(entry => entry.Key == key).Value?
        .Split([' ', '\t', '(', ')'], StringSplitOptions.RemoveEmptyEntries)
        .Select(word => double.TryParse(word, System.Globalization.CultureInfo.InvariantCulture, out double v) ? v : double.NaN)
        .ToArray() is [var x, var y, var z] && new Vec3(x, y, z) is { IsFinite: true } vector ? vector : null;

    private static bool Loosen(Part first, Part second, OutputFile file)
    {
        file.Lose($"the faces of the cyclic patches '{first.Name}' and '{second.Name}' no longer match: wrote them as cyclicAMI");
        first.Type = second.Type = "cyclicAMI";
        first.Entries.RemoveAll(entry => entry.Key == "inGroups");
        second.Entries.RemoveAll(entry => entry.Key == "inGroups");
        Set(second, Neighbour, first.Name);
        return true;
    }

    private static void Set(Part patch, string key, string value)
    {
        patch.Entries.RemoveAll(entry => entry.Key == key);
        patch.Entries.Add((key, value));
    }
}

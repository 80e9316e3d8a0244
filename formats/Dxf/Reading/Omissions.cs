namespace MeshHub.Formats.Dxf;

/// <summary>Why an entity, or a part of it, is not read.</summary>
internal enum Omission
{
    NoGeometry,
    PaperSpace,
    Collapsed,
    Damaged,
    Solid,
    MissingBlock,
    Invisible,
    Thickness,
    Width,
    Subdivision,
}

/// <summary>Counts what was left out of a drawing, for one warning of each kind.</summary>
internal sealed class Omissions
{
    private const int MostNames = 12;
    private readonly Dictionary<string, long>?[] counts = new Dictionary<string, long>?[(int)Omission.Subdivision + 1];

    /// <summary>Where the first damaged entity starts in the file.</summary>
    public long FirstDamage { get; set; } = long.MaxValue;

    public void Add(Omission why, string what, long count = 1)
    {
        Dictionary<string, long> known = counts[(int)why] ??= [];
        known[what] = known.GetValueOrDefault(what) + count;
    }

    public void Add(Omissions other)
    {
        FirstDamage = Math.Min(FirstDamage, other.FirstDamage);
        for (int why = 0; why < counts.Length; why++)
        {
            foreach ((string what, long count) in other.counts[why] ?? [])
                Add((Omission)why, what, count);
        }
    }

    /// <summary>One line for each reason. <paramref name="placeOf"/> words a position in the file.</summary>
    public IEnumerable<string> Describe(Func<long, string> placeOf)
    {
        for (int why = 0; why < counts.Length; why++)
        {
            if (counts[why] is not { } known)
                continue;
            string list = string.Join(", ",
                known.Keys.Order(StringComparer.Ordinal).Take(MostNames).Select(what => $"{known[what]} {what}"))
                + (known.Count > MostNames ? " and others" : "");
            yield return (Omission)why switch
            {
                Omission.NoGeometry => $"skipped annotation and other entities that are no part of a mesh: {list}",
                Omission.PaperSpace => $"skipped what is in paper space: {list}",
                Omission.Collapsed => $"skipped what has collapsed to a line or a point: {list}",
                Omission.Damaged => $"skipped damaged entities: {list}; the first is at {placeOf(FirstDamage)}",
                Omission.Solid => $"skipped ACIS bodies, which can be exported as STEP instead: {list}",
                Omission.MissingBlock => $"skipped references to blocks that the file does not define: {list}",
                Omission.Invisible => $"skipped invisible entities: {list}",
                Omission.Thickness => $"read without the thickness that makes walls of them: {list}",
                Omission.Width => $"read the middle line of wide polylines: {list}",
                _ => $"read the control faces of smoothed meshes, without their subdivision: {list}",
            };
        }
    }
}

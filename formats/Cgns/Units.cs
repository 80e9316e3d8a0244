namespace MeshHub.Formats.Cgns;

/// <summary>
/// The units of a file, kept as metadata: its class of data, and then the units of mass, length, time, temperature and angle.
/// Any node may have its own, so they are kept only if all agree, and are written once, on the base.
/// </summary>
internal static class Units
{
    private const string Key = "cgns.units", Dimensional = "Dimensional", Null = "Null";
    private const int Count = 5, Length = 2;

    private static readonly (string Name, string Symbol)[] Lengths =
        [("Meter", "m"), ("Centimeter", "cm"), ("Millimeter", "mm"), ("Inch", "in"), ("Foot", "ft")];

    public static Dictionary<string, string> Read(Node[] bases, Zone[] zones, Tally tally)
    {
        Node[] holders = [.. zones.SelectMany(zone => zone.Node.Children)
            .Where(node => node.Label is "GridCoordinates_t" or "FlowSolution_t")];
        Node[] nodes = [.. bases, .. zones.Select(zone => zone.Node), .. holders, .. holders.SelectMany(node => node.Children)];
        string[] units = [.. nodes.SelectMany(node => node.All("DimensionalUnits_t")).Where(node => node.HasData)
            .Select(node => StoredNames.DecodeTable(node.Data.Bytes(), CgnsFormat.NameWidth))
            .Where(names => names.Any(name => name != Null)).Select(names => string.Join(' ', names)).Distinct()];
        string[] classes = [.. nodes.SelectMany(node => node.All("DataClass_t")).Select(node => node.Text).Distinct()];
        if (units is [var only] && AreNames(only.Split(' ')) && classes.All(name => name is Dimensional or Null))
            return new() { [Key] = $"{(classes.Contains(Dimensional) ? Dimensional : Null)} {only}" };
        if (units.Length > 0)
            tally.Add("skipped", "units that do not hold for all values", count: 0);
        return [];
    }

    public static void Write(Mesh mesh, Hdf5.Hdf5Node top, OutputFile file)
    {
        (string[] words, double scale) = LengthUnit.Stored(mesh, Key);
        if (words is not [var kind, .. var names] || !AreNames(names))
            return;
        if (LengthUnit.WithSymbol(Array.Find(Lengths, unit => unit.Name == words[Length]).Symbol ?? "")
            ?.Converted(scale, file) is { } converted)
            words[Length] = Array.Find(Lengths, unit => unit.Symbol == converted.Symbol).Name ?? "UserDefined";
        if (kind == Dimensional)
            top.AddText("DataClass", "DataClass_t", Dimensional);
        top.Add("DimensionalUnits", "DimensionalUnits_t",
            Columns.Of(StoredNames.EncodeTable(words[1..], CgnsFormat.NameWidth, (byte)' ')), Count, CgnsFormat.NameWidth);
    }

    private static bool AreNames(string[] names) => names.Length == Count &&
        names.All(name => name.Length is > 0 and <= CgnsFormat.NameWidth && name.All(char.IsAsciiLetter));
}

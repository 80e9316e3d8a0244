namespace MeshHub.Formats.Dxf;

/// <summary>A smooth curve with the layers that it is drawn on, and chords along it by which to search it.</summary>
internal sealed class Wire
{
    private const int FewChords = 64;
    private BoxTree? tree;

    public Wire(Curve curve, string[] layers)
    {
        (Curve, Layers) = (curve, layers);
        Samples = [.. Chords.Of(curve)];
        Points = Array.ConvertAll(Samples, curve.At);
        for (int chord = 0; chord < ChordCount; chord++)
            (Length, Bounds) = (Length + (Points[chord + 1] - Points[chord]).Length, Bounds.Including(BoxOf(chord)));
    }

    public Curve Curve { get; }

    public string[] Layers { get; set; }

    /// <summary>The parameters of the chords' ends.</summary>
    public double[] Samples { get; }

    public Vec3[] Points { get; }

    public int ChordCount => Samples.Length - 1;

    public double Length { get; }

    public Box Bounds { get; } = Box.Empty;

    public bool IsStraight => Curve is Segment;

    /// <summary>A layer's name for a message.</summary>
    public static string Quote(string layer) => $"'{string.Concat(layer.Take(60).Where(c => !char.IsControl(c)))}'";

    /// <summary>The start for 0, and the end for 1.</summary>
    public Vec3 End(int which) => Points[which * ChordCount];

    /// <summary>A box around the stretch of a chord. A curve strays from its chords by under 2% of their length.</summary>
    public Box BoxOf(int chord) =>
        Box.Of(Points.AsSpan(chord, 2)).Grown(IsStraight ? 0 : 0.02 * (Points[chord + 1] - Points[chord]).Length);

    /// <summary>The parameter closest to a point.</summary>
    public double Closest(Vec3 point)
    {
        (double best, double least) = (0, double.PositiveInfinity);
        double DistanceSquared(int chord, Vec3 to)
        {
            double t = Curve.Closest(to, Samples[chord], Samples[chord + 1]), distance = (Curve.At(t) - to).LengthSquared;
            if (distance < least)
                (best, least) = (t, distance);
            return distance;
        }

        if (ChordCount > FewChords)
        {
            (tree ??= new(ChordCount, BoxOf)).Nearest(point, DistanceSquared);
            return best;
        }
        int first = 0;
        for (int chord = 1; chord < ChordCount; chord++)
            first = (Points[chord] - point).LengthSquared < (Points[first] - point).LengthSquared ? chord : first;
        DistanceSquared(first, point);
        for (int chord = 0; chord < ChordCount; chord++)
        {
            if (chord != first && BoxOf(chord).DistanceSquared(point) < least)
                DistanceSquared(chord, point);
        }
        return best;
    }
}

/// <summary>Finds the wires that are near a place.</summary>
internal sealed class WireIndex
{
    private readonly BoxTree tree;
    private readonly List<int> found = [];

    public WireIndex(List<Wire> wires)
    {
        Wires = wires;
        Stretches = [.. wires.SelectMany((wire, index) => Enumerable.Range(0, wire.ChordCount).Select(chord => (index, chord)))];
        tree = new(Stretches.Length, BoxOf);
        Bounds = wires.Aggregate(Box.Empty, (box, wire) => box.Including(Box.Of(wire.Points)));
    }

    public List<Wire> Wires { get; }

    /// <summary>Every chord of every wire.</summary>
    public (int Wire, int Chord)[] Stretches { get; }

    public Box Bounds { get; }

    /// <summary>The distance within which two places are one. Many programs write six digits.</summary>
    public double Tolerance => Junctions.Tolerance(Bounds, 1e-6);

    public Box BoxOf(int stretch) => Wires[Stretches[stretch].Wire].BoxOf(Stretches[stretch].Chord);

    /// <summary>The stretches whose boxes meet one, valid until the next search.</summary>
    public List<int> Meeting(Box box)
    {
        tree.Candidates(box, found);
        found.RemoveAll(stretch => !BoxOf(stretch).Meets(box));
        return found;
    }

    /// <summary>The closest place on each stretch that is within reach of a point.</summary>
    public List<(int Wire, double Parameter, double Distance)> Near(Vec3 point, double reach)
    {
        List<(int, double, double)> places = [];
        foreach (int stretch in Meeting(new Box(point, point).Grown(reach)))
        {
            (int index, int chord) = Stretches[stretch];
            Wire wire = Wires[index];
            double t = wire.Curve.Closest(point, wire.Samples[chord], wire.Samples[chord + 1]);
            if ((wire.Curve.At(t) - point).Length is var distance && distance <= reach)
                places.Add((index, t, distance));
        }
        return places;
    }
}

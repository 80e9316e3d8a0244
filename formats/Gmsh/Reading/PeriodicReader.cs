namespace MeshHub.Formats.Gmsh;

/// <summary>Reads $Periodic, which is text even in a binary file of version 2.</summary>
internal sealed class PeriodicReader(MshInput input, NodeReader nodes)
{
    private readonly Scanner text = input.Text;
    private readonly bool binary = input.Binary && input.Version >= 40;

    public List<PeriodicLink> Links { get; } = [];

    public void Read()
    {
        for (int left = text.CheckCount(input.Version == 41 ? input.Size() : Int(), 8, "periodic links"); left > 0; left--)
        {
            int dimension = Int(), entity = Int(), master = Int();
            if (dimension is < 0 or > 3)
                throw text.Error($"a periodic entity cannot have dimension {dimension}");
            double[] affine = ReadAffine();
            long[] pairs = new long[2L * text.CheckCount(binary ? input.Size() : text.ReadInteger(), 4, "periodic nodes")];
            if (binary)
                input.Tags(pairs);
            else
                text.ReadIntegers(pairs);

            // Gmsh also lists the pairs of entities that it did not save.
            List<int> points = [], masters = [];
            for (int i = 0; i < pairs.Length; i += 2)
            {
                if (nodes.IndexOf(pairs[i]) is >= 0 and var point && nodes.IndexOf(pairs[i + 1]) is >= 0 and var original)
                {
                    points.Add(point);
                    masters.Add(original);
                }
            }
            Links.Add(new(dimension, entity, master, points.ToArray(), masters.ToArray(), affine));
        }
    }

    private double[] ReadAffine()
    {
        long count, start = text.Position;
        if (input.Version == 41)
            count = input.Size();
        else if (!binary)
            count = text.Accept("Affine") ? 16 : 0;
        else if ((count = input.Size() < 0 ? 16 : 0) == 0)
            text.Position = start;
        if (count is not (0 or 16))
            throw text.Error($"a periodic link's transformation has {count} values, not 16");
        double[] affine = new double[count];
        for (int i = 0; i < affine.Length; i++)
            affine[i] = binary ? input.Real() : text.ReadReal();
        return affine;
    }

    private int Int() => binary ? input.Int() : text.ReadInt();
}

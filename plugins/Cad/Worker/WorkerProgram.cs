namespace MeshHub.Plugins.Cad.Worker;

/// <summary>
/// The process that holds Gmsh, so that a native crash cannot take the host along. It answers one
/// <see cref="Message"/> at a time until its input ends. MeshHub.Core is not loaded here, so no type of it may be used.
/// </summary>
internal sealed class WorkerProgram(Channel channel)
{
    private readonly List<string> warnings = [];
    private Gmsh gmsh = null!;

    private static void Main()
    {
        using Channel channel = Isolation.OpenChannel();
        try
        {
            Isolation.Follow(channel.Take<int>());
            for (var worker = new WorkerProgram(channel); ; channel.Send())
                worker.Answer(channel.Take<Message>());
        }
        catch (GmshException error)
        {
            channel.Put(Message.Failed).PutText(error.Message).Send();
        }
        catch (IOException)
        {
            // The host has gone.
        }
    }

    private void Answer(Message request)
    {
        warnings.Clear();
        switch (request)
        {
            case Message.Start:
                gmsh = new(GmshLibrary.Load(channel.TakeText(), channel.TakeText(), warnings));
                channel.Put(Message.Done).PutTexts(warnings);
                break;
            case Message.Open:
                new Import(gmsh, channel.TakeText(), channel.TakeText()).Run(warnings);
                Describe([]);
                break;
            case Message.Imprint:
                Describe(Imprint.Run(gmsh, channel.Take<int>(), warnings));
                break;
            case Message.Evaluate:
                Reply(gmsh.Evaluate(channel.Take<int>(), channel.Take<int>(), channel.TakeAll<double>()));
                break;
            case Message.Reparametrize:
                Reply(gmsh.Reparametrize(channel.Take<int>(), channel.TakeAll<double>(), channel.Take<int>()));
                break;
            case Message.Contains:
                Reply(gmsh.Contains(channel.Take<int>(), channel.TakeAll<double>()));
                break;
            case Message.Measure:
                Reply(Array.ConvertAll(channel.TakeAll<int>(), solid => gmsh.Measure(3, solid)));
                break;
            case Message.Generate:
                Generate(channel.Take<int>(), channel.Take<Sizes>(), channel.TakeAll<SizeSource>());
                break;
            default:
                Fill(channel.Take<Sizes>(), channel.TakeAll<SizeSource>(), channel.TakeAll<double>());
                break;
        }
    }

    private void Reply<T>(T[] values)
        where T : unmanaged => channel.Put(Message.Done).PutAll<T>(values);

    // Everything is asked before anything is written, since a failure has to be the whole answer.
    private void Describe(Dictionary<(int, int), (int Tag, string Name)> origins)
    {
        if (gmsh.ModelErrors is [var first, .. var more])
            warnings.Add($"Gmsh went on past an error in its shapes{(more.Count > 0 ? ", the first of several" : "")}: {first}");
        List<Action> writes = [];
        for (int d = 0; d <= 3; d++)
        {
            int dimension = d;
            foreach (int tag in gmsh.Entities(dimension))
            {
                (int origin, string name) = origins.GetValueOrDefault((dimension, tag), (tag, gmsh.Name(dimension, tag)));
                string kind = gmsh.Kind(dimension, tag);
                double[] place = dimension == 0 ? gmsh.Evaluate(0, tag, []) : [], range = gmsh.Range(dimension, tag);
                double[] box = dimension == 0 ? [.. place, .. place] : gmsh.Bounds(dimension, tag);
                int[] boundary = dimension == 0 ? [] : gmsh.Boundary(dimension, tag);
                writes.Add(() => channel.Put(dimension).Put(tag).Put(origin).PutText(name).PutText(kind)
                    .PutAll<double>(box).PutAll<double>(range).PutAll<int>(boundary));
            }
        }
        channel.Put(Message.Done).PutTexts(warnings).Put(writes.Count);
        writes.ForEach(write => write());
    }

    private void Fill(Sizes sizes, SizeSource[] sources, double[] points)
    {
        gmsh.Enclose(points, [.. Enumerable.Range(0, channel.Take<int>()).Select(_ => channel.TakeAll<int>())]);
        Generate(3, sizes, sources);
    }

    private void Generate(int dimension, Sizes sizes, SizeSource[] sources)
    {
        var field = new SizeField(sources);
        List<string> errors = gmsh.Generate(dimension, sizes, sources.Length == 0 && !sizes.AsksHost ? null
            : (x, y, z) => field.At(x, y, z, sizes.AsksHost ? AskSize(x, y, z) : sizes.Largest));
        (nuint[] tags, double[] coordinates) = gmsh.Nodes();
        List<(int Dimension, int Tag, nuint[] Nodes)> blocks = [];
        for (int d = dimension; d >= Math.Max(dimension - 1, 1); d--)
        {
            foreach (int tag in gmsh.Entities(d))
                blocks.Add((d, tag, gmsh.Simplices(d, tag)));
        }
        channel.Put(Message.Done).PutTexts(errors).PutAll<nuint>(tags).PutAll<double>(coordinates).Put(blocks.Count);
        foreach ((int d, int tag, nuint[] nodes) in blocks)
            channel.Put(d).Put(tag).PutAll<nuint>(nodes);
    }

    private double AskSize(double x, double y, double z)
    {
        channel.Put(Message.AskSize).Put(x).Put(y).Put(z).Send();
        return channel.Take<double>();
    }
}

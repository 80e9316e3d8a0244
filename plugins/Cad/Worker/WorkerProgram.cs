namespace MeshHub.Plugins.Cad.Worker;

/// <summary>
/// The process that holds Gmsh, so that a native crash cannot take the host along. It answers one
/// <see cref="Message"/> at a time until its input ends. MeshHub.Core is not loaded here, so no type of it may be used.
/// </summary>
internal sealed class WorkerProgram(Channel channel)
{
    // Loose faces are sewn where they come within a share of the part's diagonal: the least of these that closes them.
    private static readonly double[] SewingGaps = [1e-5, 1e-4, 1e-3];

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
        switch (request)
        {
            case Message.Open:
                gmsh = new(GmshLibrary.Load(channel.TakeText()));
                Import(channel.TakeText(), channel.TakeText());
                Describe();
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
            default:
                Generate(channel.Take<int>(), channel.Take<double>(), channel.Take<bool>());
                break;
        }
    }

    private void Reply<T>(T[] values)
        where T : unmanaged => channel.Put(Message.Done).PutAll<T>(values);

    // IGES files, and some others, hold a solid as loose faces.
    private void Import(string path, string format)
    {
        gmsh.Set("General.NumThreads", 1);
        gmsh.Import(path, format);
        if (gmsh.Entities(3).Length > 0 || gmsh.Entities(2).Length == 0)
            return;
        double[] box = gmsh.Bounds(-1, -1);
        void Sew(double gap, bool solids)
        {
            gmsh.Set("Geometry.Tolerance", gap * double.Hypot(box[3] - box[0], double.Hypot(box[4] - box[1], box[5] - box[2])));
            gmsh.Set("Geometry.OCCSewFaces", 1);
            gmsh.Set("Geometry.OCCMakeSolids", solids ? 1 : 0);
            gmsh.Import(path, format);
        }

        if (gmsh.Entities(2).Length == 1 && !IsClosed())
            return;
        foreach (double gap in SewingGaps)
        {
            Sew(gap, solids: true);
            if (IsClosed())
                return;
        }
        Sew(SewingGaps[0], solids: false);
    }

    // Whether every curve that is more than a pole has a face on both sides.
    private bool IsClosed()
    {
        HashSet<int> open = [];
        foreach (int surface in gmsh.Entities(2))
        {
            foreach (int curve in gmsh.Boundary(2, surface))
            {
                if (!open.Add(curve))
                    open.Remove(curve);
            }
        }
        return open.All(curve => gmsh.Kind(1, curve) == "Unknown");
    }

    // Everything is asked before anything is written, since a failure has to be the whole answer.
    private void Describe()
    {
        List<Action> writes = [];
        for (int d = 0; d <= 3; d++)
        {
            int dimension = d;
            foreach (int tag in gmsh.Entities(dimension))
            {
                (string name, string kind) = (gmsh.Name(dimension, tag), gmsh.Kind(dimension, tag));
                double[] place = dimension == 0 ? gmsh.Evaluate(0, tag, []) : [], range = gmsh.Range(dimension, tag);
                double[] box = dimension == 0 ? [.. place, .. place] : gmsh.Bounds(dimension, tag);
                int[] boundary = dimension == 0 ? [] : gmsh.Boundary(dimension, tag);
                writes.Add(() => channel.Put(dimension).Put(tag).PutText(name).PutText(kind)
                    .PutAll<double>(box).PutAll<double>(range).PutAll<int>(boundary));
            }
        }
        channel.Put(Message.Done).Put(writes.Count);
        writes.ForEach(write => write());
    }

    private void Generate(int dimension, double largest, bool askSizes)
    {
        gmsh.Set("Mesh.MeshSizeMax", largest);
        gmsh.Generate(dimension, askSizes ? AskSize : null);
        (nuint[] tags, double[] coordinates) = gmsh.Nodes();
        List<(int Dimension, int Tag, nuint[] Nodes)> blocks = [];
        for (int d = dimension; d >= Math.Max(dimension - 1, 1); d--)
        {
            foreach (int tag in gmsh.Entities(d))
                blocks.Add((d, tag, gmsh.Simplices(d, tag)));
        }
        channel.Put(Message.Done).PutAll<nuint>(tags).PutAll<double>(coordinates).Put(blocks.Count);
        foreach ((int d, int tag, nuint[] nodes) in blocks)
            channel.Put(d).Put(tag).PutAll<nuint>(nodes);
    }

    private double AskSize(double x, double y, double z)
    {
        channel.Put(Message.AskSize).Put(x).Put(y).Put(z).Send();
        return channel.Take<double>();
    }
}

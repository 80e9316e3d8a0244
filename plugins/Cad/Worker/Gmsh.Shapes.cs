namespace MeshHub.Plugins.Cad.Worker;

// The calls that make and change OpenCASCADE's shapes. The model shows a change after Synchronize.
internal sealed unsafe partial class Gmsh
{
    /// <summary>The errors that Gmsh went on past when it last took in the shapes, such as a wire that it cannot fix.</summary>
    public List<string> ModelErrors { get; } = [];

    /// <summary>Replaces the model by the shapes of a file.</summary>
    public void Import(string path, string format)
    {
        Call("gmshClear");
        int error;
        int* tags;
        nuint count;
        fixed (byte* file = Utf8(path), kind = Utf8(format))
        {
            ((delegate* unmanaged<byte*, int**, nuint*, int, byte*, int*, void>)Find("gmshModelOccImportShapes"))(
                file, &tags, &count, 0, kind, &error);
        }
        Array(tags, count, error);
        Synchronize();
    }

    public void Synchronize()
    {
        ModelErrors.Clear();
        GoingOn(ModelErrors, () => Call("gmshModelOccSynchronize"));
    }

    public double Diagonal()
    {
        double[] box = Bounds(-1, -1);
        return double.Hypot(box[3] - box[0], double.Hypot(box[4] - box[1], box[5] - box[2]));
    }

    /// <summary>The area of a surface, or the volume of a solid.</summary>
    public double Measure(int dimension, int tag)
    {
        int error;
        double mass;
        ((delegate* unmanaged<int, int, double*, int*, void>)Find("gmshModelOccGetMass"))(dimension, tag, &mass, &error);
        Check(error);
        return Math.Abs(mass);
    }

    /// <summary>The solid within surfaces that share their curves. OpenCASCADE replaces those that it has to mend.</summary>
    public int AddSolid(int[] surfaces)
    {
        int error, loop;
        fixed (int* tags = surfaces)
        {
            loop = ((delegate* unmanaged<int*, nuint, int, int, int*, int>)Find("gmshModelOccAddSurfaceLoop"))(
                tags, (nuint)surfaces.Length, -1, 0, &error);
        }
        Check(error);
        return Combine("gmshModelOccAddVolume", [loop]);
    }

    /// <summary>Removes entities, and by default what bounds them and nothing else.</summary>
    public void Remove(int dimension, IEnumerable<int> tags, bool withBoundary = true)
    {
        int error;
        int[] pairs = [.. tags.SelectMany(tag => (int[])[dimension, tag])];
        fixed (int* all = pairs)
        {
            ((delegate* unmanaged<int*, nuint, int, int*, void>)Find("gmshModelOccRemove"))(
                all, (nuint)pairs.Length, withBoundary ? 1 : 0, &error);
        }
        Check(error);
    }

    /// <summary>Cuts two or more entities where they meet, to share what is there. Returns the pieces of each.</summary>
    public int[][] Fragment((int Dimension, int Tag)[] entities)
    {
        int error;
        int* made;
        int** pieces;
        nuint* counts;
        nuint madeCount, lists;
        int[] pairs = [.. entities.SelectMany(entity => (int[])[entity.Dimension, entity.Tag])];
        fixed (int* all = pairs)
        {
            ((delegate* unmanaged<int*, nuint, int*, nuint, int**, nuint*, int***, nuint**, nuint*, int, int, int, int*, void>)
                Find("gmshModelOccFragment"))(
                all, 2, all + 2, (nuint)pairs.Length - 2, &made, &madeCount, &pieces, &counts, &lists, -1, 1, 1, &error);
        }
        Array(made, madeCount, error);
        return System.Array.ConvertAll(Lists(pieces, counts, lists), Tags);
    }

    // Makes one entity of several, with the next free tag.
    private int Combine(string call, int[] parts)
    {
        int error, tag;
        fixed (int* tags = parts)
            tag = ((delegate* unmanaged<int*, nuint, int, int*, int>)Find(call))(tags, (nuint)parts.Length, -1, &error);
        Check(error);
        return tag;
    }

    private T[][] Lists<T>(T** lists, nuint* counts, nuint count)
        where T : unmanaged
    {
        var all = new T[count][];
        for (int i = 0; i < all.Length; i++)
            all[i] = Array(lists[i], counts[i], 0);
        Free(lists);
        Free(counts);
        return all;
    }
}

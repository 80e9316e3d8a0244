namespace MeshHub.Plugins.Cad.Worker;

// The calls that make and change OpenCASCADE's shapes. The model shows a change after Synchronize.
internal sealed unsafe partial class Gmsh
{
    // Asks for the next free tag.
    private const int NextTag = -1;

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

    /// <summary>The length of a curve, the area of a surface, or the volume of a solid.</summary>
    public double Measure(int dimension, int tag)
    {
        int error;
        double mass;
        ((delegate* unmanaged<int, int, double*, int*, void>)Find("gmshModelOccGetMass"))(dimension, tag, &mass, &error);
        Check(error);
        return Math.Abs(mass);
    }

    /// <summary>The surfaces that bound no solid.</summary>
    public int[] LooseFaces() => [.. Entities(2).Except(Entities(3).SelectMany(solid => Boundary(3, solid)))];

    /// <summary>The sets of these surfaces that curves connect.</summary>
    public List<int[]> Shells(int[] surfaces)
    {
        Dictionary<int, int[]> curves = surfaces.ToDictionary(surface => surface, surface => Boundary(2, surface));
        ILookup<int, int> beside = surfaces.SelectMany(surface => curves[surface].Select(curve => (curve, surface)))
            .ToLookup(pair => pair.curve, pair => pair.surface);
        HashSet<int> seen = [];
        List<int[]> shells = [];
        foreach (int first in surfaces.Where(seen.Add))
        {
            List<int> shell = [first];
            for (int k = 0; k < shell.Count; k++)
                shell.AddRange([.. curves[shell[k]].SelectMany(curve => beside[curve]).Where(seen.Add)]);
            shells.Add([.. shell]);
        }
        return shells;
    }

    /// <summary>The solid within shells, the outer one first. OpenCASCADE replaces the surfaces that it has to mend.</summary>
    public int AddSolid(int[][] shells, int tag = NextTag) =>
        Combine("gmshModelOccAddVolume", System.Array.ConvertAll(shells, AddLoop), tag);

    public int AddSphere(double[] center, double radius)
    {
        int error;
        int tag = ((delegate* unmanaged<double, double, double, double, int, double, double, double, int*, int>)Find(
            "gmshModelOccAddSphere"))(
            center[0], center[1], center[2], radius, NextTag, -Math.PI / 2, Math.PI / 2, Math.Tau, &error);
        Check(error);
        return tag;
    }

    public void Rotate(int dimension, int tag, double[] center, double[] axis, double angle)
    {
        int error;
        int* own = stackalloc int[] { dimension, tag };
        ((delegate* unmanaged<int*, nuint, double, double, double, double, double, double, double, int*, void>)Find(
            "gmshModelOccRotate"))(own, 2, center[0], center[1], center[2], axis[0], axis[1], axis[2], angle, &error);
        Check(error);
    }

    public void SetName(int dimension, int tag, string name)
    {
        int error;
        fixed (byte* text = Utf8(name))
            ((delegate* unmanaged<int, int, byte*, int*, void>)Find("gmshModelSetEntityName"))(dimension, tag, text, &error);
        Check(error);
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
    public int[][] Fragment((int Dimension, int Tag)[] entities) => Boolean("gmshModelOccFragment", entities, keepTools: false);

    /// <summary>Replaces an entity by the pieces of it that are outside a tool of its dimension, which stays.</summary>
    public int[] Cut(int dimension, int whole, int tool) =>
        Boolean("gmshModelOccCut", [(dimension, whole), (dimension, tool)], keepTools: true).FirstOrDefault() ?? [];

    // The first entity is the object, and the others are the tools.
    private int[][] Boolean(string call, (int Dimension, int Tag)[] entities, bool keepTools)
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
                Find(call))(all, 2, all + 2, (nuint)pairs.Length - 2, &made, &madeCount, &pieces, &counts, &lists, NextTag, 1,
                keepTools ? 0 : 1, &error);
        }
        Array(made, madeCount, error);
        return System.Array.ConvertAll(Lists(pieces, counts, lists), Tags);
    }

    private int AddLoop(int[] surfaces)
    {
        int error, loop;
        fixed (int* tags = surfaces)
        {
            loop = ((delegate* unmanaged<int*, nuint, int, int, int*, int>)Find("gmshModelOccAddSurfaceLoop"))(
                tags, (nuint)surfaces.Length, NextTag, 0, &error);
        }
        Check(error);
        return loop;
    }

    // Makes one entity of several.
    private int Combine(string call, int[] parts, int tag = NextTag)
    {
        int error;
        fixed (int* tags = parts)
            tag = ((delegate* unmanaged<int*, nuint, int, int*, int>)Find(call))(tags, (nuint)parts.Length, tag, &error);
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

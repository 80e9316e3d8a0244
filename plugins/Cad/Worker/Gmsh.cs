using System.Runtime.InteropServices;
using System.Text;

namespace MeshHub.Plugins.Cad.Worker;

/// <summary>
/// The calls of Gmsh's C interface that the worker needs. Their signatures are the same from 4.8 to 4.15, but for three
/// that gained an argument in 4.9. Nothing here opens a file as a script.
/// </summary>
internal sealed unsafe partial class Gmsh
{
    private readonly nint library;
    private readonly bool isOldest;

    public Gmsh(nint library)
    {
        this.library = library;

        // This function arrived in the same release as the new arguments.
        isOldest = !NativeLibrary.TryGetExport(library, "gmshModelMeshGetMaxNodeTag", out _);
        int error;
        if (isOldest)
            ((delegate* unmanaged<int, byte**, int, int*, void>)Find("gmshInitialize"))(0, null, 0, &error);
        else
            ((delegate* unmanaged<int, byte**, int, int, int*, void>)Find("gmshInitialize"))(0, null, 0, 0, &error);
        Check(error);
        Set("General.Terminal", 0);
        byte* text;
        fixed (byte* name = "General.Version"u8)
            ((delegate* unmanaged<byte*, byte**, int*, void>)Find("gmshOptionGetString"))(name, &text, &error);
        string version = Text(text, error);
        if (version.Split('.') is not ["4", var second, ..] || !int.TryParse(second, out int minor) ||
            minor < GmshLibrary.OldestMinor)
            throw new GmshException(
                $"Gmsh {version} was found, and 4.{GmshLibrary.OldestMinor} to 4.{GmshLibrary.NewestMinor} are supported");
        Set("General.NumThreads", 1);
    }

    public void Set(string option, double value)
    {
        int error;
        fixed (byte* name = Utf8(option))
            ((delegate* unmanaged<byte*, double, int*, void>)Find("gmshOptionSetNumber"))(name, value, &error);
        Check(error);
    }

    public int[] Entities(int dimension)
    {
        int error;
        int* pairs;
        nuint count;
        ((delegate* unmanaged<int**, nuint*, int, int*, void>)Find("gmshModelGetEntities"))(&pairs, &count, dimension, &error);
        return Tags(Array(pairs, count, error));
    }

    /// <summary>The entities one dimension down that bound an entity. A seam comes twice.</summary>
    public int[] Boundary(int dimension, int tag)
    {
        int error;
        int* pairs, own = stackalloc int[] { dimension, tag };
        nuint count;
        ((delegate* unmanaged<int*, nuint, int**, nuint*, int, int, int, int*, void>)Find("gmshModelGetBoundary"))(
            own, 2, &pairs, &count, 0, 0, 0, &error);
        return Tags(Array(pairs, count, error));
    }

    public string Name(int dimension, int tag) => Describe("gmshModelGetEntityName", dimension, tag);

    public string Kind(int dimension, int tag) => Describe("gmshModelGetType", dimension, tag);

    /// <summary>The least and the greatest coordinates; of the whole model for -1, -1.</summary>
    public double[] Bounds(int dimension, int tag)
    {
        int error;
        double[] box = new double[6];
        fixed (double* b = box)
        {
            ((delegate* unmanaged<int, int, double*, double*, double*, double*, double*, double*, int*, void>)Find(
                "gmshModelGetBoundingBox"))(dimension, tag, b, b + 1, b + 2, b + 3, b + 4, b + 5, &error);
        }
        Check(error);
        return box;
    }

    /// <summary>The least u and v, then the greatest. Those that the entity lacks are 0.</summary>
    public double[] Range(int dimension, int tag)
    {
        double[] range = new double[4];
        if (dimension is not (1 or 2))
            return range;
        int error;
        double* min, max;
        nuint mins, maxes;
        ((delegate* unmanaged<int, int, double**, nuint*, double**, nuint*, int*, void>)Find(
            "gmshModelGetParametrizationBounds"))(
            dimension, tag, &min, &mins, &max, &maxes, &error);
        Array(min, mins, error).CopyTo(range, 0);
        Array(max, maxes, error).CopyTo(range, 2);
        return range;
    }

    public double[] Evaluate(int dimension, int tag, ReadOnlySpan<double> parameters)
    {
        int error;
        double* result;
        nuint count;
        fixed (double* at = parameters)
        {
            ((delegate* unmanaged<int, int, double*, nuint, double**, nuint*, int*, void>)Find("gmshModelGetValue"))(
                dimension, tag, at, (nuint)parameters.Length, &result, &count, &error);
        }
        return Array(result, count, error);
    }

    /// <summary>A curve's parameters as those of a surface that it bounds; empty if the file does not say.</summary>
    public double[] Reparametrize(int curve, ReadOnlySpan<double> parameters, int surface)
    {
        int error;
        double* result;
        nuint count;
        fixed (double* at = parameters)
        {
            ((delegate* unmanaged<int, int, double*, nuint, int, double**, nuint*, int, int*, void>)Find(
                "gmshModelReparametrizeOnSurface"))(1, curve, at, (nuint)parameters.Length, surface, &result, &count, 0, &error);
        }
        return error == 0 ? Array(result, count, error) : [];
    }

    public bool[] Contains(int surface, ReadOnlySpan<double> parameters)
    {
        bool[] inside = new bool[parameters.Length / 2];
        nint call = Find("gmshModelIsInside");
        fixed (double* at = parameters)
        {
            for (int i = 0, error; i < inside.Length; i++)
            {
                int count = isOldest
                    ? ((delegate* unmanaged<int, int, double*, nuint, int*, int>)call)(2, surface, at + (2 * i), 2, &error)
                    : ((delegate* unmanaged<int, int, double*, nuint, int, int*, int>)call)(2, surface, at + (2 * i), 2, 1,
                        &error);
                inside[i] = count > 0 && error == 0;
            }
        }
        return inside;
    }

    /// <summary>
    /// Makes a call as Gmsh's own program would, which logs an error and goes on, where the library would give up at the
    /// first. The errors are added to the list, and the caller judges the result.
    /// </summary>
    private void GoingOn(List<string> errors, Action call)
    {
        Set("General.AbortOnError", 0);
        Call("gmshLoggerStart");
        try
        {
            call();
        }
        finally
        {
            int error;
            nint* lines;
            nuint count;
            ((delegate* unmanaged<nint**, nuint*, int*, void>)Find("gmshLoggerGet"))(&lines, &count, &error);
            foreach (nint line in Array(lines, count, error))
            {
                if (Text((byte*)line, 0).Split(':', 2, StringSplitOptions.TrimEntries) is ["Error", var text])
                    errors.Add(text);
            }
            Call("gmshLoggerStop");
            Set("General.AbortOnError", 2);
        }
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text + '\0');

    private static int[] Tags(int[] pairs)
    {
        int[] tags = new int[pairs.Length / 2];
        for (int i = 0; i < tags.Length; i++)
            tags[i] = Math.Abs(pairs[(2 * i) + 1]);
        return tags;
    }

    private nint Find(string name) => NativeLibrary.TryGetExport(library, name, out nint address)
        ? address
        : throw new GmshException(
            $"the library that was loaded is not Gmsh 4.{GmshLibrary.OldestMinor} or later: it has no {name}");

    private void Call(string name)
    {
        int error;
        ((delegate* unmanaged<int*, void>)Find(name))(&error);
        Check(error);
    }

    private string Describe(string call, int dimension, int tag)
    {
        int error;
        byte* text;
        ((delegate* unmanaged<int, int, byte**, int*, void>)Find(call))(dimension, tag, &text, &error);
        return Text(text, error);
    }

    private void Check(int error)
    {
        if (error == 0)
            return;
        byte* text;
        ((delegate* unmanaged<byte**, int*, void>)Find("gmshLoggerGetLastError"))(&text, &error);
        throw new GmshException(
            $"Gmsh says: {(error == 0 && Text(text, 0) is { Length: > 0 } said ? said : "an unnamed error")}");
    }

    private string Text(byte* text, int error)
    {
        Check(error);
        string result = Marshal.PtrToStringUTF8((nint)text) ?? "";
        Free(text);
        return result;
    }

    private T[] Array<T>(T* values, nuint count, int error)
        where T : unmanaged
    {
        Check(error);
        T[] result = new ReadOnlySpan<T>(values, checked((int)count)).ToArray();
        Free(values);
        return result;
    }

    private void Free(void* memory) => ((delegate* unmanaged<void*, void>)Find("gmshFree"))(memory);
}

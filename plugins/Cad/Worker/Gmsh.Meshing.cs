using System.Runtime.InteropServices;

namespace MeshHub.Plugins.Cad.Worker;

// The calls that make and fetch a mesh.
internal sealed unsafe partial class Gmsh
{
    private const int TriangleType = 2, TetrahedronType = 4;
    private const double NoSize = 1e22;
    private static Func<double, double, double, double>? sizeAt;

    /// <summary>
    /// Meshes the curves and surfaces anew, or the solids within their surfaces' mesh, with the sizes that a function gives
    /// if there is one. Returns the errors, which Gmsh may or may not have got over.
    /// </summary>
    public List<string> Generate(int dimension, Sizes sizes, Func<double, double, double, double>? size)
    {
        int error;
        if (dimension < 3)
        {
            ((delegate* unmanaged<int*, nuint, int*, void>)Find("gmshModelMeshClear"))(null, 0, &error);
            Check(error);
        }
        Set("Mesh.MeshSizeMax", sizes.Largest);
        Set("Mesh.MeshSizeMin", dimension < 3 ? sizes.Least : 0);

        // The first is a switch in some versions and the count in others, where the second is another name for it.
        Set("Mesh.MeshSizeFromCurvature", Math.Ceiling(sizes.EdgesPerTurn));
        if (sizes.EdgesPerTurn > 0)
            Set("Mesh.MinimumElementsPerTwoPi", Math.Ceiling(sizes.EdgesPerTurn));

        // A size with kinks takes millions of samples to integrate to Gmsh's nine digits. Its own limit on the angle
        // between facets refuses the cusp where a round face touches another.
        Set("Mesh.LcIntegrationPrecision", sizes.IsAdjusted || sizes.EdgesPerTurn > 0 ? 1e-4 : 1e-9);
        Set("Mesh.AngleToleranceFacetOverlap", sizes.IsAdjusted ? 1e-3 : 0.1);
        if ((sizeAt = size) is not null)
        {
            void* callback = isOldest
                ? (delegate* unmanaged<int, int, double, double, double, void*, double>)&SizeForOldest
                : (void*)(delegate* unmanaged<int, int, double, double, double, double, void*, double>)&Size;
            ((delegate* unmanaged<void*, void*, int*, void>)Find("gmshModelMeshSetSizeCallback"))(callback, null, &error);
            Check(error);
        }
        List<string> errors = [];
        int failure = 0;
        GoingOn(errors, () =>
        {
            int own;
            ((delegate* unmanaged<int, int*, void>)Find("gmshModelMeshGenerate"))(dimension, &own);
            failure = own;
        });
        return failure != 0 && errors.Count == 0 ? ["an unnamed error"] : errors;
    }

    /// <summary>
    /// Replaces the model by one solid within shells of triangles, the outer one first. The shells are surfaces 1, 2 and so
    /// on, and the tag of a node is one more than the index of its point.
    /// </summary>
    public void Enclose(double[] points, int[][] shells)
    {
        Call("gmshClear");
        Set("Mesh.Renumber", 0);
        int error;
        for (int tag = 1; tag <= shells.Length; tag++)
        {
            ((delegate* unmanaged<int, int, int*, nuint, int*, int>)Find("gmshModelAddDiscreteEntity"))(2, tag, null, 0, &error);
            Check(error);
            int[] own = [.. shells[tag - 1].Distinct()];
            double[] coordinates = [.. own.SelectMany(point => new ArraySegment<double>(points, 3 * point, 3))];
            fixed (nuint* tags = NodeTags(own))
            fixed (double* at = coordinates)
            {
                ((delegate* unmanaged<int, int, nuint*, nuint, double*, nuint, double*, nuint, int*, void>)Find(
                    "gmshModelMeshAddNodes"))(2, tag, tags, (nuint)own.Length, at, (nuint)coordinates.Length, null, 0, &error);
            }
            Check(error);
        }
        for (int tag = 1; tag <= shells.Length; tag++)
        {
            fixed (nuint* nodes = NodeTags(shells[tag - 1]))
            {
                ((delegate* unmanaged<int, int, nuint*, nuint, nuint*, nuint, int*, void>)Find("gmshModelMeshAddElementsByType"))(
                    tag, TriangleType, null, 0, nodes, (nuint)shells[tag - 1].Length, &error);
            }
            Check(error);
        }
        Combine("gmshModelGeoAddVolume",
            [.. Enumerable.Range(1, shells.Length).Select(tag => Combine("gmshModelGeoAddSurfaceLoop", [tag]))]);
        Call("gmshModelGeoSynchronize");
    }

    public (nuint[] Tags, double[] Coordinates) Nodes()
    {
        int error;
        nuint* tags;
        double* coordinates, parameters;
        nuint count, reals, unused;
        ((delegate* unmanaged<nuint**, nuint*, double**, nuint*, double**, nuint*, int, int, int, int, int*, void>)Find(
            "gmshModelMeshGetNodes"))(&tags, &count, &coordinates, &reals, &parameters, &unused, -1, -1, 0, 0, &error);
        Array(parameters, unused, error);
        return (Array(tags, count, error), Array(coordinates, reals, error));
    }

    /// <summary>The node tags of an entity's linear simplices, which are all that it is asked to make.</summary>
    public nuint[] Simplices(int dimension, int tag)
    {
        int error;
        int* types;
        nuint** elements, nodes;
        nuint* elementCounts, nodeCounts;
        nuint count, elementLists, nodeLists;
        ((delegate* unmanaged<int**, nuint*, nuint***, nuint**, nuint*, nuint***, nuint**, nuint*, int, int, int*, void>)Find(
            "gmshModelMeshGetElements"))(
            &types, &count, &elements, &elementCounts, &elementLists, &nodes, &nodeCounts, &nodeLists, dimension, tag, &error);
        int at = System.Array.IndexOf(Array(types, count, error), dimension == 3 ? TetrahedronType : dimension);
        Lists(elements, elementCounts, elementLists);
        return Lists(nodes, nodeCounts, nodeLists).ElementAtOrDefault(at) ?? [];
    }

    private static nuint[] NodeTags(int[] points) => System.Array.ConvertAll(points, point => (nuint)point + 1);

    [UnmanagedCallersOnly]
    private static double SizeForOldest(int dimension, int tag, double x, double y, double z, void* data) =>
        sizeAt?.Invoke(x, y, z) ?? NoSize;

    [UnmanagedCallersOnly]
    private static double Size(int dimension, int tag, double x, double y, double z, double own, void* data) =>
        Math.Min(own, sizeAt?.Invoke(x, y, z) ?? NoSize);
}

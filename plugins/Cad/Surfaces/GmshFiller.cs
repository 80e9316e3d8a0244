using MeshHub.Plugins.Cad.Worker;

namespace MeshHub.Plugins.Cad;

/// <summary>Fills closed surfaces: MeshHub remeshes their facets, and Gmsh makes the tetrahedra.</summary>
[Strategy("gmsh", "Fills a closed STL, OBJ or PLY surface with the help of the Gmsh library. It is used whenever the input is " +
    "such a file.", "generate")]
public sealed class GmshFiller : ISurfaceFiller
{
    /// <inheritdoc/>
    public Mesh Fill(string name, Mesh facets, MeshingRequest request, IStageContext context)
    {
        var surface = new ClosedSurface(name, facets, context);
        if (surface.HasNeighbours)
        {
            string fact = $"{name}: its shells are filled one by one, and share no nodes where they touch";
            context.Warn(request.Conforming ? $"{fact}; --conforming joins only the solids of a STEP, IGES or BREP file" : fact);
        }
        using var worker = new WorkerProcess(name);
        worker.Start(null, GmshLibrary.Variable, context);
        return new SurfaceMesher(name, worker, surface, request, context).Generate();
    }
}

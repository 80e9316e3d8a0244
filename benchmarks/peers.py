"""usage: peers.py FUNCTION ARGUMENT... The peers that are Python libraries. Each imports only what it needs."""
import itertools
import json
import sys
import time


def meshio_convert(source, target, form):
    import meshio

    # Told nothing, meshio tries ANSYS's .msh first.
    mesh = meshio.read(source, "gmsh" if source.endswith(".msh") else None)
    if form == "text":
        meshio.write(target, mesh, "gmsh", binary=False)
    else:
        mesh.cell_sets = {}  # it cannot write Gmsh's sets to VTU
        meshio.write(target, mesh, compression="zlib" if form == "compressed" else None)


def ezdxf_read(source):
    import ezdxf

    print(len([face.wcs_vertices() for face in ezdxf.readfile(source).modelspace().query("3DFACE")]))


def dolfinx_refine(source, limit):
    """Prints the time of the refinement call alone, which splits every edge of the cells with centre x below the limit."""
    import meshio
    import numpy as np
    import ufl
    from dolfinx import mesh as meshes
    from mpi4py import MPI

    read = meshio.read(source, "gmsh")
    element = ufl.Mesh(ufl.VectorElement("Lagrange", "tetrahedron", 1))
    mesh = meshes.create_mesh(MPI.COMM_WORLD, read.get_cells_type("tetra").astype(np.int64), read.points, element)
    cells = np.arange(mesh.topology.index_map(3).size_local, dtype=np.int32)
    marked = cells[meshes.compute_midpoints(mesh, 3, cells)[:, 0] < float(limit)]
    mesh.topology.create_connectivity(3, 1)
    edges = meshes.compute_incident_entities(mesh, marked, 3, 1)
    start = time.perf_counter()
    meshes.refine(mesh, edges, redistribute=False)
    print(f"\n{time.perf_counter() - start}")


def judge_adapted(source, size):
    """Prints the least and the mean of the tetrahedra's mean ratio, and the share of edges within √2 of the size."""
    import meshio
    import numpy as np

    mesh = meshio.read(source, "gmsh")
    x, cells = mesh.points, mesh.get_cells_type("tetra").astype(np.int64)
    ends = np.sort(cells[:, list(itertools.combinations(range(4), 2))], axis=2)
    lengths = np.linalg.norm(x[ends[..., 0]] - x[ends[..., 1]], axis=2)
    determinants = np.linalg.det(x[cells[:, 1:]] - x[cells[:, :1]])
    quality = 12 * np.cbrt(determinants * abs(determinants) / 4) / (lengths**2).sum(axis=1)
    _, distinct = np.unique(ends[..., 0] * len(x) + ends[..., 1], return_index=True)
    share = (abs(np.log2(lengths.ravel()[distinct] / float(size))) <= 0.5).mean()
    print(json.dumps([quality.min(), quality.mean(), share]))


def rank_cells(source, target):
    """Lists the tetrahedra's numbers by their distance from the summit."""
    import gmsh
    import numpy as np
    from meshes import SUMMIT, TERRAIN

    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(source)
    numbers, _ = gmsh.model.mesh.getElementsByType(4)
    centres = gmsh.model.mesh.getBarycenters(4, -1, False, True).reshape(-1, 3)
    np.savetxt(target, numbers[np.argsort(np.linalg.norm(centres - [TERRAIN[0] / 2, TERRAIN[1] / 2, SUMMIT], axis=1))], "%d")


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])

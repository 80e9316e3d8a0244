"""usage: meshes.py PATH SCALE. Makes the input that the file's name stands for, with SCALE times the usual cells.

block, coarse, small   a unit cube with a bore of radius 0.2: about 460,000, 20,000 and 500 tetrahedra
million                the same cube by Gmsh's HXT algorithm, which makes ten million cells in minutes: about 1,000,000
plate                  a unit square with such a hole: about 1,000,000 triangles, also as OBJ, STL and DXF
terrain                the air over a mountain: about 55,000 tetrahedra

NAME.msh is MSH 4.1 text and NAME-bin.msh binary. No input is written by MeshHub.
"""
import math
import sys
from pathlib import Path

import gmsh
import meshio

EDGE_LENGTHS = {"block": 0.0207, "coarse": 0.06, "small": 0.25, "million": 0.0149, "plate": 0.00142, "terrain": 1040}
TERRAIN, SUMMIT = (45600, 31200, 9000), 2279  # metres, as La Palma has in González-Yuste et al.


def build_model(part):
    cad = gmsh.model.occ
    if part == "terrain":
        cad.addBox(0, 0, 0, *TERRAIN)
    elif part == "plate":
        cad.cut([(2, cad.addRectangle(0, 0, 0, 1, 1))], [(2, cad.addDisk(0.5, 0.5, 0, 0.2, 0.2))])
    else:
        cad.cut([(3, cad.addBox(0, 0, 0, 1, 1, 1))], [(3, cad.addCylinder(0.5, 0.5, 0, 0, 0, 1, 0.2))])
    cad.synchronize()
    top = gmsh.model.getDimension()
    for below, name in enumerate(["body"] if part == "terrain" else ["body", "wall"]):
        tags = [entity[1] for entity in gmsh.model.getEntities(top - below)]
        gmsh.model.setPhysicalName(top - below, gmsh.model.addPhysicalGroup(top - below, tags), name)
    return top


def raise_mountain():
    tags, positions, _ = gmsh.model.mesh.getNodes()
    for tag, (x, y, z) in zip(tags, positions.reshape(-1, 3)):
        ground = SUMMIT * math.exp(-((math.hypot(x - TERRAIN[0] / 2, y - TERRAIN[1] / 2) / 6000) ** 2))
        gmsh.model.mesh.setNode(tag, [x, y, ground + z * (1 - ground / TERRAIN[2])], [])


def write_msh(folder, part, scale):
    dimension = build_model(part)
    for bound in ("Min", "Max"):
        gmsh.option.setNumber(f"Mesh.MeshSize{bound}", EDGE_LENGTHS[part] / scale ** (1 / dimension))
    if part == "million":
        gmsh.option.setNumber("Mesh.Algorithm3D", 10)
    gmsh.model.mesh.generate(dimension)
    if part == "terrain":
        raise_mountain()
    for binary, name in enumerate([f"{part}.msh", f"{part}-bin.msh"]):
        gmsh.option.setNumber("Mesh.Binary", binary)
        gmsh.write(str(folder / f"new-{name}"))
        (folder / f"new-{name}").replace(folder / name)


def write_dxf(path, corners):
    with open(path, "w") as file:
        file.write("0\nSECTION\n2\nENTITIES\n")
        for face in corners[:, [0, 1, 2, 2]].tolist():
            codes = (f"1{k}\n{x!r}\n2{k}\n{y!r}\n3{k}\n{z!r}\n" for k, (x, y, z) in enumerate(face))
            file.write("0\n3DFACE\n8\nbody\n" + "".join(codes))
        file.write("0\nENDSEC\n0\nEOF\n")


def write_surface(path, source, binary):
    mesh = meshio.read(source, "gmsh")
    triangles = mesh.get_cells_type("triangle")
    if path.suffix == ".dxf":
        write_dxf(path, mesh.points[triangles])
    else:
        options = {"binary": binary} if path.suffix == ".stl" else {}
        meshio.write_points_cells(path, mesh.points, [("triangle", triangles)], **options)


def main(path, scale):
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    part = path.stem.removesuffix("-bin")
    source, unfinished = path.with_name(f"{part}-bin.msh"), path.with_name(f"new-{path.name}")
    if path.suffix == ".msh":
        return write_msh(path.parent, part, scale)
    if path.suffix == ".step":
        build_model(part)
        gmsh.write(str(unfinished))
    else:
        if not source.exists():
            write_msh(path.parent, part, scale)
        write_surface(unfinished, source, binary=part != path.stem)
    unfinished.replace(path)


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]))

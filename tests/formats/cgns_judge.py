"""The part of VTK and h5py in CgnsTests: reads our files, writes those of other kinds, and prints JSON."""
import json

import h5py
import meshio
import numpy as np
from vtkmodules.vtkIOCGNSReader import vtkCGNSReader

from vtk_cells import leaves, node_errors, series_errors, sums
from wrong_content import write_variants


def read(name, time=None):
    reader = vtkCGNSReader()
    reader.SetFileName(name)
    reader.SetLoadBndPatch(True)
    reader.UpdateInformation()
    reader.EnableAllPointArrays()
    reader.EnableAllCellArrays()
    reader.Update() if time is None else reader.UpdateTimeStep(time)
    grids = {path[-1]: grid for path, grid in leaves(reader.GetOutput())}
    return reader, grids.pop("Internal", None) or grids.pop("Zone"), grids


def faces_outwards(name):
    """For each polyhedron, how many faces look away from its centre. VTK 9.1 turns all of them, so this goes by the signs."""
    with h5py.File(name) as file:
        def lists(section):
            node = file["Base/Zone/" + section]
            return np.split(node["ElementConnectivity/ data"][:], node["ElementStartOffset/ data"][1:-1])

        points = np.transpose([file[f"Base/Zone/GridCoordinates/Coordinate{axis}/ data"][:] for axis in "XYZ"])
        faces = points[np.array(lists("Faces")) - 1]
        for cell in lists("Cells"):
            own = faces[abs(cell) - 1]
            yield int((np.sign(cell) * np.linalg.det(own[:, :3] - own.mean(axis=(0, 1))) > 0).sum())


def add(parent, name, label, values=None):
    node = parent.create_group(name, track_order=True)
    node.attrs.update(name=np.bytes_(name), label=np.bytes_(label))
    if values is not None:
        node[" data"] = np.frombuffer(values.encode(), np.int8) if isinstance(values, str) else values
    return node


def start(name, version=4.2, dimension=3):
    file = h5py.File(name, "w", track_order=True)
    add(file, "CGNSLibraryVersion", "CGNSLibraryVersion_t", np.float32([version]))
    return file, add(file, "Base", "CGNSBase_t", [dimension, 3])


def zone(base, name, sizes, axes):
    """The axes of a structured zone have three indices, of which the last runs fastest."""
    node = add(base, name, "Zone_t", sizes)
    add(node, "ZoneType", "ZoneType_t", "Structured" if np.size(sizes) > 3 else "Unstructured")
    grid = add(node, "GridCoordinates", "GridCoordinates_t")
    for axis, values in zip("XYZ", axes):
        add(grid, "Coordinate" + axis, "DataArray_t", np.array(values, float))
    return node


def section(parent, name, code, first, last, **arrays):
    node = add(parent, name, "Elements_t", [code, 0])
    add(node, "ElementRange", "IndexRange_t", [first, last])
    for key, values in arrays.items():
        add(node, key, "DataArray_t", values)


def patch(parent, name, label, value, location, **indices):
    node = add(parent, name, label, value)
    add(node, "GridLocation", "GridLocation_t", location)
    for key, values in indices.items():
        add(node, key, "IndexRange_t" if key.endswith("Range") else "IndexArray_t", values)
    return node


def write_structured():
    """Two boxes side by side. The second has its i along -y and its j along x, and a layer of ghost cells in its solution."""
    file, base = start("structured.cgns")
    k, j, i = np.mgrid[:2, :3, :2]
    left = zone(base, "left", [[2, 3, 2], [1, 2, 1], [0, 0, 0]], (i, j, k))
    k, j, i = np.mgrid[:2, :2, :3]
    right = zone(base, "right", [[3, 2, 2], [2, 1, 1], [0, 0, 0]], (1 + j, 2 - i, k))
    link = add(add(left, "ZoneGridConnectivity", "ZoneGridConnectivity_t"), "seam", "GridConnectivity1to1_t", "right")
    add(link, "PointRange", "IndexRange_t", [[2, 1, 1], [2, 3, 2]])
    add(link, "PointRangeDonor", "IndexRange_t", [[3, 1, 1], [1, 1, 2]])
    add(link, "Transform", '"int[IndexDimension]"', [2, -1, 3])
    add(add(base, "walls", "Family_t"), "FamBC", "FamilyBC_t", "BCWall")
    conditions = add(left, "ZoneBC", "ZoneBC_t")
    patch(conditions, "inlet", "BC_t", "BCInflow", "Vertex", PointRange=[[1, 3, 2], [1, 1, 1]])
    top = patch(conditions, "top", "BC_t", "FamilySpecified", "FaceCenter", PointRange=[[1, 1, 2], [1, 2, 2]])
    add(top, "FamilyName", "FamilyName_t", "walls")
    patch(add(right, "ZoneBC", "ZoneBC_t"), "outlet", "BC_t", "BCOutflow", "JFaceCenter", PointRange=[[1, 2, 1], [1, 2, 1]])
    solution = patch(right, "Flow", "FlowSolution_t", None, "CellCenter")
    add(solution, "Rind", "Rind_t", [1, 1, 0, 0, 0, 0])
    add(solution, "Density", "DataArray_t", [[[9., 1, 2, 9]]])
    file.close()


def write_polyhedra():
    """Two tetrahedra on one triangle, in each way that the versions have of giving them by faces."""
    axes = [[0, 6, 0, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, -1]]
    faces = [[1, 3, 2], [1, 2, 4], [2, 3, 4], [3, 1, 4], [2, 1, 5], [3, 2, 5], [1, 3, 5]]
    for name in ("inline", "unsigned", "parents"):
        file, base = start(name + ".cgns", 3.3 if name == "inline" else 4.2)
        node = zone(base, "Zone", [[5], [2], [0]], axes)
        if name == "inline":
            section(node, "Faces", 22, 1, 7, ElementConnectivity=np.ravel([[3] + face for face in faces]))
            section(node, "Cells", 23, 8, 9, ElementConnectivity=[4, 1, 2, 3, 4, 4, -1, 5, 6, 7])
        else:
            parents = {"ParentElements": [[8, 8, 8, 8, 9, 9, 9], [9, 0, 0, 0, 0, 0, 0]]} if name == "parents" else {}
            section(node, "Faces", 22, 1, 7, ElementConnectivity=np.ravel(faces), ElementStartOffset=range(0, 22, 3), **parents)
        if name == "unsigned":
            section(node, "Cells", 23, 8, 9, ElementConnectivity=[1, 2, 3, 4, 1, 5, 6, 7], ElementStartOffset=[0, 4, 8])
        patch(add(node, "ZoneBC", "ZoneBC_t"), "below", "BC_t", "BCWall", "FaceCenter", PointList=[[5], [6], [7]])
        add(patch(node, "Flow", "FlowSolution_t", None, "CellCenter"), "Density", "DataArray_t", [1., 2])
        file.close()


def write_elements():
    """Sections out of order, an old MIXED one, a cubic line, conditions of each form, and coordinates behind a link."""
    for name, edge in (("elements", 3), ("bad-element", 9)):
        file, base = start(name + ".cgns", 3.2, dimension=2)
        node = zone(base, "Zone", [[5], [2], [0]], [[0, 1, 1, 0, 2], [0, 0, 1, 1, 0], [0] * 5])
        section(node, "curve", 24, 3, 3, ElementConnectivity=[1, 2, 3, 4])
        section(node, "fluid", 20, 1, 2, ElementConnectivity=[7, 1, 2, 3, 4, 5, 2, 5, 3])
        conditions = add(node, "ZoneBC", "ZoneBC_t")
        add(add(conditions, "floor", "BC_t", "BCWall"), "ElementList", "IndexArray_t", [[edge]])
        add(add(conditions, "pins", "BC_t", "UserDefined"), "PointRange", "IndexRange_t", [[4], [5]])
        patch(conditions, "roof", "BC_t", "BCOutflow", "Vertex", PointList=[[5], [3], [4]])
        patch(node, "wedge", "ZoneSubRegion_t", [2], "CellCenter", PointList=[[2]])
        file.move("Base/Zone/GridCoordinates", "Elsewhere")
        add(node, "GridCoordinates", "")[" link"] = h5py.SoftLink("/Elsewhere")
        file.close()


result = {}
for name in ("mixed", "sides", "plane", "polyhedra"):
    _, body, patches = read(name + ".cgns")
    result[name] = {"groups": {key: sums(grid) for key, grid in [*patches.items(), ("body", body)]}}
result["polyhedra"]["faces"] = list(faces_outwards("polyhedra.cgns"))
result["types"] = {"nodes": list(node_errors(read("types.cgns")[1]))}
reader = read("mixed.cgns")[0]
times = reader.GetOutputInformation(0).Get(reader.GetExecutive().TIME_STEPS())
result["series"] = [series_errors([read("mixed.cgns", time)[1]], time, "flow") for time in times]
write_structured()
write_polyhedra()
write_elements()
meshio.write("from-meshio.cgns", meshio.Mesh([[0., 0, 0], [6, 0, 0], [0, 1, 0], [0, 0, 1]], [("tetra", [[0, 1, 2, 3]])]))
write_variants("structured.cgns", "inline.cgns", "parents.cgns", "unsigned.cgns", "elements.cgns", "mixed.cgns")
print(json.dumps(result))

"""The part of the MED library, meshio and Gmsh in MedTests: reads our files, writes theirs, and prints JSON."""
import json

import gmsh
import h5py
import meshio
import numpy as np
from med import medenum as E, medfamily, medfield, medfile, medlocalization, medmesh, medprofile

from wrong_content import write_variants

NO_STEP = (E.MED_NO_DT, E.MED_NO_IT)
INTS, REALS, CHARS, FULL = medfile.MEDINT, medfile.MEDFLOAT, medfile.MEDCHAR, E.MED_FULL_INTERLACE

# For each MED type: Gmsh's type, and the node of Gmsh's reference cell that each node is, as Gmsh exports it.
GMSH = {
    102: (1, [0, 1]), 103: (8, range(3)), 203: (2, range(3)), 206: (9, range(6)),
    204: (3, range(4)), 208: (16, range(8)), 209: (10, range(9)),
    304: (4, [0, 2, 1, 3]), 310: (11, [0, 2, 1, 3, 6, 5, 4, 7, 8, 9]),
    305: (7, [0, 3, 2, 1, 4]), 313: (19, [0, 3, 2, 1, 4, 6, 10, 8, 5, 7, 12, 11, 9]),
    306: (6, [0, 2, 1, 3, 5, 4]), 315: (18, [0, 2, 1, 3, 5, 4, 7, 9, 6, 13, 14, 12, 8, 11, 10]),
    318: (13, [0, 2, 1, 3, 5, 4, 7, 9, 6, 13, 14, 12, 8, 11, 10, 16, 17, 15]),
    308: (5, [0, 3, 2, 1, 4, 7, 6, 5]), 320: (17, [0, 3, 2, 1, 4, 7, 6, 5, 9, 13, 11, 8, 17, 19, 18, 16, 10, 15, 14, 12]),
    327: (12, [0, 3, 2, 1, 4, 7, 6, 5, 9, 13, 11, 8, 17, 19, 18, 16, 10, 15, 14, 12, 20, 22, 24, 23, 21, 25, 26]),
}


class Stored:
    """A mesh as the MED library reads it."""

    def __init__(self, name):
        self.file = medfile.MEDfileOpen(name, E.MED_ACC_RDONLY)
        self.name, axes = medmesh.MEDmeshInfo(self.file, 1)[:2]
        self.at = (self.file, self.name, *NO_STEP)
        values = REALS(axes * self.count(E.MED_NODE, E.MED_NONE, E.MED_COORDINATE))
        medmesh.MEDmeshNodeCoordinateRd(*self.at, FULL, values)
        self.points = np.pad(np.reshape(list(values), (-1, axes)), ((0, 0), (0, 3 - axes)))
        self.cells = {}
        for code in GMSH:
            if count := self.count(E.MED_CELL, code, E.MED_CONNECTIVITY):
                values = INTS(count * (code % 100))
                medmesh.MEDmeshElementConnectivityRd(*self.at, E.MED_CELL, code, E.MED_NODAL, FULL, values)
                self.cells[code] = self.points[np.reshape(list(values), (count, -1)) - 1]

    def count(self, entity, code, what):
        return medmesh.MEDmeshnEntity(*self.at, entity, code, what, E.MED_NODAL)[0]

    def groups(self):
        families, found = {}, {}
        for i in range(1, medfamily.MEDnFamily(self.file, self.name) + 1):
            count = medfamily.MEDnFamilyGroup(self.file, self.name, i)
            text = CHARS(80 * count + 1)
            number = medfamily.MEDfamilyInfo(self.file, self.name, i, text)[1]
            families[number] = ["".join(text[80 * k:80 * k + 80]).strip(" \0") for k in range(count)]
        entities = [(E.MED_CELL, code, x.sum(axis=1)) for code, x in self.cells.items()]
        for entity, code, places in entities + [(E.MED_NODE, E.MED_NONE, self.points)]:
            numbers = INTS(len(places))
            medmesh.MEDmeshEntityFamilyNumberRd(*self.at, entity, code, numbers)
            for number, place in zip(numbers, places):
                for group in families[number]:
                    found.setdefault(group, []).append(place.tolist())
        return found

    def error(self, field, step, entity, code, wanted):
        number, iteration, time = medfield.MEDfieldComputingStepInfo(self.file, field, step)
        values = REALS(wanted.size)
        medfield.MEDfieldValueRd(self.file, field, number, iteration, entity, code, FULL, E.MED_ALL_CONSTITUENT, values)
        return float(abs(np.array(list(values)) - time * wanted.ravel()).max())

    def faces_outwards(self):
        cells, faces, nodes = (INTS(self.count(E.MED_CELL, E.MED_POLYHEDRON, what))
                               for what in (E.MED_INDEX_FACE, E.MED_INDEX_NODE, E.MED_CONNECTIVITY))
        medmesh.MEDmeshPolyhedronRd(*self.at, E.MED_CELL, E.MED_NODAL, cells, faces, nodes)
        loops = np.split(self.points[np.array(list(nodes)) - 1], np.array(list(faces))[1:-1] - 1)
        for first, end in zip(list(cells), list(cells)[1:]):
            own = np.array(loops[first - 1:end - 1])
            yield int((np.linalg.det(own[:, :3] - own.mean(axis=(0, 1))) > 0).sum())


def node_errors(mesh):
    """Our cells are affine images of the reference cells, so one map must take every node to its place."""
    gmsh.initialize()
    for code, (x,) in mesh.cells.items():
        kind, order = GMSH[code]
        reference = np.reshape(gmsh.model.mesh.getElementProperties(kind)[4], (len(x), -1))[list(order)]
        rows = np.c_[reference, np.ones(len(x))]
        axes = np.linalg.lstsq(rows, x, rcond=None)[0]
        yield len(x), abs(rows @ axes - x).max(), bool(code < 300 or np.linalg.det(axes[:3]) > 0)


def create(file, name, axes, kind=E.MED_UNSTRUCTURED_MESH):
    medmesh.MEDmeshCr(file, name, axes, axes, kind, "", "", E.MED_SORT_DTIT, E.MED_CARTESIAN, " " * 16 * axes, " " * 16 * axes)
    return (file, name, *NO_STEP)


def write_results():
    """Two triangles and an edge, with a field through a profile, one at Gauss points and one on the nodes of cells."""
    file = medfile.MEDfileOpen("results.med", E.MED_ACC_CREAT)
    at = create(file, "plate", 2)
    medmesh.MEDmeshNodeCoordinateWr(*at, 0., FULL, 4, REALS([0, 0, 1, 0, 1, 1, 0, 1]))
    medmesh.MEDmeshElementConnectivityWr(*at, 0., E.MED_CELL, 203, E.MED_NODAL, FULL, 2, INTS([1, 2, 3, 1, 3, 4]))
    medmesh.MEDmeshElementConnectivityWr(*at, 0., E.MED_DESCENDING_EDGE, 102, E.MED_NODAL, FULL, 1, INTS([1, 2]))
    medmesh.MEDmeshEntityNumberWr(*at, E.MED_CELL, 203, 2, INTS([20, 10]))
    medmesh.MEDmeshEntityFamilyNumberWr(*at, E.MED_CELL, 203, 2, INTS([-1, -2]))
    medmesh.MEDmeshEntityFamilyNumberWr(*at, E.MED_DESCENDING_EDGE, 102, 1, INTS([-5]))
    for number, groups in {-1: ["all", "first half"], -2: ["all"], -5: []}.items():
        medfamily.MEDfamilyCr(file, "plate", f"F{-number}", number, len(groups), CHARS("".join(g.ljust(80) for g in groups)))
    medprofile.MEDprofileWr(file, "two", 2, INTS([4, 2]))
    medlocalization.MEDlocalizationWr(file, "rule", 203, 2, REALS([0, 0, 1, 0, 0, 1]), FULL, 2, REALS([.2, .2, .4, .4]),
                                      REALS([.125, .375]), "", "")

    def put(field, step, entity, code, count, values, profile="", rule=""):
        medfield.MEDfieldValueWithProfileWr(file, field, step, 0, step / 4, entity, code, E.MED_COMPACT_STMODE, profile, rule,
                                            FULL, E.MED_ALL_CONSTITUENT, count, REALS(values))

    for field, names in {"DEPL": ["DX", "DY"], "gauss": ["G"], "corners": ["C"]}.items():
        text = "".join(name.ljust(16) for name in names)
        medfield.MEDfieldCr(file, field, E.MED_FLOAT64, len(names), text, " " * len(text), "s", "plate")
    put("DEPL", 10, E.MED_NODE, E.MED_NONE, 4, [5, 6, 7, 8], profile="two")
    put("DEPL", 2, E.MED_NODE, E.MED_NONE, 4, list(range(8)))
    put("gauss", 1, E.MED_CELL, 203, 2, [4, 8, 0, 4], rule="rule")
    put("corners", 1, E.MED_NODE_ELEMENT, 203, 2, [1, 2, 3, 4, 5, 6])
    for field, entity, code, count, profile in (("some", E.MED_NODE, E.MED_NONE, 4, "two"), ("faces", E.MED_CELL, 203, 2, "")):
        medfield.MEDfieldCr(file, field, E.MED_INT32, 1, "N".ljust(16), " " * 16, "s", "plate")
        medfield.MEDfieldValueWithProfileWr(file, field, 1, 0, 0., entity, code, E.MED_COMPACT_STMODE, profile, "",
                                            FULL, E.MED_ALL_CONSTITUENT, count, medfile.MEDINT32([7, 9]))
    medfile.MEDfileClose(file)


def write_grids():
    file = medfile.MEDfileOpen("grids.med", E.MED_ACC_CREAT)
    at = create(file, "straight", 2, E.MED_STRUCTURED_MESH)
    medmesh.MEDmeshGridTypeWr(file, "straight", E.MED_CARTESIAN_GRID)
    for axis, ticks in ((1, [0, 1, 3]), (2, [0, 2])):
        medmesh.MEDmeshGridIndexCoordinateWr(*at, 0., axis, len(ticks), REALS(ticks))
    medmesh.MEDmeshEntityFamilyNumberWr(*at, E.MED_CELL, 204, 2, INTS([0, -1]))
    medfamily.MEDfamilyCr(file, "straight", "F", -1, 1, CHARS("wide".ljust(80)))
    at = create(file, "bent", 2, E.MED_STRUCTURED_MESH)
    medmesh.MEDmeshGridTypeWr(file, "bent", E.MED_CURVILINEAR_GRID)
    medmesh.MEDmeshNodeCoordinateWr(*at, 0., FULL, 4, REALS([5, 0, 6, 0, 5, 1, 7, 1]))
    medmesh.MEDmeshGridStructWr(*at, 0., INTS([2, 2]))
    medfile.MEDfileClose(file)


def write_version_2():
    """The library no longer writes this layout: a polyhedron with one face turned, and a field by entity, step and mesh."""
    with h5py.File("old.med", "w") as file:
        file.create_group("INFOS_GENERALES").attrs.update(MAJ=2, MIN=3, REL=6)
        mesh = file.create_group("ENS_MAA/old")
        mesh.attrs.update(DIM=3, TYP=0)
        mesh["NOE/COO"] = [0., 6, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
        cells = {"INN": [1, 5], "IFN": [1, 4, 7, 10, 13], "NOD": [1, 2, 3, 1, 2, 4, 2, 3, 4, 3, 1, 4], "FAM": [-1]}
        for name, values in cells.items():
            mesh["MAI/POE/" + name] = values
        mesh["FAS/ELEME/F/GRO/NOM"] = np.array([b"body".ljust(80)], "S81")
        mesh["FAS/ELEME/F"].attrs["NUM"] = -1
        values = file.create_dataset("CHA/T/NOE/                   1                  -1/old/CO", data=[1., 2, 3, 4])
        values.parent.parent.attrs.update(NDT=1, NOR=-1, PDT=0.5)
        file["CHA/T"].attrs.update(NCO=1, TYP=6)


result = {name: {"groups": Stored(name + ".med").groups()} for name in ("mixed", "sides", "plane", "polyhedra")}
result["types"] = {"nodes": list(node_errors(Stored("types.med")))}
result["polyhedra"]["faces"] = list(Stored("polyhedra.med").faces_outwards())
mixed = Stored("mixed.med")
result["series"] = [{
    "time": medfield.MEDfieldComputingStepInfo(mixed.file, "heat", step)[2],
    "heat": mixed.error("heat", step, E.MED_NODE, E.MED_NONE, 1 + mixed.points @ [2, -3, 5]),
    "flow": mixed.error("flow", step, E.MED_NODE, E.MED_NONE, mixed.points),
    "load": max(mixed.error("load", step, E.MED_CELL, c, 1 + mixed.cells[c].mean(axis=1) @ [2, -3, 5]) for c in (306, 308)),
} for step in (1, 2, 3)]
plane = meshio.read("plane.med")
result["meshio"] = sorted(name for names in plane.cell_tags.values() for name in names)
meshio.write("from-meshio.med", plane)
write_results()
write_grids()
write_version_2()
write_variants("results.med", "grids.med", "old.med", "polyhedra.med", "plane.med")
print(json.dumps(result))

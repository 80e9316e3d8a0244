"""Writes VTKHDF files of every kind with h5py, as the specification lays them out."""

import h5py
import numpy

TETRAHEDRON = numpy.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], float)
SQUARE = numpy.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], float)


def dataset(group, kind, arrays, steps=0):
    group.attrs.update(Version=[2, 5], Type=numpy.bytes_(kind))
    for path, values in arrays.items():
        group[path] = values
    if steps:
        group["Steps"].attrs["NSteps"] = steps
    return group


def root(name):
    # Headers without checksums let damage through to the code that is tested.
    return h5py.File(name + ".vtkhdf", "w").create_group("VTKHDF", track_order=name == "blocks")


def lists(prefix, *partitions):
    """The datasets for the cells of some partitions, each a list of cells."""
    return {
        prefix + "NumberOfCells": [len(cells) for cells in partitions],
        prefix + "NumberOfConnectivityIds": [sum(map(len, cells)) for cells in partitions],
        prefix + "Connectivity": numpy.array([node for cells in partitions for cell in cells for node in cell], int),
        prefix + "Offsets": numpy.concatenate([numpy.cumsum([0, *map(len, cells)]) for cells in partitions]),
    }


def square(shift, **more):
    return {"NumberOfPoints": [4], "Points": SQUARE + [shift, 0, 0], "Types": [9], **lists("", [[0, 1, 2, 3]]), **more}


# Two squares side by side, and in the second partition a ghost of the first.
parts = dataset(root("partitions"), "UnstructuredGrid", {
    "NumberOfPoints": [4, 0, 6], "Points": [*SQUARE, *(SQUARE + [1, 0, 0]), SQUARE[0], SQUARE[3]], "Types": [9, 9, 9],
    **lists("", [[0, 1, 2, 3]], [], [[0, 1, 2, 3], [4, 0, 3, 5]]),
    "PointData/ids": [0, 1, 4, 3, 1, 2, 5, 4, 0, 3], "CellData/u": [1.0, 2, 1],
    "CellData/vtkGhostType": numpy.array([0, 0, 1], "u1"), "FieldData/title": ["plate"],
})
parts["PointData/ids"].attrs["Attribute"] = "GlobalIds"

# Two partitions, of which the second has a plain cell before its polyhedron, written again for each of two steps.
faces = [0, 1, 2, 0, 1, 3, 1, 2, 3, 0, 2, 3]
dataset(root("polyhedra"), "UnstructuredGrid", {
    "NumberOfPoints": [4, 4] * 2, "Points": [*TETRAHEDRON, *(2 * TETRAHEDRON + 5)] * 2, "Types": [42, 5, 42] * 2,
    **lists("", *[[[0, 1, 2, 3]], [[0, 1, 2], [0, 1, 2, 3]]] * 2),
    "NumberOfFaces": [4] * 4, "NumberOfFaceConnectivityIds": [12] * 4, "NumberOfPolyhedronToFaceIds": [4] * 4,
    "FaceConnectivity": faces * 4, "FaceOffsets": [0, 3, 6, 9, 12] * 4, "PolyhedronToFaces": [3, 2, 1, 0] * 4,
    "PolyhedronOffsets": [0, 4, 0, 0, 4] * 2, "CellData/u": [1.0, 2, 3, 4, 5, 6],
    "Steps/Values": [0.5, 2], "Steps/PartOffsets": [0, 2], "Steps/PointOffsets": [0, 8], "Steps/CellOffsets": [[0], [3]],
    "Steps/ConnectivityIdOffsets": [[0], [11]], "Steps/FaceConnectivityOffsets": [0, 24], "Steps/FaceOffsetsOffsets": [0, 8],
    "Steps/PolyhedronToFaceIdOffsets": [0, 8],
}, steps=2)

# The first step has another mesh than the two that follow.
dataset(root("polydata"), "PolyData", {
    "NumberOfPoints": [3, 4], "Points": [*SQUARE[:3], *SQUARE], **lists("Lines/", [], [[0, 1, 2]]),
    **lists("Polygons/", [[0, 1, 2]], [[0, 1, 2, 3]]), **lists("Strips/", [], []),
    "CellData/u": [0.0, 1, 2, 3, 4], "FieldData/energy": [[0.0, 0], [1, 2], [3, 4], [5, 6]],
    "Steps/Values": [0.0, 1, 2], "Steps/PartOffsets": [0, 1, 1], "Steps/NumberOfParts": [1, 1, 1],
    "Steps/PointOffsets": [0, 3, 3], "Steps/CellOffsets": [[0, 0, 0, 0], [0, 0, 1, 0], [0, 0, 1, 0]],
    "Steps/ConnectivityIdOffsets": [[0, 0, 0, 0], [0, 0, 3, 0], [0, 0, 3, 0]], "Steps/CellDataOffsets/u": [0, 1, 3],
    "Steps/FieldDataOffsets/energy": [0, 1, 2], "Steps/FieldDataSizes/energy": [[1, 1], [1, 1], [1, 2]],
}, steps=3)

image = dataset(root("image"), "ImageData", {
    "PointData/v": numpy.arange(48.0).reshape(2, 2, 2, 3, 2), "CellData/u": [[[[1, 2]]], [[[3, 4]]]], "Steps/Values": [0.0, 1],
}, steps=2)
image.attrs.update(WholeExtent=[1, 3, 0, 1, 0, 1], Origin=[0.0, 0, 10], Spacing=[1.0, 2, 3])
image.attrs["Direction"] = [0, -1, 0, 1, 0, 0, 0, 0, 1]

blocks = dataset(root("blocks"), "MultiBlockDataSet", {})
dataset(blocks.create_group("b0"), "UnstructuredGrid", square(0, **{"CellData/u": [7.0]}))
dataset(blocks.create_group("b1"), "UnstructuredGrid", square(2))
blocks.create_group("b2")
for name, block in ("left/wall", "b0"), ("right/wall", "b1"), ("right/again", "b0"), ("nothing", "b2"):
    blocks["Assembly/" + name] = h5py.SoftLink("/VTKHDF/" + block)

dataset(root("tree"), "HyperTreeGrid", {})
dataset(root("stray"), "UnstructuredGrid", {
    "NumberOfPoints": [4, 4], "Points": [*SQUARE, *SQUARE], "Types": [9, 9], **lists("", [[0, 1, 2, 4]], [[0, 1, 2, 3]]),
})

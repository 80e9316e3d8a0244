"""The part of VTK, meshio and Gmsh in VtkJudgeTests: reads our files, writes theirs, and prints what it found as JSON."""
import itertools
import json
import sys

import gmsh
import meshio
import numpy as np
from vtkmodules import vtkCommonCore as core, vtkCommonDataModel as model, vtkIOLegacy as legacy
from vtkmodules import vtkIOParallelXML as parallel, vtkIOXML as xml
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkThreshold
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

LINEAR_TYPE = {(1, 0): 3, (2, 3): 5, (2, 4): 9, (3, 6): 10, (3, 8): 14, (3, 9): 13, (3, 12): 12}  # by dimension and edges


def run(algorithm, data=None):
    if data is not None:
        algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def read(name):
    reader = legacy.vtkUnstructuredGridReader() if name.endswith(".vtk") else xml.vtkXMLGenericDataObjectReader()
    reader.SetFileName(name)
    return run(reader)


def write(writer, data, name):
    writer.SetFileName(name)
    writer.SetInputData(data)
    assert writer.Write()


def sizes(data, name):
    return vtk_to_numpy(run(vtkCellSizeFilter(), data).GetCellData().GetArray(name))


def linear(x):
    return 1 + x @ [2, -3, 5]


def node_errors(grid):
    """For each cell: how far its nodes are from where its corners put their reference coordinates, and whether it is upright."""
    for i, volume in enumerate(sizes(grid, "Volume")):
        cell = grid.GetCell(i)
        x = vtk_to_numpy(cell.GetPoints().GetData()).copy()
        corners = model.vtkGenericCell()
        if cell.IsLinear():
            yield 0, bool(cell.GetCellDimension() < 3 or volume > 0)
            continue
        corners.SetCellType(LINEAR_TYPE[cell.GetCellDimension(), cell.GetNumberOfEdges()])
        reference, weights = np.reshape(cell.GetParametricCoords()[: x.size], x.shape), np.zeros(corners.GetNumberOfPoints())
        error = 0
        for node, place in zip(x, reference):
            corners.InterpolateFunctions(place, weights)
            error = max(error, np.linalg.norm(weights @ x[: len(weights)] - node))
        axes = np.linalg.lstsq(np.c_[reference, np.ones(len(x))], x, rcond=None)[0][:3]
        yield error, bool(cell.GetCellDimension() < 3 or np.linalg.det(axes) > 0)


def summary(cells, volume, points, on_points, on_cells):
    return dict(
        cells=cells,
        volume=volume,
        linear=abs(on_points("linear") - linear(points)).max(),
        material=int(on_cells("material").sum()),
        tagged=[int((on_cells("meshhub:group") == tag).sum()) for tag in (1, 2, 3)],
        masked=[int(on_cells("group:" + name).sum()) for name in ("left", "right", "wall")],
    )


def by_vtk(name):
    grid = read(name)
    return summary(
        grid.GetNumberOfCells(), sizes(grid, "Volume").sum(), vtk_to_numpy(grid.GetPoints().GetData()),
        lambda key: vtk_to_numpy(grid.GetPointData().GetArray(key)), lambda key: vtk_to_numpy(grid.GetCellData().GetArray(key)))


def by_meshio(name):
    mesh = meshio.read(name)
    x = mesh.points[mesh.cells_dict["tetra"]]
    return summary(
        sum(len(block.data) for block in mesh.cells), np.linalg.det(x[:, 1:] - x[:, :1]).sum() / 6, mesh.points,
        lambda key: mesh.point_data[key].ravel(), lambda key: np.concatenate(mesh.cell_data[key]))


def by_gmsh(name):
    gmsh.clear()
    gmsh.open(name)
    return sum(len(tags) for tags in gmsh.model.mesh.getElements()[1])


def with_arrays(data):
    def add(target, array, name):
        array.SetName(name)
        target.AddArray(array)
        return array

    x = np.array([data.GetPoint(i) for i in range(data.GetNumberOfPoints())])
    centers = [vtk_to_numpy(data.GetCell(i).GetPoints().GetData()).mean(0) for i in range(data.GetNumberOfCells())]
    add(data.GetPointData(), numpy_to_vtk(linear(x), deep=True), "a b")
    add(data.GetPointData(), numpy_to_vtk(np.where(x[:, 0] > 0.3, -(1 << 40), 7), deep=True), "wide")
    bits, notes = add(data.GetPointData(), core.vtkBitArray(), "bits"), add(data.GetFieldData(), core.vtkStringArray(), "notes")
    for point in x:
        bits.InsertNextValue(int(point[0] > 0.3))
    for line in "first line", "100% Größe":
        notes.InsertNextValue(line)
    center = add(data.GetCellData(), numpy_to_vtk(np.float32(centers), deep=True), "center")
    center.SetComponentName(1, "only one has a name")
    center.GetRange(-1)
    data.GetPointData().SetActiveScalars("a b")
    data.GetCellData().SetActiveVectors("center")
    return data


def datasets():
    image, rectilinear, curved = model.vtkImageData(), model.vtkRectilinearGrid(), model.vtkStructuredGrid()
    image.SetExtent(1, 4, 0, 2, -1, 1)
    image.SetOrigin(-0.5, 1, 2)
    image.SetSpacing(0.5, 0.25, 2)
    rectilinear.SetDimensions(3, 2, 2)
    for axis, values in zip("XYZ", ([0, 0.25, 1], [1, 3], [5, 4])):
        getattr(rectilinear, f"Set{axis}Coordinates")(numpy_to_vtk(np.float64(values), deep=True))
    curved.SetDimensions(3, 2, 2)
    curved.SetPoints(core.vtkPoints())
    for k, j, i in itertools.product(range(2), range(2), range(3)):
        curved.GetPoints().InsertNextPoint(i + j / 2, j, k + i / 4)
    grid, poly = run(vtkAppendFilter(), image), run(vtkDataSetSurfaceFilter(), run(vtkAppendFilter(), curved))
    for name, kind, extension, data in [
        ("image", "ImageData", "vti", image), ("rectilinear", "RectilinearGrid", "vtr", rectilinear),
        ("curved", "StructuredGrid", "vts", curved), ("grid", "UnstructuredGrid", "vtu", grid), ("poly", "PolyData", "vtp", poly),
    ]:
        yield name, kind, extension, with_arrays(data)


def write_theirs():
    """The name of each file, with its number of points and its measure."""
    for name, kind, extension, data in datasets():
        facts = data.GetNumberOfPoints(), abs(sizes(data, "Area" if name == "poly" else "Volume")).sum()
        writers = {f"{name}.{extension}": getattr(xml, f"vtkXML{kind}Writer")()}
        for version, mode in itertools.product((42, 51), (1, 2)):
            old_kind = kind.replace("ImageData", "StructuredPoints")
            writer = writers[f"{name}-{version}-{mode}.vtk"] = getattr(legacy, f"vtk{old_kind}Writer")()
            writer.SetFileVersion(version)
            writer.SetFileType(mode)
        for codec, mode, flip in itertools.product(("None", "ZLib", "LZ4", "LZMA"), range(3), range(2)) if name == "grid" else ():
            writer = writers[f"grid-{codec}-{mode}-{flip}.vtu"] = xml.vtkXMLUnstructuredGridWriter()
            getattr(writer, "SetCompressorTypeTo" + codec)()
            writer.SetDataMode(mode)
            writer.SetByteOrder(flip)
            writer.SetHeaderType(32 if flip else 64)
            writer.SetEncodeAppendedData(flip)
            writer.SetBlockSize(256)
        for file, writer in writers.items():
            write(writer, data, file)
            yield file, facts
        if name == "image":
            source, writer = xml.vtkXMLImageDataReader(), parallel.vtkXMLPImageDataWriter()
            source.SetFileName("image.vti")
            writer.SetInputConnection(source.GetOutputPort())
            writer.SetFileName("pieces.pvti")
            writer.SetNumberOfPieces(2)
            writer.SetEndPiece(1)
            writer.Write()
            yield "pieces.pvti", facts


forms = sys.argv[1:]
gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
ids = read("ids.vtu")
result = dict(
    nodes={form: list(node_errors(read("types-" + form))) for form in forms},
    vtk={form: by_vtk("body-" + form) for form in forms},
    meshio={form: by_meshio("body-" + form) for form in forms},
    gmsh={form: by_gmsh("body-" + form) for form in ("text.vtk", "raw.vtk")},
    area=sizes(read("faces.vtp"), "Area").sum(),
    ids=[data.GetGlobalIds().GetName() for data in (ids.GetPointData(), ids.GetCellData())],
    theirs=dict(write_theirs()),
)
gmsh.write("gmsh.vtk")
write(xml.vtkXMLUnstructuredGridWriter(), read("types-raw.vtu"), "types-again.vtu")
write(legacy.vtkUnstructuredGridWriter(), read("types-raw.vtu"), "types-again.vtk")
threshold = vtkThreshold()
threshold.SetInputArrayToProcess(0, 0, 0, model.vtkDataObject.FIELD_ASSOCIATION_CELLS, "group:right")
threshold.SetLowerThreshold(1)
write(xml.vtkXMLUnstructuredGridWriter(), run(threshold, read("body-raw.vtu")), "cut.vtu")
print(json.dumps(result))

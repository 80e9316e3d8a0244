"""What the judges of Exodus and CGNS ask of the grids that VTK's readers give."""
import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import vtk_to_numpy

LINEAR_TYPE = {(1, 0): 3, (2, 3): 5, (2, 4): 9, (3, 6): 10, (3, 8): 14, (3, 9): 13, (3, 12): 12}  # by dimension and edges


def leaves(tree, path=()):
    """Each grid of a multiblock data set, with the names that lead to it."""
    for i in range(tree.GetNumberOfBlocks()):
        block, names = tree.GetBlock(i), path + (tree.GetMetaData(i).Get(tree.NAME()),)
        if block is not None and block.IsA("vtkMultiBlockDataSet"):
            yield from leaves(block, names)
        elif block is not None:
            yield names, block


def nodes(grid):
    return [vtk_to_numpy(grid.GetCell(i).GetPoints().GetData()).astype(float) for i in range(grid.GetNumberOfCells())]


def sums(grid):
    return [x.sum(axis=0).tolist() for x in nodes(grid)]


def node_errors(grid):
    """For each cell: its nodes, how far one is from where the corners put its reference position, and whether it is upright."""
    for i, x in enumerate(nodes(grid)):
        cell, error = grid.GetCell(i), 0
        if not cell.IsLinear():
            corners = model.vtkGenericCell()
            corners.SetCellType(LINEAR_TYPE[cell.GetCellDimension(), cell.GetNumberOfEdges()])
            weights = np.zeros(corners.GetNumberOfPoints())
            places = np.reshape(cell.GetParametricCoords()[:x.size], x.shape)
            if len(x) == 14:  # VTK's pyramid ends before the middle of the base.
                places[13] = places[:4].mean(axis=0)
            for node, place in zip(x, places):
                corners.InterpolateFunctions(place, weights)
                error = max(error, np.linalg.norm(weights @ x[:len(weights)] - node))

        # Both formats have the first three corners of a solid anticlockwise when seen from its last corner.
        last = {6: 3, 8: 4, 9: 5, 12: 7}.get(cell.GetNumberOfEdges())
        yield len(x), error, bool(cell.GetCellDimension() < 3 or np.linalg.det(x[[1, 2, last]] - x[0]) > 0)


def series_errors(grids, time, flow):
    """The greatest errors of the fields of SolverJudging.Mixed that the grids have."""
    errors = {"time": time}
    for grid in grids:
        x, centres = vtk_to_numpy(grid.GetPoints().GetData()), np.array([y.mean(axis=0) for y in nodes(grid)])
        for key, array, wanted in [("heat", grid.GetPointData().GetArray("heat"), 1 + x @ [2, -3, 5]),
                                   ("flow", grid.GetPointData().GetArray(flow), x),
                                   ("load", grid.GetCellData().GetArray("load"), 1 + centres @ [2, -3, 5])]:
            if array is not None:
                errors[key] = max(errors.get(key, 0), float(abs(vtk_to_numpy(array) - time * wanted).max()))
    return errors

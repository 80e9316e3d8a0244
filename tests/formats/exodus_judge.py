"""The part of VTK, meshio and the netCDF library in ExodusTests: reads our files, writes theirs, and prints JSON."""
import json

import meshio
import netCDF4
import numpy as np
from vtkmodules.vtkIOExodus import vtkExodusIIReader

from vtk_cells import leaves, node_errors, series_errors, sums


def read(name, step=0):
    reader = vtkExodusIIReader()
    reader.SetFileName(name)
    reader.UpdateInformation()
    for kind in (reader.NODAL, reader.ELEM_BLOCK):
        reader.SetAllArrayStatus(kind, 1)
    for kind in (reader.NODE_SET, reader.SIDE_SET):
        for i in range(reader.GetNumberOfObjects(kind)):
            reader.SetObjectStatus(kind, i, 1)
    reader.SetTimeStep(step)
    reader.Update()
    return reader


def blocks(reader):
    return [grid for path, grid in leaves(reader.GetOutput()) if path[0] == "Element Blocks"]


def describe(name):
    reader = read(name)
    ids = {reader.GetObjectName(kind, i): reader.GetObjectId(kind, i)
           for kind in (reader.ELEM_BLOCK, reader.SIDE_SET) for i in range(reader.GetNumberOfObjects(kind))}
    return {"groups": {path[1]: sums(grid) for path, grid in leaves(reader.GetOutput())}, "ids": ids,
            "cells": sum(grid.GetNumberOfCells() for grid in blocks(reader))}


def write(name, variables, form="NETCDF3_64BIT_OFFSET"):
    """Each variable is its values, or those and an element type. Texts become rows of characters."""
    with netCDF4.Dataset(name, "w", format=form) as file:
        file.createDimension("time_step", None)
        file.createDimension("num_dim", 3)
        file.createDimension("num_nodes", 1)
        for key, values in variables.items():
            values, kind = values if isinstance(values, tuple) else (values, None)
            values = np.array(values)
            if values.dtype.kind == "U":
                values = netCDF4.stringtochar(values.astype("S33"))
            elif values.dtype == np.int64 and form.startswith(("NETCDF3_C", "NETCDF3_64BIT_O")):
                values = values.astype(np.int32)
            axes = [file.createDimension(f"{key}_{k}", n).name for k, n in enumerate(values.shape)]
            if key.startswith(("vals", "time")):
                axes[0] = "time_step"
            variable = file.createVariable(key, values.dtype, axes, zlib=form == "NETCDF4")
            variable[:] = values
            if kind:
                variable.elem_type = kind


def write_samples():
    # A tetrahedron with a shell on its base, in the layout of old files: one array of coordinates and one of results.
    corners = np.array([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]], np.float32)
    model = {
        "coord": corners, "eb_prop1": [10, 20, 30], "eb_names": ["steel", "", "skin"],
        "connect1": ([[1, 2, 3, 4]], "tetra"), "connect3": ([[1, 3, 2]], "TRISHELL3"),
        "attrib3": [[0.25]], "attrib_name3": ["thickness"], "node_num_map": [11, 12, 13, 14], "elem_num_map": [7, 5],
        "ss_prop1": [4, 6], "elem_ss1": [1], "side_ss1": [2], "elem_ss2": [2, 2], "side_ss2": [1, 4],
        "ns_prop1": [9], "ns_names": ["tip"], "node_ns1": [4], "dist_fact_ns1": [0.5],
        "time_whole": [1.0, 2.5], "name_nod_var": ["u", "v"], "vals_nod_var": np.arange(16.0).reshape(2, 2, 4),
        "name_elem_var": ["stress"], "vals_elem_var1eb1": [[3.0], [6.0]],
        "name_glo_var": ["energy", "mass"], "vals_glo_var": [[1.0, 2], [3, 4]],
    }
    for form in ("NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"):
        write(form + ".e", model, form)
    write("bad-side.e", {**model, "side_ss1": [5]})
    write("bad-node.e", {**model, "connect1": ([[1, 2, 3, 5]], "TETRA4")})
    write("odd-types.e", {"coord": corners, "eb_prop1": [1, 2], "connect1": ([[1, 2]], "SUPER"),
                          "connect2": ([[1, 2, 3, 4, 1]], "TETRA5"), "ss_prop1": [1], "elem_ss1": [1, 2], "side_ss1": [1, 4]})
    square = {"coord": [[0.0, 1, 1, 0], [0, 0, 1, 1], [0, 0, 0, 0]], "eb_prop1": [1], "ss_prop1": [1],
              "connect1": ([[1, 2, 3], [1, 3, 4]], "TRI3"), "elem_ss1": [1, 2]}
    write("libmesh-edges.e", {**square, "side_ss1": [1, 2]})
    write("cubit-edges.e", {**square, "side_ss1": [3, 4]})
    write("cubit-faces.e", {**square, "side_ss1": [1, 1]})
    write("doubtful-edges.e", {**square, "connect1": ([[1, 2, 3], [3, 4, 1]], "TRI3"), "side_ss1": [1, 1]})
    write("doubtful-face.e", {**square, "elem_ss1": [2], "side_ss1": [1]})
    write("plate.e", {**square, "connect1": ([[1, 2, 3, 4]], "SHELL4"), "elem_ss1": [1], "side_ss1": [3]})


result = {name: describe(name + ".e") for name in ("mixed", "sides", "plane", "polyhedra")}
result["types"] = {"nodes": [cell for grid in blocks(read("types.e")) for cell in node_errors(grid)]}
result["polyhedra"]["faces"] = [grid.GetCell(i).GetNumberOfFaces()
                                for grid in blocks(read("polyhedra.e")) for i in range(grid.GetNumberOfCells())]
with netCDF4.Dataset("mixed.e") as file:  # VTK 9.1 lists element sets, but cannot make their cells.
    elements = [x for grid in blocks(read("mixed.e")) for x in sums(grid)]
    result["mixed"]["groups"][str(netCDF4.chartostring(file["els_names"][0]))] = [elements[n - 1] for n in file["elem_els1"][:]]
result["series"] = []
for step in range(3):
    reader = read("mixed.e", step)
    information = reader.GetOutputInformation(0)
    result["series"].append(series_errors(blocks(reader), information.Get(reader.GetExecutive().TIME_STEPS(), step), "flow_"))
plane = meshio.read("plane.e")
result["meshio"] = [sum(len(block) for block in plane.cells),
                    float(abs(plane.point_data["linear"] - 1 - plane.points[:, :2] @ [2, -3]).max()),
                    len(meshio.read("sides.e").cells)]
write_samples()
print(json.dumps(result))

"""The calls of the Python package in release 2. They check their own results.

This runs in a copy of the folder above, with the compiled plugin of release 1.
"""
import pickle
import warnings
from pathlib import Path

import numpy as np

import meshhub

warnings.simplefilter("ignore", meshhub.MeshHubWarning)

# Reading, and arrays
solid = meshhub.read(Path("meshes/solid.vtu"), format="vtu", strict=True, threads=1)
assert (solid.dimension, solid.points.shape, solid.centers.shape) == (3, (5, 3), (9, 3))
assert list(solid.cells) == ["tetrahedron", "triangle"] and solid.cells.rows("triangle") == slice(3, 9)
assert solid.cells["tetrahedron"][0].tolist() == [0, 1, 3, 4]
assert solid.point_numbers.tolist() == [11, 12, 13, 20, 31] and solid.cell_numbers[:3].tolist() == [5, 6, 9]
assert solid.groups["rest (2/3)"].tolist() == [1, 2] and solid.groups.tags["Größe 1"] == 10
assert list(solid.groups.on("points")) == ["two tips"] and list(solid.fields.on("cells")) == ["mass", "part"]
assert [(time, values[0]) for time, values in solid.fields.steps("heat")] == [(0.5, 1), (1.5, 3)]
assert solid.fields["flow speed"].shape == (5, 3)
assert abs(solid.info()["measure"] - 6) < 1e-12 and solid.check()["valid"]

# Meshes from arrays
plate = meshhub.Mesh(points=[[0, 0], [1, 0], [0, 1], [1, 1]], cells={"triangle": [[0, 1, 2], [1, 3, 2]]})
plate = plate.with_field("mass", [2.0, 6.0], on="cells", rule="extensive").with_group("hot", [1, 3], on="points", tag=4)
fine = plate.with_points(plate.points * 2).refine(levels=2)
assert (len(fine.cells["triangle"]), fine.fields["mass"].sum(), len(fine.groups["hot"]), fine.points.max()) == (32, 8, 5, 2)

# Stages, with formulas, arrays and meshes as options
square = meshhub.grid((4, 4), simplices=True)
assert len(square.refine(where=square.centers[:, 0] < 0.3).cells["triangle"]) > 32
assert len(square.refine(cells=[0, 5]).derefine().points) == 25
assert len(square.adapt(size=np.full(25, 0.1)).smooth(iterations=2).flip().points) > 80
assert square.attach(fine.field(name="f", on="points", value="x"), field="f").fields["f"].max() == 1
assert square.field(name="u", on="points", value="x^2").estimate("u").notes["error"] > 0
assert "interface" in square.cut("x - 0.4").separate("interface").renumber(method="hilbert").groups
walled = square.group(name="floor", of="boundary", where="y == 0").layers("floor", layers=2, first=0.01)
assert len(walled.cells["quad"]) == 8
assert abs(walled.extrude(along=(0, 0, 2)).triangulate().orient().weld().info()["measure"] - 2) < 1e-12
assert len(square.merge(square.transform(move=(1, 0)), join_groups=True).points) == 45
assert square.periodic().info()["periodic_pairs"] >= 10
assert len(square.extract(where="x < 0.5").order().snap(geometry="auto").cells["triangle6"]) == 16

# Files, with a history and with a model
assert fine.write("fine.msh", format="msh22", binary=True, history="fine.history", renumber=True) is fine
assert len(meshhub.read("fine.msh", history="fine.history").derefine(levels=2).points) == 4
meshhub.read("decks/job.inp", model=True).refine().write("fine.inp", format="calculix")
assert "*CLOAD" in Path("fine.inp").read_text()
assert len(pickle.loads(Path("python/refined.pickle").read_bytes()).derefine().points) == 9

# Plugins
meshhub.load_plugin("FirstPlugin.dll")
assert meshhub.plate(height=4).lift("x", factors=[2, 3]).points.max(axis=0).tolist() == [4, 4, 24]
assert abs(meshhub.generate("rim", size=5, rim_radius=3).points.max() - 3) < 1e-12

# Other libraries
assert meshhub.from_meshio(square.to_meshio()).cells["triangle"].tolist() == square.cells["triangle"].tolist()
assert meshhub.from_vtk(solid.field(drop="heat").to_vtk()).groups.tags == solid.groups.tags

# Warnings and errors
with warnings.catch_warnings(record=True) as said:
    warnings.simplefilter("always")
    solid.write("solid.stl")
assert any(warning.category is meshhub.LossWarning for warning in said)
for call, kind in [(lambda: solid.write("solid.stl", strict=True), meshhub.MeshHubError),
                   (lambda: solid.refine(levles=2), meshhub.UsageError)]:
    try:
        call()
    except kind:
        continue
    raise AssertionError(f"no {kind.__name__}")

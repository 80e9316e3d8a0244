"""The mesh as Python sees it, and the ways to get one."""
import operator
import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _calls, _dolfinx, _meshio, _session, _through_files
from ._arrays import Cells, Contents, Fields, Groups
from ._errors import UsageError
from ._methods import Declared
from ._stages import Stages
from ._wire import Message, as_array, as_cells


class Mesh(Stages, metaclass=Declared):
    """A mesh. It never changes: each stage returns a new one, and its arrays are read-only.

    It lives in MeshHub's process with its refinement history, its geometry and its solver's model, until Python drops it.
    Points and cells are counted from 0, and the cells run through the types in the order of `cells`.
    """

    _contents: Contents

    def __init__(self, points: ArrayLike, cells: Mapping[str, ArrayLike | Sequence[Any]]) -> None:
        """Makes a mesh of arrays: `Mesh([[0, 0], [1, 0], [0, 1]], {"triangle": [[0, 1, 2]]})`.

        Points have one to three coordinates. The cells are as `cells` gives them; polygons and polyhedra may also be lists.
        """
        if not isinstance(cells, Mapping):
            raise UsageError("the cells are a mapping from each type to its array, such as {'triangle': triangles}")
        blocks = [{"type": str(type), "nodes": as_cells(type, nodes)} for type, nodes in cells.items()]
        self._contents = Contents(_session.current(), {"do": "build", "points": as_array(points, "points"), "cells": blocks})

    @property
    def dimension(self) -> int:
        """The highest dimension of any cell."""
        return int(self._contents.outline["dimension"])

    @property
    def points(self) -> NDArray[np.float64]:
        """The x, y and z of each point."""
        return self._contents.fetch("points")

    @cached_property
    def cells(self) -> Cells:
        """The points of the cells, by type: `mesh.cells["tetrahedron"]`."""
        return Cells(self._contents)

    @property
    def centers(self) -> NDArray[np.float64]:
        """The mean of each cell's corners."""
        return self._contents.fetch("centers")

    @cached_property
    def groups(self) -> Groups:
        """The members of each group, by name."""
        return Groups(self._contents)

    @cached_property
    def fields(self) -> Fields:
        """The values of each field, by name."""
        return Fields(self._contents)

    @property
    def point_numbers(self) -> NDArray[np.int64]:
        """The node number of each point, by which files, decks and messages know it."""
        return self._contents.fetch("point-numbers")

    @property
    def cell_numbers(self) -> NDArray[np.int64]:
        """The element number of each cell."""
        return self._contents.fetch("cell-numbers")

    @property
    def notes(self) -> dict[str, float]:
        """The figures that the stage which made this mesh has noted, such as the relative error of `estimate`."""
        return {name: float(value) for name, value in self._contents.outline.get("notes", {}).items()}

    def info(self) -> dict[str, Any]:
        """Counts, bounds, groups, fields and quality, as `meshhub info --json` gives them."""
        return dict(self._contents.ask({"do": "info"})["result"])

    def check(self) -> dict[str, Any]:
        """Whether the mesh is "valid", its defects and its distance from its geometry, as `meshhub check --json` gives them."""
        return dict(self._contents.ask({"do": "check"})["result"])

    def with_points(self, points: ArrayLike) -> "Mesh":
        """The mesh with its points at other positions. It no longer has a geometry."""
        return self._amended({"points": as_array(points, "points")})

    def with_field(self, name: str, values: ArrayLike, *, on: Literal["points", "cells", "cell-nodes", "mesh"] | None = None,
                   rule: Literal["intensive", "label", "extensive"] = "intensive") -> "Mesh":
        """The mesh with a field, in place of any of that name there.

        Options:
            on: Where the values are. By default their number tells. Values may be given for all cells, or only for those
                of the highest dimension.
            rule: How they follow a changing mesh: interpolated, copied, or shared out so that their sum is kept. Whole
                numbers are always copied.
        """
        field = {"name": _word(name), "values": as_array(values, f"field {name!r}"), "rule": _word(rule)}
        return self._amended({"fields": [{**field, "on": on and _word(on)}]})

    def with_group(self, name: str, members: ArrayLike, *, on: Literal["cells", "points", "sides"] = "cells",
                   tag: int | None = None) -> "Mesh":
        """The mesh with a group, in place of any of that name and kind.

        The members are given by their indices, or by a flag for each cell or point. Sides are rows of a cell and its side.
        """
        group = {"name": _word(name), "members": as_array(members, f"group {name!r}"), "on": _word(on)}
        return self._amended({"groups": [{**group, "tag": None if tag is None else operator.index(tag)}]})

    def write(self, path: str | os.PathLike[str], *, format: str | None = None, strict: bool = False, **options: Any) -> "Mesh":
        """Writes a file, which appears only when it is whole, and returns this mesh.

        Options:
            format: The format, in place of the one that the extension implies.
            strict: Fail where anything would be lost.
            ascii, binary, compress: How the data is stored.
            history: A file for the refinement history, with which `read` can undo the refinement later.
            off_group: Write the vertices that are off the geometry as a point group of this name.
            Any option of the format, with or without its name in front: `color="quality"` or `png_color="quality"`.
        """
        _calls.write(self._contents, path, {"to": format, "strict": strict, **options})
        return self

    def to_meshio(self) -> Any:
        """A `meshio.Mesh`, with the groups as its sets and their tags as "gmsh:physical"."""
        return _meshio.export(self._contents)

    def to_vtk(self) -> Any:
        """A `vtkUnstructuredGrid` with the arrays of a .vtu file. `pyvista.wrap` takes it as it is."""
        return _through_files.export_vtk(self._contents)

    def to_dolfinx(self, comm: Any = None) -> _dolfinx.DolfinxMesh:
        """The DOLFINx mesh, its cell tags, its facet tags, and the tag of each group by its name.

        Every rank of `comm` has to call this, and the mesh is that of the first. By default `comm` is MPI.COMM_WORLD.
        """
        return _dolfinx.export(self._contents, comm)

    def __repr__(self) -> str:
        outline = self._contents.outline
        counts = [f"{outline['points']:,} points", *(f"{block['count']:,} {block['type']}" for block in outline["blocks"])]
        return f"<meshhub.Mesh: {', '.join(counts)}>"

    def _repr_html_(self) -> str:
        return _through_files.view(self._contents, repr(self))

    def _repr_png_(self) -> bytes:
        return _through_files.picture(self._contents)

    def __copy__(self) -> "Mesh":
        return self

    def __deepcopy__(self, memo: Any) -> "Mesh":
        return self

    def __getstate__(self) -> dict[str, bytes]:
        return _through_files.pack(self._contents)

    def __setstate__(self, files: dict[str, bytes]) -> None:
        self._contents = _through_files.unpack(files)

    @staticmethod
    def _of(contents: Contents) -> "Mesh":
        mesh = object.__new__(Mesh)
        mesh._contents = contents
        return mesh

    def _amended(self, change: Message) -> "Mesh":
        return Mesh._of(self._contents.derive({"do": "amend", **change}))


def read(path: str | os.PathLike[str], *, format: str | None = None, geometry: str | os.PathLike[str] | Mesh | None = None,
         model: bool = False, strict: bool = False, **options: Any) -> Mesh:
    """Reads a mesh in any installed format.

    Options:
        format: The format, where the name and the content do not tell.
        geometry: The CAD file or shape that every later stage keeps the boundary on.
        model: Carry a deck's supports, loads, sections and steps through every stage, so that `write` gives a whole deck.
        strict: Fail where anything would be lost.
        history: The history file that was written with the mesh, so that its refinement can be undone.
        reach, nested, off_group, threads: As for any stage.
        Any option of a format or a geometry adapter, with its name in front: `pvd_time=0.5`.
    """
    return Mesh._of(_calls.read(path, {"from": format, "geometry": geometry, "model": model, "strict": strict, **options}))


def from_meshio(mesh: Any) -> Mesh:
    """The mesh of a `meshio.Mesh`. Its sets, Gmsh's physical groups and MED's families become groups."""
    return Mesh._of(_meshio.take(mesh))


def from_vtk(data: Any) -> Mesh:
    """The mesh of a VTK or PyVista data set of any kind, or of a multi-block set of them."""
    return Mesh._of(_through_files.take_vtk(data))


def _word(text: str) -> str:
    if not isinstance(text, str) or not text:
        raise UsageError(f"expected a name, found {text!r}")
    return text

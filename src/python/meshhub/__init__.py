"""Converts, refines and smooths meshes, and keeps their boundaries on the CAD geometry.

    mesh = meshhub.read("part.msh")
    mesh.refine(where="x < 0.2", levels=2, geometry="part.step").smooth().write("fine.vtu")

Every stage is a method of `Mesh`, and one that makes a first mesh, such as `grid` or `generate`, is a function here.
One MeshHub process does the work. It starts on first use, and ends with Python.
"""
from typing import TYPE_CHECKING

from . import _methods
from ._errors import LossWarning, MeshHubError, MeshHubWarning, UsageError
from ._mesh import Mesh, from_meshio, from_vtk, read
from ._session import load_plugin

__version__ = "1.0.0"
__all__ = [
    "LossWarning", "Mesh", "MeshHubError", "MeshHubWarning", "UsageError",
    "from_meshio", "from_vtk", "generate", "grid", "load_plugin", "read",
]

for _public in (LossWarning, Mesh, MeshHubError, MeshHubWarning, UsageError, from_meshio, from_vtk, load_plugin, read):
    _public.__module__ = __name__

if TYPE_CHECKING:
    from ._stages import generate, grid
else:
    __getattr__ = _methods.source_named

    def __dir__() -> list[str]:
        return sorted({*globals(), *_methods.source_names()})

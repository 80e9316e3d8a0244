"""What one of MeshHub's formats does already, by way of a temporary file: VTK's data sets, pictures and pickles."""
import base64
import contextlib
import html
import importlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from . import _calls
from ._arrays import Contents
from ._errors import MeshHubError, UsageError, warn
from ._session import Sieve

# Beyond this, the view that turns would add many megabytes to a notebook, and a picture stands in for it.
_MOST_CELLS_IN_VIEW = 200_000

_MESH, _HISTORY = "mesh.vtu", "mesh.history"


def library(module: str, name: str) -> Any:
    """Imports what only a converter needs."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(f"this conversion needs {name}, which could not be imported: {error}", name=error.name) from error


@contextlib.contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="meshhub-") as folder:
        yield Path(folder)


def unnamed(path: Path, *, only_losses: bool = False) -> Sieve:
    """Passes warnings on without the temporary file, which means nothing to the user."""
    def sieve(text: str, loss: bool) -> str | None:
        return text.removeprefix(f"{path}: ").replace(f"{path.parent}{os.sep}", "") if loss or not only_losses else None

    return sieve


def export_vtk(contents: Contents) -> Any:
    xml, core = library("vtkmodules.vtkIOXML", "VTK"), library("vtkmodules.vtkCommonCore", "VTK")
    version = (core.vtkVersion.GetVTKMajorVersion(), core.vtkVersion.GetVTKMinorVersion())
    library("vtkmodules.vtkCommonDataModel", "VTK")
    with scratch() as folder:
        _calls.write(contents, folder / _MESH, {"wedges": "new" if version >= (9, 7) else "old"}, unnamed(folder / _MESH))
        reader = xml.vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(folder / _MESH))
        reader.Update()
    grid = reader.GetOutput().NewInstance()
    grid.ShallowCopy(reader.GetOutput())
    if grid.GetNumberOfPoints() != contents.outline["points"]:
        raise MeshHubError("VTK could not read the mesh, and has said why on standard error")
    return grid


def take_vtk(data: Any) -> Contents:
    xml = library("vtkmodules.vtkIOXML", "VTK")
    writer = None
    if hasattr(data, "GetDataObjectType"):
        writer = (xml.vtkXMLMultiBlockDataWriter() if data.IsA("vtkMultiBlockDataSet")
                  else xml.vtkXMLDataObjectWriter.NewWriter(data.GetDataObjectType()) if data.IsA("vtkDataSet") else None)
    if writer is None:
        raise UsageError(f"expected a grid, an image, polygonal data or a multi-block set of VTK, not {type(data).__name__}")
    with scratch() as folder:
        path = folder / f"data.{writer.GetDefaultFileExtension()}"
        writer.SetFileName(str(path))
        writer.SetInputData(data)
        writer.SetDataModeToAppended()
        writer.EncodeAppendedDataOff()
        writer.SetCompressorTypeToNone()
        writer.SetHeaderTypeToUInt64()
        if not writer.Write():
            raise MeshHubError(f"VTK could not write the data set to {folder}")
        return _calls.read(path, {}, unnamed(path))


def picture(contents: Contents) -> bytes:
    return _drawn(contents, "mesh.png", {"width": 700})


def view(contents: Contents, caption: str) -> str:
    """HTML for a notebook. The page has a frame of its own, in which its script cannot reach the notebook."""
    if sum(block["count"] for block in contents.outline["blocks"]) > _MOST_CELLS_IN_VIEW:
        shown = f'<img alt="The mesh" src="data:image/png;base64,{base64.b64encode(picture(contents)).decode()}">'
    else:
        page = html.escape(_drawn(contents, "mesh.html", {}).decode())
        style = "width:100%;height:640px;border:0"
        shown = f'<iframe title="The mesh" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'
    return f"<div><code>{html.escape(caption)}</code></div>{shown}"


def pack(contents: Contents) -> dict[str, bytes]:
    """The mesh and its history as files, which any later release reads too."""
    if contents.outline["geometry"]:
        warn("a pickle holds no geometry, so give the copy's first stage the geometry again", loss=True)
    with scratch() as folder:
        history = folder / _HISTORY if contents.outline["history"] else None
        _calls.write(contents, folder / _MESH, {"history": history}, unnamed(folder / _MESH, only_losses=True))
        return {name: (folder / name).read_bytes() for name in (_MESH, _HISTORY) if (folder / name).exists()}


def unpack(files: dict[str, bytes]) -> Contents:
    with scratch() as folder:
        for name in files.keys() & {_MESH, _HISTORY}:
            (folder / name).write_bytes(files[name])
        history = folder / _HISTORY if _HISTORY in files else None
        return _calls.read(folder / _MESH, {"history": history}, unnamed(folder / _MESH))


def _drawn(contents: Contents, name: str, options: dict[str, Any]) -> bytes:
    # The stage that left vertices off the geometry has said so already.
    with scratch() as folder:
        _calls.write(contents, folder / name, options, lambda text, loss: None)
        return (folder / name).read_bytes()

"""Hands a mesh to DOLFINx through the format "fenics", since reading XDMF is what its versions have in common."""
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

from . import _calls
from ._arrays import Contents
from ._errors import MeshHubError, warn
from ._through_files import library, scratch, unnamed


class DolfinxMesh(NamedTuple):
    """A mesh for DOLFINx. A cell or facet has the tag of its smallest group, or 0."""

    mesh: Any
    cell_tags: Any
    facet_tags: Any  # None if there are neither cells nor groups of sides on facets
    tags: dict[str, int]


def export(contents: Contents, comm: Any) -> DolfinxMesh:
    io = library("dolfinx.io", "DOLFINx")
    comm = library("mpi4py.MPI", "mpi4py").COMM_WORLD if comm is None else comm
    with scratch() as folder:
        path = _write_on_first_rank(contents, folder / "mesh.xdmf", comm)
        domain = ElementTree.parse(path).getroot()
        grids = {grid.get("Name") for grid in domain.iter("Grid")}
        with io.XDMFFile(comm, str(path), "r") as file:
            mesh = file.read_mesh(name="mesh")
            mesh.topology.create_connectivity(mesh.topology.dim - 1, mesh.topology.dim)
            cell_tags = file.read_meshtags(mesh, "cell_tags")
            facet_tags = file.read_meshtags(mesh, "facet_tags") if "facet_tags" in grids else None

        # The first rank must not remove the files while another reads them.
        comm.Barrier()
    return DolfinxMesh(mesh, cell_tags, facet_tags, _names(domain, mesh.topology.dim, loud=comm.rank == 0))


def _write_on_first_rank(contents: Contents, path: Path, comm: Any) -> Path:
    failure: Exception | None = None
    if comm.rank == 0:
        try:
            _calls.write(contents, path, {"to": "fenics"}, unnamed(path))
            if fields := [repr(field["name"]) for field in contents.description["fields"]]:
                warn(f"a mesh of DOLFINx holds no fields: left behind {', '.join(fields)}", loss=True)
        except Exception as error:
            failure = error

    # A rank that raised alone would leave the others waiting.
    path, cause = comm.bcast((path, failure and str(failure)))
    if cause is not None:
        raise failure or MeshHubError(cause)
    if not all(comm.allgather(path.exists())):
        raise MeshHubError(f"not every rank can read {path}; set TMPDIR to a folder that they share")
    return path


def _names(domain: ElementTree.Element, dimension: int, *, loud: bool) -> dict[str, int]:
    tags: dict[str, int] = {}
    lower, twice = [], []
    for note in domain.iter("Information"):
        for entry in ElementTree.fromstring((note.text or "").strip() or "<main/>").iter("map"):
            name, tag = entry.attrib["key"], int(entry.text or 0)
            if int(entry.attrib["dim"]) < dimension - 1:
                lower.append(repr(name))
            elif tags.setdefault(name, tag) != tag:
                twice.append(f"{name!r} = {tag}")
    if loud and lower:
        warn(f"only cells and facets are tagged, so the groups below them are left behind: {', '.join(lower)}; "
             "the format 'fenics' writes those too", loss=True)
    if loud and twice:
        warn(f"some names have a further tag, which 'tags' does not show: {', '.join(twice)}", loss=False)
    return tags

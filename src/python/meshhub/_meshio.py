"""To and from meshio, whose blocks, data and sets are arrays much like ours. Its node order is the same as ours."""
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _session
from ._arrays import Cells, Contents
from ._errors import MeshHubError, UsageError, warn
from ._through_files import library
from ._wire import Array, Message, as_array, as_cells

# meshio's name of each type. It orders the nodes of the others by the file that it has read, which its mesh does not tell.
_TYPES = {name: name.replace("tetrahedron", "tetra") for name in """
    vertex line line3 triangle triangle6 quad quad8 quad9 polygon tetrahedron tetrahedron10 pyramid pyramid13 wedge wedge15
    hexahedron hexahedron20 hexahedron27 polyhedron""".split()}
_OURS = {theirs: ours for ours, theirs in _TYPES.items()}

_PARTS = ("CellGroups, PointGroups, OverlappingGroups, GroupNames, GroupTags, PointFields, CellFields, MeshFields, "
          "Entities, Periodic, UnusedPoints")
_PHYSICAL, _ENTITY = "gmsh:physical", "gmsh:geometrical"
_BOOKKEEPING = ("gmsh:dim_tags", "gmsh:bounding_entities")

# The key in meshio's free-form `info` under which the roles of groups and the rules of fields wait for the way back.
_INFO = "meshhub"


def export(whole: Contents) -> Any:
    meshio = library("meshio", "meshio")
    types = [ours for ours, theirs in _TYPES.items() if _is_known(meshio, theirs)]
    contents = whole.derive({"do": "fit", "library": "meshio", "types": types, "parts": _PARTS})
    blocks = list(_blocks(Cells(contents)))
    cell_count = sum(len(rows) for _, _, rows in blocks)
    fields: dict[str, dict[str, Array]] = {"points": {}, "cells": {}, "mesh": {}}
    for index, field in enumerate(contents.description["fields"]):
        fields[field["on"]][field["name"]] = contents.fetch("field", index).copy()
    if len(entities := contents.fetch("entities")):
        fields["cells"][_ENTITY] = entities

    groups = [(group, contents.fetch("group", index)) for index, group in enumerate(contents.description["groups"])]
    _add_tags(groups, fields, cell_count)
    block_of, place_of = np.empty(cell_count, int), np.empty(cell_count, int)
    for block, (_, _, rows) in enumerate(blocks):
        block_of[rows], place_of[rows] = block, np.arange(len(rows))
    return meshio.Mesh(
        contents.fetch("points").copy(), [(type, nodes) for type, nodes, _ in blocks],
        point_data=fields["points"], field_data=fields["mesh"],
        cell_data={name: [values[rows] for _, _, rows in blocks] for name, values in fields["cells"].items()},
        point_sets={group["name"]: members.astype(int) for group, members in groups if group["on"] == "points"},
        cell_sets={group["name"]: [place_of[members[block_of[members] == block]] for block in range(len(blocks))]
                   for group, members in groups if group["on"] == "cells"},
        gmsh_periodic=[_gmsh_link(link) for link in contents.description["periodic"]] or None,
        info={_INFO: {key: contents.description[key] for key in ("groups", "fields")}})


def take(mesh: Any) -> Contents:
    if not all(hasattr(mesh, name) for name in ("points", "cells", "cell_sets", "point_data")):
        raise UsageError(f"expected a meshio.Mesh, not {type(mesh).__name__}")
    starts = np.cumsum([0, *(len(block.data) for block in mesh.cells)])
    point_data = {name: values for name, values in mesh.point_data.items() if name not in _BOOKKEEPING}
    cell_data = {name: _join(blocks) for name, blocks in mesh.cell_data.items()}
    mesh_data = dict(mesh.field_data)

    # Each kind of group takes the arrays that it is made of out of the data.
    groups = [*_sets(mesh, starts), *_families(mesh, "points", point_data), *_families(mesh, "cells", cell_data)]
    _restore(groups, mesh, "groups", ("tag", "dimension", "role"))
    if _PHYSICAL in cell_data:
        dimensions = np.repeat([block.dim for block in mesh.cells], np.diff(starts))
        _add_physical_groups(groups, cell_data.pop(_PHYSICAL), dimensions, mesh_data)
    entities = as_array(cell_data.pop(_ENTITY), _ENTITY).astype(np.int64) if _ENTITY in cell_data else None
    fields = [*_fields(point_data, "points"), *_fields(cell_data, "cells"), *_fields(mesh_data, "mesh")]
    _restore(fields, mesh, "fields", ("rule",))
    return Contents(_session.current(), {
        "do": "build", "points": as_array(mesh.points, "points"), "cells": [_block(block) for block in mesh.cells],
        "groups": groups, "fields": fields, "entities": entities, "periodic": [_link(*link) for link in mesh.gmsh_periodic or []],
    })


def _is_known(meshio: Any, type: str) -> bool:
    try:
        meshio.CellBlock(type, [])
    except KeyError:
        return False
    return True


def _blocks(cells: Cells) -> Iterator[tuple[str, Any, Array]]:
    """meshio's blocks, each with the indices of its cells. It wants polygons and polyhedra apart by their number of points."""
    for type, nodes in cells.items():
        rows = np.arange(len(nodes)) + cells.rows(type).start
        if type not in ("polygon", "polyhedron"):
            yield _TYPES[type], nodes.astype(int), rows
            continue
        ordered = np.sort(nodes.reshape(len(nodes), -1), axis=1)
        counts = (nodes >= 0 if type == "polygon" else np.diff(ordered, axis=1, prepend=-1) > 0).sum(axis=1)
        for count in np.unique(counts):
            alike, own = nodes[counts == count].astype(int), rows[counts == count]
            if type == "polygon":
                yield type, alike[:, :count], own
            else:
                yield f"{type}{count}", [[face[face >= 0] for face in cell if face[0] >= 0] for cell in alike], own


def _add_tags(groups: list[tuple[Message, Array]], fields: dict[str, dict[str, Array]], cell_count: int) -> None:
    """As meshio reads a Gmsh file: a tag on each cell, here that of its smallest group, and each name's tag and dimension."""
    tagged = [(group, members) for group, members in groups if group["on"] == "cells" and group["tag"] is not None]
    if tagged:
        fields["cells"][_PHYSICAL] = np.zeros(cell_count, np.int32)
    for group, members in sorted(tagged, key=lambda pair: -len(pair[1])):
        fields["cells"][_PHYSICAL][members] = group["tag"]
        if group["dimension"] is not None:
            fields["mesh"].setdefault(group["name"], np.array([group["tag"], group["dimension"]]))
    if joined := [repr(group["name"]) for group, _ in groups if group["parts"] > 1]:
        warn(f"meshio holds one set for each name: joined the groups that share {', '.join(joined)}", loss=True)


def _gmsh_link(link: Message) -> list[Any]:
    pairs = np.column_stack([link["points"], link["masters"]]).astype(int)
    return [link["dimension"], (link["entity"], link["master"]), link["affine"].copy() if len(link["affine"]) else None, pairs]


def _block(block: Any) -> Message:
    type = _OURS.get(re.sub(r"^(polygon|polyhedron)\d+$", r"\1", block.type))
    if type is None:
        raise MeshHubError(f"meshio does not tell the order of the nodes in its cells of type {block.type!r}; "
                           "read the file with meshhub.read")
    return {"type": type, "nodes": as_cells(type, block.data)}


def _join(blocks: list[Any]) -> Any:
    """The values of all blocks as one array, or None if they have different shapes."""
    try:
        return np.concatenate([values for values in blocks if len(values)] or [np.empty(0)])
    except ValueError:
        return None


def _group(name: str, on: str, members: Any) -> Message:
    return {"name": str(name), "on": on, "members": as_array(members, f"set {name!r}").astype(np.int64).reshape(-1)}


def _sets(mesh: Any, starts: Array) -> Iterator[Message]:
    for name, members in mesh.point_sets.items():
        yield _group(name, "points", members)
    for name, blocks in mesh.cell_sets.items():
        if name in _BOOKKEEPING:
            continue
        parts = [np.asarray([] if members is None else members, np.int64).reshape(-1) for members in blocks]
        for part, count in zip(parts, [*np.diff(starts), *[0] * len(parts)]):
            if len(part) and not 0 <= part.min() <= part.max() < count:
                raise UsageError(f"set {name!r} names a cell that its block does not have")
        yield _group(name, "cells", _join([part + start for part, start in zip(parts, starts)]))


def _families(mesh: Any, on: str, data: dict[str, Any]) -> Iterator[Message]:
    """MED gives each point and cell a family, and each family the names of its groups."""
    key = "point_tags" if on == "points" else "cell_tags"
    if (families := getattr(mesh, key, None)) is not None and key in data:
        values = data.pop(key)
        for name in dict.fromkeys(name for names in families.values() for name in names):
            yield _group(name, on, np.flatnonzero(np.isin(values, [key for key, names in families.items() if name in names])))


def _add_physical_groups(groups: list[Message], tags: Array, dimensions: Array, mesh_data: dict[str, Any]) -> None:
    by_name = {group["name"]: group for group in groups if group["on"] == "cells"}
    for name, entry in list(mesh_data.items()):
        if np.shape(entry) == (2,) and np.asarray(entry).dtype.kind in "iu" and 0 <= entry[1] <= 3:
            tag, dimension = map(int, mesh_data.pop(name))
            if name not in by_name:
                groups.append(_group(name, "cells", np.flatnonzero((tags == tag) & (dimensions == dimension))))
            by_name.get(name, groups[-1]).update(tag=tag, dimension=dimension)
    named = {(group.get("tag"), group.get("dimension")) for group in groups if group["on"] == "cells"}
    for dimension in map(int, np.unique(dimensions)):
        for tag in map(int, np.unique(tags[dimensions == dimension])):
            if tag != 0 and named.isdisjoint([(tag, dimension), (tag, None)]):
                members = np.flatnonzero((tags == tag) & (dimensions == dimension))
                groups.append({**_group("", "cells", members), "tag": tag, "dimension": dimension})


def _fields(data: dict[str, Any], on: str) -> Iterator[Message]:
    for name, values in data.items():
        try:
            array = as_array(values, name)
        except UsageError:
            warn(f"a field holds rows of real or whole numbers: dropped meshio's data {name!r}", loss=True)
        else:
            yield {"name": str(name), "on": on, "values": array}


def _restore(entries: list[Message], mesh: Any, kind: str, keys: tuple[str, ...]) -> None:
    saved = mesh.info.get(_INFO, {}).get(kind, []) if isinstance(mesh.info, dict) else []
    known = {(entry["name"], entry["on"]): entry for entry in saved}
    for entry in entries:
        if before := known.get((entry["name"], entry["on"])):
            entry.update({key: before[key] for key in keys})


def _link(dimension: int, entities: tuple[int, int], affine: Any, pairs: Any) -> Message:
    points, masters = np.asarray(pairs, np.int64).reshape(-1, 2).T
    return {
        "dimension": int(dimension), "entity": int(entities[0]), "master": int(entities[1]),
        "points": as_array(points, "a periodic link"), "masters": as_array(masters, "a periodic link"),
        "affine": as_array(np.asarray([] if affine is None else affine, float), "a periodic link"),
    }

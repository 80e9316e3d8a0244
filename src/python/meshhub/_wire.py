"""Messages as they pass through the pipes. src/MeshHub.Cli/Serving/Pipes.cs describes their layout."""
import json
from io import RawIOBase
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import UsageError

Message = dict[str, Any]
Array = NDArray[Any]

_ARRAY = "$array"
_MOST_VALUES = 2**31 - 64


def as_array(values: Any, subject: str) -> Array:
    """Anything that NumPy takes for an array of numbers or truth values, in a type that MeshHub has."""
    if hasattr(values, "filled"):
        # What a masked array hides is missing.
        values = values.filled(np.nan if values.dtype.kind == "f" else 0)
    try:
        array = np.asarray(values)
    except ValueError:
        raise UsageError(f"{subject}: the rows have different lengths") from None
    if array.dtype.kind not in "biuf":
        raise UsageError(f"{subject}: expected an array of real numbers, whole numbers or truth values, not of {array.dtype}")
    if array.size > _MOST_VALUES:
        raise UsageError(f"{subject}: the array has {array.size:,} values, and MeshHub holds fewer than 2**31 in one")
    dtype = np.dtype("f8") if array.dtype.kind == "f" and array.itemsize != 4 else array.dtype
    return np.ascontiguousarray(array, dtype.newbyteorder("<"))


def as_cells(type: str, cells: Any) -> Array:
    """The array of one type's cells. Lists of polygons, or of the faces of polyhedra, are filled up with -1."""
    subject = f"cells {type!r}"
    if type not in ("polygon", "polyhedron") or (isinstance(cells, np.ndarray) and cells.dtype != object):
        return as_array(cells, subject)
    try:
        solids = [list(cell) if type == "polyhedron" else [cell] for cell in cells]
        faces = [face for solid in solids for face in solid]
        corners = as_array([corner for face in faces for corner in face], subject)
        widths, counts = np.array(list(map(len, faces)), int), np.array(list(map(len, solids)), int)
    except UsageError:
        raise
    except TypeError:
        raise UsageError(f"{subject}: expected a list of {'faces' if type == 'polyhedron' else 'points'} for each") from None
    rows = np.full((len(faces), widths.max(initial=0)), -1, float if corners.dtype.kind == "f" else np.int64)
    rows[np.arange(rows.shape[1]) < widths[:, None]] = corners
    if type == "polygon":
        return rows
    padded = np.full((len(solids), counts.max(initial=0), rows.shape[1]), -1, rows.dtype)
    padded[np.arange(padded.shape[1]) < counts[:, None]] = rows
    return padded


def encode(message: Message) -> list[bytes | Array]:
    """The pieces of a message, whose arrays have been through `as_array`. They are not copied."""
    arrays: list[Array] = []

    def describe(array: Array) -> Message:
        arrays.append(array)
        return {_ARRAY: len(arrays) - 1, "type": array.dtype.name, "shape": array.shape}

    try:
        text = json.dumps(message, default=describe, ensure_ascii=False).encode()
    except UnicodeEncodeError as error:
        raise UsageError(f"a name or a path holds {error.object[error.start]!a}, which is no character") from None
    return [len(text).to_bytes(4, "little") + text, *arrays]


def send(pipe: RawIOBase, pieces: list[bytes | Array]) -> None:
    for piece in pieces:
        rest = memoryview(piece) if isinstance(piece, bytes) else _bytes_of(piece)
        while len(rest):
            rest = rest[pipe.write(rest):]


def receive(pipe: RawIOBase) -> Message:
    """The next message, with arrays that cannot be changed. Raises EOFError where the pipe ends."""
    def load(member: Message) -> Message | Array:
        if _ARRAY not in member:
            return member
        array = np.empty(member["shape"], np.dtype(member["type"]).newbyteorder("<"))
        _fill(pipe, _bytes_of(array))
        array.flags.writeable = False
        return array

    length = bytearray(4)
    _fill(pipe, memoryview(length))
    text = bytearray(int.from_bytes(length, "little"))
    _fill(pipe, memoryview(text))
    message: Message = json.loads(text, object_hook=load)
    return message


def _bytes_of(array: Array) -> memoryview:
    return array.reshape(-1).view(np.uint8).data


def _fill(pipe: RawIOBase, rest: memoryview) -> None:
    while len(rest):
        count = pipe.readinto(rest)
        if not count:
            raise EOFError
        rest = rest[count:]

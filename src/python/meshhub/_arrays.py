"""A mesh in the process, and the mappings that fetch its arrays on first use.

Nothing here refers back to a `Mesh`. So there is no cycle, and the process frees a mesh as soon as Python drops it.
"""
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Literal

from . import _session
from ._errors import UsageError
from ._process import Process
from ._wire import Array, Message


class Contents:
    """The mesh that a request makes."""

    def __init__(self, process: Process, request: Message, sieve: _session.Sieve | None = None) -> None:
        self._handle = _session.Handle(process)
        self.process, self.number = process, self._handle.number
        self.outline = _session.ask(process, request, self.number, sieve)
        self._description: Message | None = None
        self._fetched: dict[tuple[str, int, int], Array] = {}

    @property
    def description(self) -> Message:
        if self._description is None:
            self._description = self.ask({"do": "describe"})
        return self._description

    def ask(self, request: Message, sieve: _session.Sieve | None = None) -> Message:
        return _session.ask(self.process, {**request, "mesh": self.number}, sieve=sieve)

    def derive(self, request: Message) -> "Contents":
        return Contents(self.process, {**request, "mesh": self.number})

    def fetch(self, part: str, index: int = 0, step: int = 0) -> Array:
        if (key := (part, index, step)) not in self._fetched:
            self._fetched[key] = self.ask({"do": "fetch", "part": part, "index": index, "step": step})["values"]
        return self._fetched[key]


class _Arrays(Mapping[str, Array]):
    """Arrays by name. Asking for names fetches none of them."""

    _noun = ""

    def __init__(self, contents: Contents, indices: dict[str, int]) -> None:
        self._contents, self._indices = contents, indices

    def __iter__(self) -> Iterator[str]:
        return iter(self._indices)

    def __len__(self) -> int:
        return len(self._indices)

    def __contains__(self, name: object) -> bool:
        return name in self._indices

    def __repr__(self) -> str:
        return f"<{self._noun}: {', '.join(self) or 'none'}>"

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def _index(self, name: str) -> int:
        if name not in self._indices:
            raise KeyError(f"{name!r} is none of the mesh's {self._noun}: {', '.join(map(repr, self)) or 'it has none'}")
        return self._indices[name]


class Cells(_Arrays):
    """For each type of cell, an array with the indices of one cell's points in each row, in VTK's order.

    A polygon's row is filled up with -1. A polyhedron has such a row for each face, so that array has three axes.
    """

    _noun = "cells"

    def __init__(self, contents: Contents) -> None:
        super().__init__(contents, {block["type"]: index for index, block in enumerate(contents.outline["blocks"])})

    def __getitem__(self, type: str) -> Array:
        return self._contents.fetch("cells", self._index(type))

    def rows(self, type: str) -> slice:
        """Where the cells of a type are among all cells, and so in a field on cells."""
        counts = [block["count"] for block in self._contents.outline["blocks"][:self._index(type) + 1]]
        return slice(sum(counts[:-1]), sum(counts))


class _Placed(_Arrays):
    """Groups or fields. A name that is used in several places has each behind it: "wall:cells" and "wall:points"."""

    _places: tuple[str, ...] = ()

    def __init__(self, contents: Contents, on: str | None = None) -> None:
        if on is not None and on not in self._places:
            raise UsageError(f"{self._noun} are on one of {', '.join(map(repr, self._places))}, not on {on!r}")
        self._entries: list[Message] = contents.description[self._noun]
        chosen = [(index, entry) for index, entry in enumerate(self._entries) if on in (None, entry["on"])]
        uses = Counter(entry["name"] for _, entry in chosen)
        indices: dict[str, int] = {}
        for index, entry in chosen:
            key = entry["name"] if uses[entry["name"]] == 1 else f"{entry['name']}:{entry['on']}"
            indices[f"{key}:{index}" if key in indices else key] = index
        super().__init__(contents, indices)


class Groups(_Placed):
    """For each group, the indices of its cells or points, ascending. A group of sides has rows of a cell and its side."""

    _noun, _places = "groups", ("cells", "points", "sides")

    def __getitem__(self, name: str) -> Array:
        return self._contents.fetch("group", self._index(name))

    def on(self, place: Literal["cells", "points", "sides"]) -> "Groups":
        """Only the groups of one kind."""
        return Groups(self._contents, place)

    @property
    def tags(self) -> dict[str, int]:
        """The number of each group that has one, such as Gmsh's physical tag."""
        return {name: tag for name, index in self._indices.items() if (tag := self._entries[index]["tag"]) is not None}


class Fields(_Placed):
    """For each field, its latest values: one for each point or cell, or a row of them if it has several components."""

    _noun, _places = "fields", ("points", "cells", "cell-nodes", "mesh")

    def __getitem__(self, name: str) -> Array:
        index = self._index(name)
        return self._contents.fetch("field", index, len(self._entries[index]["times"]) - 1)

    def on(self, place: Literal["points", "cells", "cell-nodes", "mesh"]) -> "Fields":
        """Only the fields in one place."""
        return Fields(self._contents, place)

    def steps(self, name: str) -> list[tuple[float, Array]]:
        """The time and the values of each step of a field, earliest first."""
        index = self._index(name)
        return [(float(time), self._contents.fetch("field", index, step))
                for step, time in enumerate(self._entries[index]["times"])]

"""Stages as MeshHub declares them, and the signatures and docstrings that follow from that."""
import dataclasses
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from inspect import Parameter, Signature
from typing import Any

from ._errors import python_name, reworded
from ._wire import Message

_WIDTH = 118

_TYPES = {
    "flag": "bool", "integer": "int", "number": "float", "text": "str", "vector": "Vector", "formula": "Formula",
    "file": "Path | Mesh",
}

# What Python can give beside the text that the declaration knows of.
_WIDER_TYPES = {
    "cells": "Path | ArrayLike", "geometry": "Path | Mesh | Literal[False]",
    "indicator": "str | ArrayLike", "metric": "str | ArrayLike", "field": "str | ArrayLike",
}
_ARRAY_HELP = {
    "cells": "Or an array: a flag for each cell, or their indices from 0.",
    "where": "Or an array: a flag for each cell or point, or the indices of cells.",
}


class _Source(str):
    """An annotation that shows without quotes."""

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True)
class Option:
    name: str
    kind: str
    help: str
    many: bool = False
    required: bool = False
    default: str | None = None
    choices: Sequence[str] = ()

    # Whether giving it says more than its value: that of a strategy chooses the strategy.
    telling: bool = False
    of_adapter: bool = False

    @property
    def annotation(self) -> str:
        if self.choices:
            one = "Literal[" + ", ".join(f'"{choice}"' for choice in self.choices) + "]"
        elif self.name in _WIDER_TYPES and self.kind in ("text", "file") and not self.many:
            one = _WIDER_TYPES[self.name]
        elif self.kind == "file" and self.of_adapter:
            one = "Path"
        else:
            one = _TYPES[self.kind]
        if self.many:
            one += f" | Sequence[{one}]"
        return one if self.required or self.initial is not None else one + " | None"

    @property
    def initial(self) -> Any:
        """The default in the signature: a value which does the same as giving none."""
        if self.telling or self.many or self.kind == "file":
            return None
        if self.kind == "flag":
            return self.default == "true"
        if self.default is None or self.kind not in ("integer", "number", "vector"):
            return self.default
        numbers = tuple(map(int if self.kind == "integer" else float, self.default.split(",")))
        return numbers if self.kind == "vector" else numbers[0]

    def describe(self) -> str:
        parts = [reworded(self.help).replace("May be repeated.", "May be a list.")]
        if self.name in _ARRAY_HELP and not self.many:
            parts.append(_ARRAY_HELP[self.name])
        if self.default is not None:
            parts.append(f"Default: {self.default}.")
        return _entry(python_name(self.name), " ".join(parts))


@dataclass(frozen=True)
class Stage:
    name: str
    summary: str
    input: str  # "mesh", "geometry" or "none"
    bundled: bool
    own: tuple[Option, ...]
    strategies: tuple[tuple[str, str], ...]
    selection: tuple[Option, ...]
    run: tuple[Option, ...]

    def options(self) -> dict[str, Option]:
        """By keyword, with those that may be given by position first."""
        ordered = sorted(self.own + self.selection + self.run, key=lambda option: not option.required)
        return {python_name(option.name): option for option in ordered}

    def signature(self) -> Signature:
        first: dict[str, list[Parameter]] = {
            "mesh": [Parameter("self", Parameter.POSITIONAL_ONLY)],
            "geometry": [Parameter("geometry", Parameter.POSITIONAL_OR_KEYWORD, annotation=_Source("Path | Mesh"))],
            "none": [],
        }
        rest = [
            Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, annotation=_Source(option.annotation)) if option.required
            else Parameter(name, Parameter.KEYWORD_ONLY, annotation=_Source(option.annotation), default=option.initial)
            for name, option in self.options().items()]
        return Signature(first[self.input] + rest, return_annotation=_Source("Mesh"))

    def docstring(self, *, brief: bool = False) -> str:
        """The help. A brief one leaves out the options that all stages share."""
        sections: dict[str, list[str]] = {
            "Options": [option.describe() for option in self.own],
            "Strategies": [_entry(name, reworded(summary)) for name, summary in self.strategies],
            "Selecting cells": [option.describe() for option in self.selection if not brief],
            "Geometry and limits": [option.describe() for option in self.run if not brief],
        }
        summary = textwrap.fill(reworded(self.summary).rstrip(".") + ".", _WIDTH)
        return "\n\n".join([summary, *("\n".join([title + ":", *lines]) for title, lines in sections.items() if lines)])


def stages_of(declarations: Message) -> list[Stage]:
    selection = _options(declarations["selection"])

    # Left out, 'nested' stays as it was for the mesh.
    run = [dataclasses.replace(option, telling=option.name == "nested") for option in _options(declarations["run"])]
    run += [dataclasses.replace(option, of_adapter=True) for option in _options(declarations["adapters"])]
    return [_stage(stage, selection, run) for stage in declarations["stages"]]


def _stage(stage: Message, selection: list[Option], run: list[Option]) -> Stage:
    taken = {"geometry"} if stage["input"] == "geometry" else set()

    def unseen(options: list[Option]) -> tuple[Option, ...]:
        fresh = {option.name: option for option in reversed(options) if option.name not in taken}
        taken.update(fresh)
        return tuple(option for option in options if fresh.get(option.name) is option)

    own = _options(stage["options"])
    for strategy in stage["strategies"]:
        own += [dataclasses.replace(option, help=f"With {strategy['name']}: {option.help}", required=False, telling=True)
                for option in _options(strategy["options"])]
    return Stage(
        stage["name"], stage["summary"], stage["input"], stage["bundled"], unseen(own),
        tuple((strategy["name"], strategy["summary"]) for strategy in stage["strategies"]),
        unseen(selection if stage["input"] == "mesh" else []), unseen(run))


def _options(declared: list[Message]) -> list[Option]:
    return [Option(**option) for option in declared]


def _entry(name: str, text: str) -> str:
    return textwrap.fill(f"{name}: {text}", _WIDTH, initial_indent=" " * 4, subsequent_indent=" " * 8, break_on_hyphens=False)

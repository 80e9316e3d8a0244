"""Runs one step in the process: turns Python's values into the options of a request, and the reply into a kept mesh."""
import os
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from . import _session
from ._arrays import Contents
from ._declarations import Option
from ._errors import MeshHubError, UsageError
from ._process import Process
from ._wire import Message, as_array


def run(subject: Contents | None, step: Message, options: Mapping[str, Any], declared: Mapping[str, Option] = {},
        source: Any = None) -> Contents:
    """Reads `source`, or runs a stage on it or on `subject`."""
    process = _session.current() if subject is None else subject.process
    request = _request(process, step, options, declared, source)
    return Contents(process, request) if subject is None else subject.derive(request)


def write(subject: Contents, path: Any, options: Mapping[str, Any], sieve: _session.Sieve | None = None) -> None:
    subject.ask(_request(subject.process, {"output": _path(path, "the file to write")}, options, {}, None), sieve)


def read(path: Any, options: Mapping[str, Any], sieve: _session.Sieve | None = None) -> Contents:
    process = _session.current()
    return Contents(process, _request(process, {}, options, {}, _path(path, "the file to read")), sieve)


def _request(process: Process, step: Message, options: Mapping[str, Any], declared: Mapping[str, Option], source: Any) -> Message:
    request: Message = {"do": "run", **step, "options": []}
    names_files = source is not None or "output" in step
    for keyword, value in options.items():
        option = declared.get(keyword)
        name = option.name if option else keyword.rstrip("_").replace("_", "-")
        if value is not None:
            for one in _values(process, name, option, value):
                request["options"].append({"name": name, **one})
                names_files |= "text" in one and (option is None or option.kind == "file" or name == "geometry")
    if source is not None:
        request["input"] = {"name": "geometry", **_single(process, "geometry", source)}
    try:
        request["folder"] = os.getcwd()
    except FileNotFoundError:
        if names_files:
            raise MeshHubError("the working directory no longer exists") from None
        request["folder"] = os.sep
    return request


def _values(process: Process, name: str, option: Option | None, value: Any) -> Iterator[Message]:
    """One value for each time that the option would stand on a command line."""
    if name == "geometry" and value is False:
        yield {"text": ""}
    elif not _is_many(value):
        yield _single(process, name, value)
    elif option is None:
        items = [_single(process, name, item) for item in value]
        yield from items if any(isinstance(item, str) for item in value) else [_joined(name, value)]
    elif option.kind == "vector" and (not option.many or not any(map(_is_many, value))):
        yield _joined(name, value)
    elif option.many and option.kind == "formula" and not isinstance(value, Sequence):
        array = as_array(value, repr(name))
        yield from ({"array": np.ascontiguousarray(column)} for column in array.reshape(len(array), -1).T)
    elif option.many:
        for item in value:
            yield from _values(process, name, Option(name, option.kind, ""), item)
    elif option.kind in ("formula", "text") or name == "cells":
        yield {"array": as_array(value, repr(name))}
    else:
        raise UsageError(f"{name.replace('-', '_')!r} takes one value, not {type(value).__name__}")


def _is_many(value: Any) -> bool:
    return not isinstance(value, str | bytes) and (isinstance(value, Sequence) or (
        hasattr(value, "__array__") and np.ndim(value) > 0))


def _single(process: Process, name: str, value: Any) -> Message:
    if isinstance(contents := getattr(value, "_contents", None), Contents):
        if contents.process is not process:
            raise MeshHubError(contents.process.ended or process.ended)
        return {"mesh": contents.number}
    return {"text": _text(name, value)}


def _joined(name: str, values: Any) -> Message:
    return {"text": ",".join(_text(name, value) for value in values)}


def _text(name: str, value: Any) -> str:
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, Real):
        return repr(float(value))
    if isinstance(value, str | bytes | os.PathLike):
        return os.fsdecode(value)
    raise UsageError(f"{name.replace('-', '_')!r} does not take a value of type {type(value).__name__}")


def _path(path: Any, subject: str) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise UsageError(f"{subject} is given by its path, not by a value of type {type(path).__name__}")
    if not (text := os.fsdecode(path)) or "\0" in text:
        raise UsageError(f"{text!r} is no path for {subject}")
    return text

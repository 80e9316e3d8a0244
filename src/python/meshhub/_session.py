"""The one process that serves this Python: started on first use, started again if it has died, and never shared with a fork."""
import atexit
import os
import threading
from collections.abc import Callable, Iterator
from typing import Any

from ._errors import MeshHubError, UsageError, reworded, warn
from ._process import Process
from ._wire import Message

# Gets a warning and whether it is a loss, and returns the text to show, if any.
Sieve = Callable[[str, bool], str | None]

# Each is told the stages and their options whenever those may have changed.
listeners: list[Callable[[Message], None]] = []

_lock = threading.RLock()
_current: Process | None = None
_plugins: list[str] = []


class Handle:
    """A mesh in the process, which frees it when this goes. It exists before the call does, so an interrupt leaks nothing."""

    def __init__(self, process: Process) -> None:
        self.process, self.number = process, process.next_number()

    def __del__(self) -> None:
        if number := getattr(self, "number", None):
            self.process.drop(number)


def current() -> Process:
    global _current
    with _lock:
        if _current is None or _current.ended:
            process = Process()
            try:
                _greet(process)
            except BaseException:
                process.close()
                raise
            _current = process
        return _current


def ask(process: Process, request: Message, number: int | None = None, sieve: Sieve | None = None) -> Message:
    """Makes a call, gives its warnings, and raises its error."""
    reply = process.call(number or process.next_number(), request)
    for warning in reply["warnings"]:
        text = warning["text"] if sieve is None else sieve(warning["text"], warning["loss"])
        if text is not None:
            warn(reworded(text, _texts(request)), loss=warning["loss"])
    if "error" in reply:
        raise (UsageError if reply["usage"] else MeshHubError)(reworded(reply["error"], _texts(request)))
    return reply


def load_plugin(path: str | os.PathLike[str]) -> None:
    """Loads a plugin: a .cs file, an assembly, its folder, or a folder of plugins.

    Its stages become methods, and its formats, strategies and geometry adapters can be used. Loading a .cs file again takes
    up the changes in it. Plugins that are installed, or named in MESHHUB_PLUGINS, need no loading.
    """
    with _lock:
        _declare(current(), os.fsdecode(path))
        full = os.path.abspath(os.fsdecode(path))
        _plugins[:] = [*(other for other in _plugins if other != full), full]


def _greet(process: Process) -> None:
    try:
        _declare(process, None)
    except MeshHubError as error:
        if process.ended is None:
            raise
        raise MeshHubError(f"{process.executable} ended as it started, and has said why on standard error; it may lack the "
                           ".NET runtime, or be of another version than this package") from error
    for path in _plugins:
        try:
            _declare(process, path)
        except MeshHubError as error:
            warn(f"a plugin could not be loaded into the new process: {error}", loss=False)


def _declare(process: Process, plugin: str | None) -> None:
    folder = os.getcwd() if plugin and not os.path.isabs(plugin) else None
    declarations = ask(process, {"do": "declare", "plugin": plugin, "folder": folder})
    for listener in listeners:
        listener(declarations)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)


@atexit.register
def _close() -> None:
    if _current is not None:
        _current.close()


def _leave_to_parent() -> None:
    global _current, _lock
    if _current is not None:
        _current.disown()
    _current, _lock = None, threading.RLock()


if hasattr(os, "register_at_fork"):
    # Under the lock no process is half started, with pipes that the child would not know to close.
    os.register_at_fork(
        before=lambda: _lock.acquire(), after_in_parent=lambda: _lock.release(), after_in_child=_leave_to_parent)

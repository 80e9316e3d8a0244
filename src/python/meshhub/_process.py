"""The MeshHub process, and the way of a request to it and back.

Two threads of our own do all reading and writing. So KeyboardInterrupt, which may strike the main thread anywhere, never
tears a message apart, and the finalizer of a mesh only has to put a note in a queue.
"""
import contextlib
import itertools
import os
import shutil
import signal
import subprocess
import sys
import threading
from io import RawIOBase
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import cast

from . import _wire
from ._errors import MeshHubError
from ._wire import Array, Message

_PROTOCOL = "1"
_PIPE_BYTES = 1 << 20

# In seconds. A wait looks up this often, since not every interrupt wakes it.
_GLANCE = 0.1

# MeshHub gives a cancelled call one second to unwind.
_PATIENCE = 3


def find_executable() -> str:
    """The one in our own wheel, else the one that MESHHUB names, else the first on the path."""
    name = "meshhub.exe" if os.name == "nt" else "meshhub"
    own = Path(__file__).parent / "bin" / name
    if own.is_file():
        return str(own)
    if named := os.environ.get("MESHHUB"):
        if found := shutil.which(os.path.join(named, name) if os.path.isdir(named) else named):
            return os.path.abspath(found)
        raise MeshHubError(f"MESHHUB is {named!r}, which is neither the meshhub executable nor a folder that holds it")
    if found := shutil.which(name):
        return os.path.abspath(found)
    raise MeshHubError("the meshhub executable was not found: install the wheel that holds it, name it in the environment "
                       "variable MESHHUB, or put it on the PATH")


class Process:
    """A running MeshHub. It ends when its input closes, so it cannot outlive this Python, however that ends."""

    def __init__(self) -> None:
        self.executable = find_executable()
        self.ended: str | None = None
        self._numbers = itertools.count(1)
        self._outbox: SimpleQueue[list[bytes | Array] | None] = SimpleQueue()
        self._inboxes: dict[int, SimpleQueue[Message]] = {}
        self._popen = _start(self.executable)
        self._requests, self._replies = cast(RawIOBase, self._popen.stdin), cast(RawIOBase, self._popen.stdout)
        for work in (self._write, self._read):
            threading.Thread(target=work, name="meshhub", daemon=True).start()

    def next_number(self) -> int:
        return next(self._numbers)

    def call(self, number: int, request: Message) -> Message:
        """Waits for the reply. Whatever interrupts that cancels the call."""
        pieces = _wire.encode({"call": number, **request})
        inbox: SimpleQueue[Message] = SimpleQueue()
        try:
            self._inboxes[number] = inbox
            self._post(pieces)
            while (ended := self.ended) is None or not inbox.empty():
                with contextlib.suppress(Empty):
                    return inbox.get(timeout=_GLANCE)
        except BaseException:
            self._post(_wire.encode({"call": number, "do": "cancel"}))

            # A reply says that the call is over, and its unfinished files are gone.
            with contextlib.suppress(Empty):
                inbox.get(timeout=_PATIENCE)
            raise
        finally:
            self._inboxes.pop(number, None)
        raise MeshHubError(ended)

    def drop(self, number: int) -> None:
        """Frees the mesh that a call has made, if it made one."""
        self._post(_wire.encode({"call": number, "do": "drop"}))

    def close(self) -> None:
        self.ended = self.ended or "MeshHub's process has been ended, since Python is exiting"
        self._outbox.put(None)
        try:
            self._popen.wait(_PATIENCE)
        except subprocess.TimeoutExpired:
            self._popen.kill()

    def disown(self) -> None:
        """In a forked child: leaves the process to the parent, and no longer keeps its pipes open."""
        self.ended = ("the mesh belongs to the process that this one was forked from; "
                      "pass it as an argument of the task, which pickles it, or read it here")
        self._requests.close()
        self._replies.close()
        self._popen.returncode = 0

    def _post(self, pieces: list[bytes | Array]) -> None:
        if self.ended is None:
            self._outbox.put(pieces)

    def _write(self) -> None:
        # PETSc and others make SIGPIPE fatal, and a MeshHub that has crashed must not take Python along.
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPIPE])
        with self._requests, contextlib.suppress(OSError):
            while (pieces := self._outbox.get()) is not None:
                _wire.send(self._requests, pieces)
                del pieces

    def _read(self) -> None:
        cause = ""
        try:
            while True:
                self._deliver(_wire.receive(self._replies))
        except EOFError:
            pass
        except Exception as error:
            cause = f", since its reply could not be read ({error!r})"
            self._popen.kill()
        self._outbox.put(None)
        self._replies.close()
        status = self._popen.wait()
        self.ended = self.ended or f"MeshHub's process has ended with status {status}{cause}, and its meshes are gone"

    def _deliver(self, reply: Message) -> None:
        if inbox := self._inboxes.get(reply["call"]):
            inbox.put(reply)


def _start(executable: str) -> "subprocess.Popen[bytes]":
    # The runtime's diagnostics would listen on a socket. MeshHub looks in a virtual environment for pip's Gmsh.
    environment = {"DOTNET_EnableDiagnostics": "0", **os.environ}
    if sys.prefix != sys.base_prefix:
        environment.setdefault("VIRTUAL_ENV", sys.prefix)
    try:
        # In a session of its own, Ctrl-C in a terminal or a notebook reaches Python alone.
        popen = subprocess.Popen(
            [executable, "--serve", _PROTOCOL], bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment,
            start_new_session=True, creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0))
    except OSError as error:
        raise MeshHubError(f"{executable} did not start: {error.strerror}") from error
    if sys.platform == "linux":
        import fcntl
        for pipe in filter(None, (popen.stdin, popen.stdout)):
            with contextlib.suppress(OSError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    return popen

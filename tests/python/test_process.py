"""The process behind the package: interrupts, threads, forks, memory, and its beginning and end."""
import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import meshhub
from meshhub import _process, _session


def wait_until(condition):
    """The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def children(pid):
    def parent(stat):
        try:
            return int(stat.read_text().rpartition(")")[2].split()[1])
        except OSError:
            return None

    return {int(stat.parent.name) for stat in Path("/proc").glob("[0-9]*/stat") if parent(stat) == pid}


def server():
    return _session.current()._popen.pid


@pytest.fixture
def ctrl_c():
    """Interrupts the main thread once a stage has stalled. A shell may have started the tests with that signal ignored."""
    def interrupt():
        wait_until(Path("stalled").exists)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_cancels_the_call_and_spoils_neither_the_mesh_nor_its_geometry(part, probes, ctrl_c):
    mesh = meshhub.read("part.msh", geometry="part.step").refine()
    with pytest.raises(KeyboardInterrupt):
        mesh.stall()
    assert len(mesh.derefine(strategy="undo").cells["tetrahedron"]) * 8 == len(mesh.cells["tetrahedron"])
    assert mesh.refine(where="z < 0.1").check()["valid"]


def test_ctrl_c_leaves_a_stage_behind_that_never_looks(square, probes, ctrl_c):
    with pytest.raises(KeyboardInterrupt):
        square.stall(deaf=True)
    assert len(square.refine().points) == 81
    Path("go").touch()


def test_ctrl_c_leaves_no_unfinished_file(square, probes, ctrl_c):
    with pytest.raises(KeyboardInterrupt):
        square.write("mesh.slow")
    assert os.listdir() == ["stalled"]


def test_interrupts_at_any_moment_tear_no_message_apart():
    class Alarm(BaseException):
        pass

    def ring(number, frame):
        # Python would swallow an exception in a finalizer.
        while frame is not None and frame.f_code.co_name != "__del__":
            frame = frame.f_back
        if frame is None:
            raise Alarm

    points = np.random.default_rng(2).random((100_000, 3))
    before = signal.signal(signal.SIGALRM, ring)
    for delay in np.geomspace(1e-5, 2e-2, 30):
        try:
            signal.setitimer(signal.ITIMER_REAL, delay)
            meshhub.Mesh(points, {}).points
            signal.setitimer(signal.ITIMER_REAL, 0)
        except Alarm:
            pass
    signal.signal(signal.SIGALRM, before)
    assert np.array_equal(meshhub.Mesh(points, {}).points, points)


def test_each_thread_gets_its_own_answers(square):
    with ThreadPoolExecutor(4) as pool:
        counts = pool.map(lambda factor: len(square.refine(factor=factor).cells["triangle"]), [2, 3, 4, 5] * 8)
    assert list(counts) == [32 * factor**2 for factor in [2, 3, 4, 5] * 8]


def test_a_mesh_is_freed_when_python_drops_it(square, probes):
    before = square.memory().notes["bytes"]
    mesh = meshhub.Mesh(np.zeros((1_000_000, 3)), {})
    assert not mesh.groups and not mesh.cells and square.memory().notes["bytes"] > before + 20e6
    del mesh
    assert square.memory().notes["bytes"] < before + 4e6


def test_a_cad_file_is_opened_once_and_closed_with_the_last_mesh_that_needs_it(part):
    gc.collect()
    mesh = meshhub.read("part.msh")
    first = mesh.refine(geometry="part.step")
    [worker] = children(server())
    assert len(mesh.refine(geometry="part.step").points) == len(first.points) and children(server()) == {worker}
    del first
    own = meshhub.generate("part.step", size=0.5)
    assert len(children(server())) == 2
    del own
    wait_until(lambda: children(server()) == {worker})


def in_child(mesh):
    with pytest.raises(meshhub.MeshHubError, match="forked from"):
        INHERITED[0].refine()
    return mesh.refine(), len(INHERITED[0].points), server()


INHERITED = []


def test_a_fork_has_a_process_of_its_own_and_is_passed_meshes_as_pickles(square):
    INHERITED[:] = [square]
    assert len(square.points) == 25
    with multiprocessing.get_context("fork").Pool(1) as pool:
        fine, count, other = pool.apply(in_child, [square])
    assert (len(fine.points), count) == (81, 25) and other != server()
    assert len(square.refine().points) == 81
    wait_until(lambda: not is_running(other))


def test_the_process_ends_with_a_python_that_is_killed_in_a_call_and_has_a_fork(probes):
    script = f"""
import os, sys, meshhub
meshhub.load_plugin({str(probes)!r})
mesh = meshhub.grid((1, 1))
if os.fork() == 0:
    sys.stdin.read()
    os._exit(0)
print(meshhub._session.current()._popen.pid, flush=True)
mesh.write("mesh.slow")
"""
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as python:
        pid = int(python.stdout.readline())
        wait_until(Path("stalled").exists)
        python.kill()
        wait_until(lambda: not is_running(pid))
    assert os.listdir() == ["stalled"]


def test_a_crash_is_an_error_and_the_next_call_starts_anew_with_the_plugins(probes):
    script = f"""
import os, pytest, signal, meshhub
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
meshhub.load_plugin({str(probes)!r})
mesh = meshhub.grid((1, 1))
os.kill(meshhub._session.current()._popen.pid, 9)
for _ in range(2):
    with pytest.raises(meshhub.MeshHubError, match="ended with status -9"):
        mesh.refine()
kept = meshhub.dot()
print(meshhub._session.current()._popen.pid)
"""
    result = subprocess.run([sys.executable, "-X", "dev", "-c", script], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    assert not is_running(int(result.stdout))


def test_the_process_has_no_socket(square):
    assert not [path for path in Path(f"/proc/{server()}/fd").iterdir() if int(path.name) > 2 and path.is_socket()]


def test_the_executable_is_sought_in_the_wheel_then_in_meshhub_then_on_the_path(tmp_path, monkeypatch):
    own, named, on_path = (tmp_path / folder / "meshhub" for folder in ("bin", "named", "path"))
    for program in (own, named, on_path):
        program.parent.mkdir()
        program.write_text("#!/bin/sh\nexit 2\n")
        program.chmod(0o755)
    monkeypatch.setattr(_process, "__file__", str(tmp_path / "_process.py"))
    monkeypatch.setenv("MESHHUB", "named")
    monkeypatch.setenv("PATH", str(on_path.parent))
    assert _process.find_executable() == str(own)
    own.unlink()
    assert _process.find_executable() == str(named)
    named.unlink()
    with pytest.raises(meshhub.MeshHubError, match="MESHHUB is 'named'"):
        _process.find_executable()
    monkeypatch.delenv("MESHHUB")
    monkeypatch.setattr(_session, "_current", None)
    with pytest.raises(meshhub.MeshHubError, match=f"{on_path} ended as it started"):
        meshhub.read("part.msh")
    on_path.unlink()
    with pytest.raises(meshhub.MeshHubError, match="was not found"):
        meshhub.read("part.msh")

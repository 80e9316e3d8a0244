"""Tests the package in src/python against the built MeshHub, or the one that MESHHUB names."""
import os
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
os.environ.setdefault("MESHHUB", str(ROOT / "artifacts" / "bin" / "MeshHub.Cli" / "release" / "meshhub"))
os.environ.pop("MESHHUB_PLUGINS", None)
os.environ["PYTHONPATH"] = str(ROOT / "src" / "python")
sys.path.insert(0, os.environ["PYTHONPATH"])


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "error::meshhub.MeshHubWarning")


def pytest_sessionfinish(session):
    if session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    os.environ["MESHHUB_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def part_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("part")
    for name in ("part.msh", "part.step", "job.inp"):
        shutil.copy(ROOT / "examples" / "first-steps" / name, folder)
    return folder


@pytest.fixture
def part(part_files):
    """Links part.msh, part.step and job.inp into the test's folder, so that MeshHub opens one CAD file for all tests."""
    for path in part_files.iterdir():
        Path(path.name).symlink_to(path)


@pytest.fixture(scope="session")
def probes(tmp_path_factory):
    """Loads the stages of probes.txt, and gives the path of that plugin."""
    import meshhub
    path = shutil.copy(Path(__file__).with_name("probes.txt"), tmp_path_factory.mktemp("plugin") / "probes.cs")
    meshhub.load_plugin(path)
    return path


@pytest.fixture
def square():
    """32 triangles on 25 points, then 16 lines."""
    import meshhub
    return meshhub.grid((4, 4), simplices=True)

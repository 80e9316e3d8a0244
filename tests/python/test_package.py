"""The manual's code, the stubs, and what the package says of itself."""
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import meshhub


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.filterwarnings("ignore::meshhub.LossWarning")
def test_the_code_of_the_manual_runs_as_it_stands(part, root):
    Path("ring.cs").write_text(blocks(root / "docs" / "plugins.md", "csharp")[0])
    names = {}
    for block in blocks(root / "docs" / "python.md", "python"):
        exec(block, names)
    assert meshhub.read("fine.vtu").check()["valid"]

    # The peak of the solution on the L-shape of side 2 is 0.1494, and goes with the square of the side.
    assert meshhub.read("converged.vtu").fields["u"].max() == pytest.approx(0.1494 / 4, rel=0.02)


def test_the_stubs_are_current(root):
    written = subprocess.run([sys.executable, root / "scripts" / "update-stubs", "--print"], check=True, capture_output=True)
    assert (root / "src" / "python" / "meshhub" / "_stages.pyi").read_bytes() == written.stdout, "run scripts/update-stubs"


def test_the_package_has_the_version_of_meshhub(root):
    project = tomllib.loads((root / "src" / "python" / "pyproject.toml").read_text())["project"]
    version = re.search("<Version>(.*)</Version>", (root / "Directory.Build.props").read_text())[1]
    assert project["version"] == meshhub.__version__ == version


def test_importing_needs_only_numpy_and_starts_nothing():
    script = """
import sys, numpy
before = set(sys.modules)
import meshhub
assert meshhub._session._current is None
print(*{name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names - {"numpy"})
"""
    assert subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout == "meshhub\n"

"""The `meshhub` command of the wheel. It stands outside the package, whose import of NumPy takes longer than a small run."""
import os
import sys


def main() -> None:
    program = os.path.join(os.path.dirname(os.path.abspath(__file__)), "meshhub", "bin", "meshhub")
    if sys.prefix != sys.base_prefix:
        # MeshHub looks there for the Gmsh that pip has installed, even if the environment is not activated.
        os.environ.setdefault("VIRTUAL_ENV", sys.prefix)
    if os.name == "nt":
        import subprocess
        sys.exit(subprocess.call([program + ".exe", *sys.argv[1:]]))
    os.execv(program, [program, *sys.argv[1:]])

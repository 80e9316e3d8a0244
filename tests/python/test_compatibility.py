"""Scripts that were written for a release still run, and no public name or parameter disappears."""
import inspect
import os
import shutil
import subprocess
import sys

import meshhub


def test_the_script_of_release_2_runs(root):
    shutil.copytree(root / "tests" / "Fixtures" / "release-2", ".", dirs_exist_ok=True)
    shutil.copy(root / "tests" / "Fixtures" / "release-1-binaries" / "FirstPlugin.dll", ".")
    subprocess.run([sys.executable, "python/script.py"], check=True)


def test_the_record_has_exactly_the_public_names_and_parameters(root):
    # A process of its own has none of the plugins that other tests load.
    present = subprocess.run([sys.executable, __file__], check=True, capture_output=True, text=True).stdout
    path = root / "tests" / "Fixtures" / "python-api.txt"
    if os.environ.get("MESHHUB_RECORD") == "1":
        path.write_text(present)
    recorded = set(path.read_text().splitlines())

    assert "Mesh.refine(levels=)" in recorded
    assert sorted(recorded - set(present.splitlines())) == [], "no longer there"
    assert sorted(set(present.splitlines()) - recorded) == [], "run scripts/record-api"


def lines_of(name, thing):
    """A line for each thing that a script may rely on, so that adding one removes none."""
    yield name
    if inspect.isclass(thing):
        yield from (f"{name} is a {base.__name__}" for base in thing.__mro__[1:-1] if issubclass(thing, BaseException))
        for member in dir(thing):
            if not member.startswith("_") and not hasattr(BaseException, member):
                yield from lines_of(f"{name}.{member}", getattr(thing, member))
    elif inspect.isfunction(thing):
        parameters = [parameter for parameter in inspect.signature(thing).parameters.values() if parameter.name != "self"]
        for place, parameter in enumerate(parameters, start=1):
            if parameter.kind == parameter.VAR_KEYWORD:
                yield f"{name}(**)"
            else:
                yield f"{name}({parameter.name}=)"
            if parameter.kind == parameter.POSITIONAL_OR_KEYWORD:
                yield f"{name}({parameter.name}) is argument {place}"


if __name__ == "__main__":
    square = meshhub.grid((1, 1))
    things = {name: getattr(meshhub, name) for name in meshhub.__all__}
    things |= {"Mesh()": meshhub.Mesh.__init__}
    things |= {f"mesh.{name}": type(getattr(square, name)) for name in ("cells", "groups", "fields")}
    print(*sorted({line for name, thing in things.items() for line in lines_of(name, thing)}), sep="\n")

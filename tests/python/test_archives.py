"""scripts/package with a stand-in for the SDK, for the systems and the failures that scripts/test-install does not meet."""
import hashlib
import json
import os
import struct
import subprocess
import sys
import tarfile
import zipfile

import pytest

SDK = """#!/bin/sh
case "$1 $4" in
    msbuild*) echo "$MOCK/store" ;;
    "restore linux-arm64") echo "a.csproj : error NU1102: Unable to find package Runtime.$4 [a.csproj]"; exit 1 ;;
    publish*) for last; do :; done; cp -R "$MOCK/$4/." "$last" ;;
esac
"""


def signed_program():
    """A Mach-O file of one load command and two pages, with an ad hoc signature."""
    code = struct.pack("<8I4I", 0xFEEDFACF, 0, 0, 2, 1, 16, 0, 0, 0x1D, 16, 5000, 0).ljust(5000, b"x")
    directory = struct.pack(">9I4B", 0xFADE0C02, 104, 0x20400, 2, 40, 0, 0, 2, 5000, 32, 2, 0, 12)
    hashes = hashlib.sha256(code[:4096]).digest() + hashlib.sha256(code[4096:]).digest()
    return code + struct.pack(">5I", 0xFADE0CC0, 124, 1, 0, 20) + directory + hashes


@pytest.fixture
def package(root, tmp_path):
    def write(name, data):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)

    signed = signed_program()
    programs = {"linux-x64": b"", "win-x64": b"", "win-arm64": b"", "osx-arm64": signed, "osx-x64": signed.replace(b"x", b"y", 1)}
    for runtime, program in programs.items():
        pack = f"Microsoft.NETCore.App.Runtime.{runtime}/10.0.0"
        libraries = {"meshhub/1.2.3": {"type": "project"}, f"runtimepack.{pack}": {"type": "runtimepack"}}
        write(f"{runtime}/meshhub.deps.json", json.dumps({"libraries": libraries}).encode())
        write(f"{runtime}/plugins/a/a.deps.json", json.dumps({"libraries": {"Lib/2.0": {"type": "package"}}}).encode())
        write(f"{runtime}/meshhub{'.exe' if runtime.startswith('win') else ''}", program)
        for name in "LICENSE.TXT", "THIRD-PARTY-NOTICES.TXT":
            write(f"store/{pack.lower()}/{name}", b"")
    write("store/lib/2.0/lib.nuspec", b'<package xmlns="n"><license>Apache-2.0</license><copyright>Ada</copyright></package>')
    write("sdk/dotnet", SDK.encode())
    (tmp_path / "sdk/dotnet").chmod(0o755)
    environment = os.environ | {"MOCK": str(tmp_path), "PATH": f"{tmp_path / 'sdk'}:{os.environ['PATH']}"}
    command = [sys.executable, root / "scripts/package", "--output", "out"]
    return lambda *arguments: subprocess.run([*command, *arguments], env=environment, capture_output=True, text=True)


def test_what_cannot_be_had_is_named_and_the_rest_is_packed(package):
    run = package()

    assert run.returncode == 0
    assert "for linux-arm64: its packs do not restore: NU1102: Unable to find package Runtime.linux-arm64\n" in run.stderr
    assert "no archive for osx-x64: the SDK gave the executable no valid signature" in run.stderr
    assert sorted(os.listdir("out")) == [
        f"meshhub-1.2.3-{name}" for name in ("linux-x64.tar.gz", "osx-arm64.tar.gz", "win-arm64.zip", "win-x64.zip")]
    with tarfile.open("out/meshhub-1.2.3-osx-arm64.tar.gz") as archive:
        assert archive.getmember("meshhub-1.2.3-osx-arm64/bin/meshhub").mode == 0o755
    with zipfile.ZipFile("out/meshhub-1.2.3-win-x64.zip") as archive:
        names = {name.removeprefix("meshhub-1.2.3-win-x64/") for name in archive.namelist()}
        notices = archive.read("meshhub-1.2.3-win-x64/licences/THIRD-PARTY-NOTICES.txt")
    assert b"Lib 2.0\n  Ada\n  Licence: Apache-2.0.txt" in notices
    assert {"bin/meshhub.exe", "LICENSE", "licences/Apache-2.0.txt", "docs/install.md", "examples/README.md"} <= names


def test_a_runtime_that_is_asked_for_by_name_must_be_had(package):
    run = package("--runtime", "linux-arm64")

    assert run.returncode == 1 and run.stderr.endswith("error: nothing was made for linux-arm64\n")


def test_a_library_under_an_unknown_licence_is_not_shipped(package, tmp_path):
    (tmp_path / "store/lib/2.0/lib.nuspec").write_text("<package><license>GPL-3.0</license></package>")

    run = package("--runtime", "linux-x64")

    assert run.returncode == 1 and "the licence of Lib ('GPL-3.0')" in run.stderr and not os.path.exists("out")

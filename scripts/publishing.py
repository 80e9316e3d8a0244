"""What the archives and the wheel share: publishing MeshHub with a runtime of its own, and the licences that must go with it."""
import functools
import hashlib
import json
import re
import struct
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parent.parent
PROJECT = str(ROOT / "src" / "MeshHub.Cli")
RUNTIMES = ["linux-x64", "linux-arm64", "linux-musl-x64", "linux-musl-arm64", "win-x64", "win-arm64", "osx-x64", "osx-arm64"]

# The packages whose manifest gives only the address of their licence.
UNDECLARED = {"K4os.Compression.LZ4": ("MIT", "Copyright (c) 2017 Milosz Krajewski")}


class Unavailable(Exception):
    """Why there can be no MeshHub for one kind of machine."""


class Published(NamedTuple):
    """A self-contained MeshHub. Its files are named by their paths within its folder."""

    runtime: str
    version: str
    files: dict[str, Path]
    licences: dict[str, bytes]


@functools.cache
def build_property(name: str) -> str:
    command = ["dotnet", "msbuild", PROJECT, f"-getProperty:{name}"]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def this_runtime() -> str:
    return build_property("NETCoreSdkPortableRuntimeIdentifier")


def publish(runtime: str, folder: Path) -> None:
    # MeshHub uses neither ASP.NET nor the Windows desktop, whose packs would be fetched too.
    settings = ["--runtime", runtime, "-p:SelfContained=true", "-p:DisableTransitiveFrameworkReferenceDownloads=true", "--nologo"]
    restored = subprocess.run(["dotnet", "restore", PROJECT, *settings], stdout=subprocess.PIPE, text=True, errors="replace")
    if restored.returncode != 0:
        print(restored.stdout, file=sys.stderr)
        cause = re.search(r"error (\w+:.*?)(?: \[[^]]*\])?$", restored.stdout, re.MULTILINE)
        raise Unavailable("its packs do not restore" + (f": {cause[1].strip()}" if cause else ""))
    subprocess.run(["dotnet", "publish", PROJECT, *settings, "--no-restore", "--configuration", "Release",
                    "--output", str(folder)], check=True, stdout=sys.stderr)


def read(folder: Path) -> Published:
    """Takes stock of the result of 'dotnet publish --self-contained'."""
    libraries = {name: library["type"] for listing in sorted(folder.rglob("*.deps.json"))
                 for name, library in json.loads(listing.read_bytes())["libraries"].items()}
    prefix = "runtimepack.Microsoft.NETCore.App.Runtime."
    pack = next((name for name in libraries if name.startswith(prefix)), None)
    tool = next((name for name in libraries if name.lower().startswith("meshhub/")), None)
    if pack is None or tool is None:
        raise Unavailable(f"{folder} holds no MeshHub with a runtime; publish it with --self-contained")
    runtime = pack.removeprefix(prefix).split("/")[0]
    if runtime.startswith("osx") and not is_signed((folder / "meshhub").read_bytes()):
        raise Unavailable("the SDK gave the executable no valid signature, so macOS would not start it; use a newer SDK")
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file() and path.suffix != ".pdb"}
    packages = sorted(name for name, kind in libraries.items() if kind == "package")
    return Published(runtime, tool.split("/")[1], files, licences(pack.removeprefix("runtimepack."), packages))


def is_program(name: str) -> bool:
    """Whether a published file must be executable. Its own mode does not tell when the machine that packs is Windows."""
    return Path(name).name in ("meshhub", "createdump")


def licences(pack: str, packages: list[str]) -> dict[str, bytes]:
    """The notice of every library that is shipped, and the texts that it refers to."""
    store = Path(build_property("NuGetPackageRoot"))
    texts = {f"dotnet/{name}": (store / pack.lower() / name).read_bytes() for name in ("LICENSE.TXT", "THIRD-PARTY-NOTICES.TXT")}
    lines = ["MeshHub comes with the software below. The texts that are named here lie in the same folder as this file.", "",
             f"The .NET runtime {pack.split('/')[1]}", "  Licence: dotnet/LICENSE.TXT, dotnet/THIRD-PARTY-NOTICES.TXT"]
    for package in packages:
        name, version = package.split("/")
        folder = store / package.lower()
        manifest = ElementTree.parse(folder / f"{name.lower()}.nuspec")
        licence, holder = UNDECLARED.get(name) or (manifest.findtext(".//{*}license", ""), manifest.findtext(".//{*}copyright"))
        text = ROOT / "scripts" / "licences" / f"{licence}.txt"
        if not text.is_file():
            sys.exit(f"error: the licence of {name} ('{licence}') has no text in scripts/licences, so it cannot be shipped")
        own = {text.name: text} | {f"{name}/{path.name}": path for path in sorted(folder.iterdir())
                                   if re.match(r"licen[cs]e|(third.?party.?)?notice", path.name, re.IGNORECASE)}
        texts |= {key: path.read_bytes() for key, path in own.items()}
        lines += ["", f"{name} {version}", f"  {holder or manifest.findtext('.//{*}authors')}", f"  Licence: {', '.join(own)}"]
    return texts | {"THIRD-PARTY-NOTICES.txt": "\n".join([*lines, ""]).encode()}


def is_signed(program: bytes) -> bool:
    """Whether a 64-bit Mach-O file has a signature with the right SHA-256 hash for each page, as Apple's processors demand."""
    code_signature, code_directory = 0x1D, 0xFADE0C02
    place = 32
    for _ in range(struct.unpack_from("<I", program, 16)[0]):
        command, size, start = struct.unpack_from("<3I", program, place)
        if command == code_signature:
            break
        place += size
    else:
        return False
    for slot in range(struct.unpack_from(">I", program, start + 8)[0]):
        blob = start + struct.unpack_from(">I", program, start + 16 + 8 * slot)[0]
        if struct.unpack_from(">I", program, blob)[0] == code_directory:
            hashes, pages, limit, page_bits = struct.unpack_from(">I8x2I3xB", program, blob + 16)
            found = b"".join(hashlib.sha256(program[at:min(at + 2 ** page_bits, limit)]).digest()
                             for at in range(0, limit, 2 ** page_bits))
            if limit == start and found == program[blob + hashes:blob + hashes + 32 * pages]:
                return True
    return False

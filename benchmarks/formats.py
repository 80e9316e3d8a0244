"""`block` to and from each solver's format, beside the peers that can do the same."""
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from bench import Bench, Failure, Timing, print_header, print_row

SPEEDUP = 3  # the least that is wanted over the fastest peer
ALONE = 1.0  # the most seconds that are wanted where no peer can do the job

MESHIO = """import meshio, sys
mesh = meshio.read(sys.argv[1], sys.argv[2])
mesh.cell_sets, mesh.point_sets = {}, {}
meshio.write(sys.argv[3], mesh, sys.argv[4], **({"compression": None} if sys.argv[4] == "vtu" else {}))
"""

CONTROLS = """FoamFile { version 2.0; format ascii; class dictionary; object controlDict; }
deltaT 1; writeControl timeStep; writeInterval 1;
"""


@dataclass
class Format:
    extension: str
    options: tuple[str, ...] = ()
    meshio: str = ""  # meshio's name for the format
    gmsh_reads: bool = False
    gmsh_writes: bool = False
    part: str = "block"


ROWS = {
    "exodus": Format("exo", meshio="exodus"),
    "med": Format("med", meshio="med", gmsh_reads=True, gmsh_writes=True),
    "cgns": Format("cgns", meshio="cgns", gmsh_reads=True, gmsh_writes=True),
    "openfoam": Format("foam"),
    "fluent": Format("msh", ("--to", "fluent"), meshio="ansys"),
    "unv": Format("unv", gmsh_reads=True, gmsh_writes=True),
    "cdb": Format("cdb"),
    "dyna": Format("key", gmsh_writes=True),
    "vtkhdf": Format("vtkhdf"),
    "pvd": Format("pvd"),
    "mfem": Format("mesh", ("--to", "mfem")),
    "netgen": Format("vol", meshio="netgen"),
    "tetgen": Format("node", meshio="tetgen"),
    "off": Format("off", meshio="off", part="plate"),
}


def able(bench: Bench, commands: dict[str, list[object]]) -> dict[str, Timing]:
    """Times each peer. One that fails cannot do the job, and is left out."""
    timings = {}
    for name, command in commands.items():
        try:
            timings[name] = bench.time(command)
        except Failure as failure:
            print(f"{name} cannot: {failure}", file=sys.stderr)
    return timings


def gmsh_to_foam(bench: Bench) -> list[object]:
    """The command for OpenFOAM's converter, which needs a case and version 2.2 of MSH."""
    case = fresh_folder(bench)
    (case / "system").mkdir()
    (case / "system/controlDict").write_text(CONTROLS)
    bench.once(["gmsh", bench.input("block-bin.msh"), "-save", "-format", "msh22", "-o", case / "block.msh", "-v", "0"])
    return ["env", "WM_PROJECT_DIR=/usr/share/openfoam", "gmshToFoam", "-case", case, case / "block.msh"]


def fresh_folder(bench: Bench) -> Path:
    """A folder for a row's input, which lasts while the folder of outputs is emptied."""
    folder: Path = bench.work / "formats"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    return folder


def write(bench: Bench, form: Format) -> tuple[Timing, dict[str, Timing]]:
    source, target = bench.input(f"{form.part}-bin.msh"), f"out.{form.extension}"
    peers: dict[str, list[object]] = {}
    if form.meshio:
        peers["meshio"] = [sys.executable, "-c", MESHIO, source, "gmsh", target, form.meshio]
    if form.gmsh_writes:
        peers["Gmsh"] = ["gmsh", source, "-save", "-o", target, "-v", "0"]
    if form.extension == "foam":
        peers["gmshToFoam"] = gmsh_to_foam(bench)
    return bench.meshhub("convert", source, target, *form.options), able(bench, peers)


def read(bench: Bench, form: Format) -> tuple[Timing, dict[str, Timing]]:
    source = fresh_folder(bench) / f"in.{form.extension}"
    bench.once([bench.executable, "convert", bench.input(f"{form.part}-bin.msh"), source, *form.options])
    peers: dict[str, list[object]] = {}
    if form.meshio:
        peers["meshio"] = [sys.executable, "-c", MESHIO, source, form.meshio, "out.vtu", "vtu"]
    if form.gmsh_reads:
        peers["Gmsh"] = ["gmsh", source, "-save", "-bin", "-o", "out.vtk", "-v", "0"]
    return bench.meshhub("convert", source, "out.vtu"), able(bench, peers)


def run(bench: Bench, names: list[str]) -> bool:
    print_header("Job", "MeshHub", "Peers", "Times faster", "Result")
    all_met = True
    for name in names:
        for job in (write, read):
            title = f"{job.__name__} `{name}`"
            try:
                ours, peers = job(bench, ROWS[name])
            except Failure as failure:
                all_met = False
                print_row(title, "", "", "", f"failed: {failure}")
                continue
            ratio = min((peer.seconds for peer in peers.values()), default=0) / ours.seconds
            met = ratio >= SPEEDUP if peers else ours.seconds <= ALONE
            all_met &= met
            others = "; ".join(f"{peer}: {timing}" for peer, timing in peers.items())
            print_row(title, ours, others, f"{ratio:.2f}" if peers else "", "met" if met else "missed")
    bench.clean()
    return all_met

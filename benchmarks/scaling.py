"""Time and memory for each cell, on a mesh and on one of ten times the cells, for every reader, writer and stage.

The time is that of the step, from MeshHub's summary. The memory is the process's peak, less that of converting a tiny file.
"""
import sys
from functools import partial
from pathlib import Path

from bench import Bench, Failure, Timing, print_header, print_row

MOST_GROWTH = 1.3
DRAWING = Path(__file__).resolve().parent.parent / "examples/first-steps/bracket.dxf"

# Name: the part, the extension and the options.
FORMATS = {
    "msh": ("block", "msh"), "msh-binary": ("block", "msh", "--binary"),
    "msh22": ("block", "msh", "--to", "msh22"), "msh22-binary": ("block", "msh", "--to", "msh22", "--binary"),
    "vtu": ("block", "vtu"), "vtu-text": ("block", "vtu", "--ascii"), "vtu-compressed": ("block", "vtu", "--compress"),
    "vtk": ("block", "vtk"), "vtp": ("plate", "vtp"), "xdmf": ("block", "xdmf"),
    "fenics": ("block", "xdmf", "--to", "fenics"), "dxf12": ("plate", "dxf", "--to", "dxf12"),
    "medit": ("block", "mesh"), "medit-binary": ("block", "meshb"), "su2": ("block", "su2"),
    "inp": ("block", "inp"), "nastran": ("block", "bdf"),
    "obj": ("plate", "obj"), "ply": ("plate", "ply"), "dxf": ("plate", "dxf"),
    "stl": ("plate", "stl"), "stl-binary": ("plate", "stl", "--binary"),
    **{extension: ("block", extension) for extension in ("exo", "med", "cgns", "foam", "unv", "cdb", "key", "vtkhdf", "vol", "node")},
    "fluent": ("block", "msh", "--to", "fluent"), "mfem": ("block", "mesh", "--to", "mfem"), "off": ("plate", "off"),
}

# Name: the part, and the words after the input. A number among them is a length, which shrinks with the mesh's edges.
LOCAL = ["--where", "x < 0.1", "--strategy"]
STAGES = {
    "refine-uniform": ("million", "refine"),
    **{f"refine-{name}": ("million", "refine", *LOCAL, name)
        for name in ("red-green", "longest-edge", "four-triangle", "edge-template")},
    "refine-delaunay": ("plate", "refine", *LOCAL, "delaunay"),
    "derefine-undo": ("million", "refine", *LOCAL, "red-green", "then", "derefine"),
    "derefine-collapse": ("million", "derefine", "--strategy", "collapse", "--size", 0.03),
    **{f"smooth-{name}": ("million", "smooth", "--method", name) for name in ("laplace", "optimize")},
    "smooth-taubin": ("plate", "smooth", "--method", "taubin"),
    "flip": ("million", "flip"),
    "adapt": ("million", "adapt", "--size", 0.023),
    "order": ("million", "order"),
    "snap": ("million", "snap", "--geometry", "block.step"),
    "transform": ("million", "transform", "--scale", "2"),
    "extract": ("million", "extract", "--where", "x < 0.5"),
    "extract-boundary": ("million", "extract", "--boundary"),
    **{name: ("million", name) for name in ("weld", "orient", "triangulate")},
    "group": ("million", "group", "--name", "near", "--where", "x < 0.5"),
    "field": ("million", "field", "--name", "height", "--value", "z"),
    "cut": ("million", "cut", "--at", "(x-0.5)^2 + (y-0.5)^2 + (z-0.5)^2 - 0.16"),
    "estimate": ("million", "field", "--name", "T", "--on", "points", "--value", "exp(x)", "then", "estimate", "--field", "T"),
    "extrude": ("plate", "extrude", "--along", "0,0,0.001"),
    "layers": ("million", "layers", "--walls", "wall", "--layers", "3"),
    "merge": ("million", "transform", "--mirror", "x", "then", "merge", "--with", "million-bin.msh"),
    "periodic": ("plate", "extrude", "--along", "0,0,0.001", "then", "periodic", "--group", "back", "--group", "front"),
    "refine-directions": ("plate", "extrude", "--along", "0,0,0.001", "then", "refine", "--directions", "z"),
    "renumber": ("million", "renumber"),
    "separate": ("million", "group", "--name", "near", "--where", "x < 0.5", "then", "separate", "--group", "near"),
}


def write(part, extension, options, bench, scale):
    return bench.meshhub("convert", bench.input(f"{part}-bin.msh", scale), f"out.{extension}", *options, "--json"), -1


def read(part, extension, options, bench, scale):
    bench.clean()
    bench.once([bench.executable, "convert", bench.input(f"{part}-bin.msh", scale), f"in.{extension}", *options])
    return bench.meshhub("convert", f"in.{extension}", "out.msh", "--binary", "--json", clean=False), 0


def stage(part, name, words, bench, scale):
    words = [word / scale ** (1 / 3) if isinstance(word, float) else word for word in words]
    words = [bench.input(word, scale) if word in ("block.step", "million-bin.msh") else word for word in words]
    return bench.meshhub(name, bench.input(f"{part}-bin.msh", scale), "out.msh", "--binary", "--json", *words), -2


def attach(bench: Bench, scale: float) -> tuple[Timing, int]:
    """The result is on a mesh that is shifted a little, so that every value has to be interpolated."""
    bench.clean()
    source = bench.input("million-bin.msh", scale)
    bench.once([bench.executable, "field", source, "in.vtu", "--name", "T", "--on", "points", "--value", "exp(x)",
                "then", "transform", "--move", "0,0,0.0001"])
    return bench.meshhub("attach", source, "out.msh", "--binary", "--json", "--file", "in.vtu", clean=False), -2


def grid(words: list[str], bench: Bench, scale: float) -> tuple[Timing, int]:
    side = round(100 * scale ** (1 / 3))
    return bench.meshhub("grid", "out.msh", "--binary", "--json", "--cells", f"{side},{side},{side}", *words), -2


def generate(bench: Bench, scale: float) -> tuple[Timing, int]:
    """Solids are left out, since Gmsh meshes those."""
    return bench.meshhub("generate", DRAWING, "out.msh", "--binary", "--json", "--size", 0.14 / scale ** 0.5), -2


ROWS = {
    **{f"{job.__name__}-{name}": partial(job, part, extension, options)
       for job in (read, write) for name, (part, extension, *options) in FORMATS.items()},
    **{name: partial(stage, part, command, words) for name, (part, command, *words) in STAGES.items()},
    "attach": attach,
    "grid": partial(grid, []),
    "refine-rectangular": partial(grid, ["then", "refine", *LOCAL, "rectangular", "--hanging"]),
    "generate": generate,
}


def per_cell(bench, measure, scale, idle):
    timing, step = measure(bench, scale)
    steps = timing.json["steps"]
    cells = steps[0]["cells"]
    return cells, 1e9 * steps[step]["seconds"] / cells, 1e6 * max(timing.megabytes - idle, 1) / cells


def wake_memory(bench: Bench, megabytes: float) -> None:
    """A virtual machine gives idle memory back to its host, and the first touch of it then costs many times more.

    The runs on the small mesh follow each other closely enough to be spared that, so the run on the large one must be too.
    """
    available = next(int(line.split()[1]) for line in Path("/proc/meminfo").read_text().splitlines() if "MemAvailable" in line)
    bench.once([sys.executable, "-c", f"b'x' * {int(min(1e6 * megabytes, 700 * available))}"])


def run(bench, names):
    idle = bench.meshhub("convert", bench.input("small.msh"), "out.msh").megabytes
    print_header("Step", "Input cells", "ns a cell", "Growth", "Bytes a cell", "Growth", "Result")
    all_met = True
    for name in names:
        try:
            small = per_cell(bench, ROWS[name], bench.scale, idle)
            wake_memory(bench, 15 * small[0] * small[2] / 1e6)
            large = per_cell(bench, ROWS[name], 10 * bench.scale, idle)
        except Failure as failure:
            all_met = False
            print_row(name, "", "", "", "", "", f"failed: {failure}")
            continue
        cells, time, memory = (f"{a:,.0f} to {b:,.0f}" for a, b in zip(small, large))
        slower, larger = large[1] / small[1], large[2] / small[2]
        met = max(slower, larger) <= MOST_GROWTH
        all_met &= met
        print_row(name, cells, time, f"{slower:.2f}", memory, f"{larger:.2f}", "met" if met else "missed")
    bench.clean()
    return all_met

"""The links of a whole chain against the time that Gmsh takes to refine `block`, and how much of each is serial."""
import os
from dataclasses import dataclass

from bench import Bench, Failure, Timing, print_header, print_row
from comparison import gmsh, gmsh_refine

INPUTS = (".msh", ".step")
LOCAL = ("refine", "block-bin.msh", "out.vtu", "--where", "x < 0.1", "--strategy")
ON_CAD = ("--geometry", "block.step")


@dataclass
class Job:
    words: tuple[str | float, ...]  # a number is a length, which shrinks with the mesh's edges
    divisor: float  # the target is G over this


ROWS = {
    "smooth": Job(("refine", "block-bin.msh", "out.vtu", *ON_CAD, "then", "smooth"), 6),
    "undo": Job(("refine", "block-bin.msh", "out.vtu", "then", "derefine"), 12),
    "uniform": Job(("refine", "block-bin.msh", "out.msh", "--binary"), 38),
    **{f"local-{name}": Job((*LOCAL, name), 32) for name in ("red-green", "longest-edge", "four-triangle", "edge-template")},
    "order": Job(("order", "block-bin.msh", "out.vtu", *ON_CAD), 12),
    "adapt-finer": Job(("adapt", "coarse.msh", "out.vtu", "--size", 0.025, *ON_CAD), 9),
    "adapt-coarser": Job(("adapt", "block.msh", "out.vtu", "--size", 0.06, *ON_CAD), 9),
    "small": Job(("convert", "small.msh", "out.vtu"), 1),
}


def argument(bench: Bench, word: str | float) -> object:
    if isinstance(word, float):
        return word / bench.scale ** (1 / 3)
    return bench.input(word) if word.endswith(INPUTS) and not word.startswith("out.") else word


def serial_share(bench: Bench, words: list[object], on_all: Timing) -> str:
    """By Amdahl's law, from the time on one core. The runtime's own threads are held to that core too."""
    cores = os.sched_getaffinity(0)
    if len(cores) == 1:
        return ""
    os.sched_setaffinity(0, {min(cores)})
    try:
        on_one = bench.meshhub(*words)
    finally:
        os.sched_setaffinity(0, cores)
    share = (len(cores) * on_all.seconds / on_one.seconds - 1) / (len(cores) - 1)
    return f"{min(max(share, 0), 1):.0%}"


def measure(bench: Bench, name: str) -> bool:
    job = ROWS[name]
    words = [argument(bench, word) for word in job.words]

    # A small file is compared with Gmsh converting the same file.
    peer = gmsh(bench, words[1], "-save", "-bin", "-o", "out.vtk") if name == "small" else gmsh_refine(bench)
    ours = bench.meshhub(*words)
    ratio = peer.seconds / ours.seconds
    met = bool(ratio >= job.divisor)
    print_row(name, ours, f"{peer.seconds:.3f} s", f"{ratio:.1f}", job.divisor, serial_share(bench, words, ours),
              "met" if met else "missed")
    return met


def run(bench: Bench, names: list[str]) -> bool:
    print_header("Job", "MeshHub", "Gmsh", "Times faster", "Target", "Serial share", "Result")
    all_met = True
    for name in names:
        try:
            all_met &= measure(bench, name)
        except Failure as failure:
            all_met = False
            print_row(name, "", "", "", "", "", f"failed: {failure}")
    bench.clean()
    return all_met

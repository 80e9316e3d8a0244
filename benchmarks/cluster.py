"""Adapts the block to about ten million cells in one process and on MPI ranks, and compares the meshes and the memory.

The exit status is 1 if a result is invalid or misses a target. One process needs about 4 GB.
"""
import argparse
import json
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from bench import Bench, print_header, print_row

ROOT = Path(__file__).resolve().parent.parent
MOST_DIFFERENCE = 0.05
MOST_MEMORY_OF_FOUR = 0.4

# The cells that adapt makes of the block at size 1, were that possible.
CELLS_AT_UNIT_SIZE = 8.0


@dataclass
class Result:
    cells: int
    least: float
    mean: float
    is_valid: bool
    seconds: float
    megabytes: float


def adapt(bench: Bench, launcher: list[str], source: Path, geometry: Path, size: float) -> Result:
    """The peak memory of a launcher's children is that of the largest."""
    bench.clean()
    output = bench.out / ("fine.pvtu" if launcher else "fine.vtu")
    timing = bench.once([*launcher, bench.executable, "adapt", source, output, "--geometry", geometry, "--size", f"{size:.4g}",
                         "--json", *(["--distributed", "--threads", "1"] if launcher else [])])
    check = json.loads(subprocess.run([bench.executable, "check", output, "--json"], stdout=subprocess.PIPE).stdout)
    bench.clean()
    quality = check["quality"]["mean_ratio"]
    cells = sum(bar["count"] for bar in quality["histogram"])
    return Result(cells, quality["min"], quality["mean"], check["valid"], timing.seconds, timing.megabytes)


def report(ranks: int, result: Result, alone: Result) -> bool:
    share = result.megabytes / alone.megabytes
    met = (result.is_valid and abs(result.cells / alone.cells - 1) <= MOST_DIFFERENCE
           and min(result.least / alone.least, result.mean / alone.mean) >= 1 - MOST_DIFFERENCE
           and (ranks < 4 or share < MOST_MEMORY_OF_FOUR))
    print_row(ranks or "One process", f"{result.cells:,}", f"{result.least:.3f}", f"{result.mean:.3f}", f"{result.seconds:.0f} s",
              f"{result.megabytes:,.0f} MB, {share:.0%}", "met" if met else "missed")
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("meshhub", type=Path, help="the executable")
    parser.add_argument("--ranks", type=int, nargs="+", default=[4], help="the numbers of ranks to run on (default: 4)")
    parser.add_argument("--cells", type=float, default=1e7, help="about how many cells to make; the memory target is for 1e7")
    parser.add_argument("--launcher", default="mpiexec.mpich", help="the launcher, with its options")
    parser.add_argument("--input", type=Path, nargs=2, metavar=("MESH", "STEP"), help="the block, if it is at hand")
    parser.add_argument("--work", type=Path, default=ROOT / "artifacts/benchmarks", help="where meshes and outputs are kept")
    options = parser.parse_args()

    bench = Bench(options.meshhub.resolve(), options.work.resolve(), 1, 1)
    source, geometry = (path.resolve() for path in options.input or (bench.input("block-bin.msh"), bench.input("block.step")))
    size = (CELLS_AT_UNIT_SIZE / options.cells) ** (1 / 3)
    print_header("Ranks", "Cells", "Least quality", "Mean quality", "Time", "Largest peak memory", "Targets")
    alone = adapt(bench, [], source, geometry, size)
    met = [report(0, alone, alone)]
    for ranks in options.ranks:
        met.append(report(ranks, adapt(bench, [*shlex.split(options.launcher), "-n", str(ranks)], source, geometry, size), alone))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())

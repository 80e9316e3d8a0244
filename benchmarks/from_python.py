"""Times calls from Python, with the meshhub package that is installed or on PYTHONPATH. The status is 1 if a target is missed."""
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import meshhub

RUNS = 9


def seconds(job: Callable[[], Any]) -> float:
    started = time.perf_counter()
    job()
    return time.perf_counter() - started


def to_numpy(mesh: meshhub.Mesh) -> list[Any]:
    return [mesh.points, *mesh.cells.values(), *mesh.groups.values(), *mesh.fields.values()]


def report(job: str, times: list[float], target: float | None = None) -> bool:
    median = statistics.median(times)
    verdict = "" if target is None else f"{target * 1e3:.0f} ms, {'met' if median < target else 'missed'}"
    print(f"| {job} | {median * 1e3:.1f} ms | {max(times) * 1e3:.1f} ms | {verdict} |", flush=True)
    return target is None or median < target


def main() -> int:
    print("| Job | Median | Slowest | Target |\n| --- | --- | --- | --- |")
    report("The first call, which starts MeshHub", [seconds(lambda: meshhub.grid((1, 1)))])

    small = meshhub.grid((4, 4, 4), simplices=True)
    small.refine()
    met = report(f"Refining {len(small.cells['tetrahedron'])} tetrahedra", [seconds(small.refine) for _ in range(RUNS)], 0.01)

    # A mesh keeps the arrays that it has fetched, so each run gets a new one.
    times = []
    for _ in range(RUNS):
        large = meshhub.grid((55, 55, 56), simplices=True)
        times.append(seconds(lambda: to_numpy(large)))
    points, cells = large.points, dict(large.cells)
    met &= report(f"{len(cells['tetrahedron']):,} tetrahedra to NumPy, with points and groups", times, 0.2)
    report("A mesh from those points and cells", [seconds(lambda: meshhub.Mesh(points, cells)) for _ in range(RUNS)])
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())

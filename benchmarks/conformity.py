"""The third experiment of González-Yuste et al., "Local refinement of 3-D triangulations using object-oriented methods".

A terrain mesh of about 55,000 tetrahedra is refined once throughout. Of the result, 10,000, 20,000 and so on up to all are
marked, here those nearest to the summit. Each marked cell adds seven, and whatever else is added is there for conformity.
"""
from bench import Failure, print_header, print_row, script

ROWS = ["red-green", "four-triangle"]  # the first is the paper's kind, and the second its rival
STEP = 10_000


def measure(bench, strategy, ranked):
    step = max(round(STEP * bench.scale), 1)
    for marked in [*range(step, len(ranked), step), len(ranked)]:
        (bench.out / "marked.txt").write_text("\n".join(ranked[:marked]))
        command = ["refine", "start.msh", "out.msh", "--binary", "--strategy", strategy, "--cells", "marked.txt", "--json"]
        refined = bench.meshhub(*command, clean=False).json["steps"][1]
        yield marked, refined["cells"], refined["cells"] - len(ranked) - 7 * marked, refined["seconds"]


def plot(series, path):
    import matplotlib.figure

    figure = matplotlib.figure.Figure(figsize=(11, 3.4), layout="constrained")
    panels = [("Tetrahedra after refining (millions)", 1e6), ("Added for conformity (thousands)", 1e3),
        ("Time of the stage (s)", 1)]
    for column, (axes, (title, unit)) in enumerate(zip(figure.subplots(1, 3), panels), 1):
        for strategy, rows in series.items():
            axes.plot([row[0] / 1e3 for row in rows], [row[column] / unit for row in rows], ".-", label=strategy)
        axes.set(title=title, xlabel="Marked tetrahedra (thousands)", xlim=0, ylim=0)
    figure.axes[0].legend()
    figure.savefig(path, dpi=110)


def run(bench, names):
    bench.clean()
    series = {}
    try:
        bench.once([bench.executable, "refine", bench.input("terrain-bin.msh"), "start.msh", "--binary"])
        bench.once(script("peers.py", "rank_cells", "start.msh", "ranked.txt"))
        ranked = (bench.out / "ranked.txt").read_text().split()
        print_header("Strategy", "Marked", "Tetrahedra", "Added for conformity", "Time of the stage")
        for strategy in names:
            for marked, cells, added, seconds in measure(bench, strategy, ranked):
                series.setdefault(strategy, []).append((marked, cells, added, seconds))
                print_row(strategy, f"{marked:,}", f"{cells:,}", f"{added:,}", f"{seconds:.2f} s")
    except Failure as failure:
        print(f"\nfailed: {failure}")
        return False
    bench.clean()
    plot(series, bench.work / "conformity.png")
    print(f"\nThe plot is {bench.work / 'conformity.png'}.")
    return True

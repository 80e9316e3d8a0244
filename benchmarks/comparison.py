"""Each job beside the peers that can do it. A row's function returns what was measured and whether the target is met."""
from dataclasses import dataclass, replace
from functools import partial

from bench import Failure, Timing, print_header, print_row, script


@dataclass
class Result:
    ours: Timing
    peers: dict
    speedup: float = 0  # the least that is wanted, over the fastest peer
    also: str = ""  # a further target, with what was found
    also_met: bool = True


def gmsh(bench, source, *options):
    return bench.peer("gmsh", source, *options, "-v", "0")


def gmsh_refine(bench):
    return gmsh(bench, bench.input("block-bin.msh"), "-refine", "-bin", "-o", "out.msh")


def meshio(bench, source, target, form):
    return bench.peer(*script("peers.py", "meshio_convert", source, target, form))


def to_vtu(name, speedup, bench):
    source, peers = bench.input(name), {}
    if source.suffix in (".msh", ".stl"):
        peers["Gmsh"] = gmsh(bench, source, "-save", "-bin", "-o", "out.vtk")
    if source.suffix == ".dxf":
        peers["ezdxf, reading only"] = bench.peer(*script("peers.py", "ezdxf_read", source))
    else:
        peers["meshio"] = meshio(bench, source, "out.vtu", "plain")
    return Result(bench.meshhub("convert", source, "out.vtu"), peers, speedup)


def to_text(name, bench):
    source = bench.input(name)
    peers = {"Gmsh": gmsh(bench, source, "-save", "-o", "out.msh"), "meshio": meshio(bench, source, "out.msh", "text")}
    return Result(bench.meshhub("convert", source, "out.msh"), peers, 3)


def to_compressed(name, bench):
    source = bench.input(name)
    peers = {"meshio": meshio(bench, source, "out.vtu", "compressed")}
    return Result(bench.meshhub("convert", source, "out.vtu", "--compress"), peers, 3)


def refine_uniformly(bench):
    ours = bench.meshhub("refine", bench.input("block-bin.msh"), "out.msh", "--binary")
    return Result(ours, {"Gmsh": gmsh_refine(bench)}, 20, "under 300 MB", ours.megabytes < 300)


def refine_locally(strategy, bench):
    source = bench.input("block-bin.msh")
    ours = bench.meshhub("refine", source, "out.vtu", "--where", "x < 0.1", "--strategy", strategy)
    whole = bench.peer(*script("peers.py", "dolfinx_refine", source, 0.1))
    return Result(ours, {"DOLFINx, the call alone": replace(whole, seconds=float(whole.output.split()[-1]))}, 5)


def adapt(name, size, wanted_share, bench):
    size /= bench.scale ** (1 / 3)
    job = ["adapt", bench.input(name), "--size", size, "--geometry", bench.input("block.step")]
    ours = bench.meshhub(*job[:2], "out.vtu", *job[2:])
    bench.once([bench.executable, *job[:2], "judged.msh", *job[2:]])
    least, mean, share = bench.once(script("peers.py", "judge_adapted", "judged.msh", size)).json
    found = f"least quality 0.40 ({least:.3f}), mean 0.86 ({mean:.3f}), {wanted_share:.0%} of edges in range ({share:.1%})"
    return Result(ours, {"Gmsh refining block": gmsh_refine(bench)}, 3, found,
        least >= 0.4 and mean >= 0.86 and share >= wanted_share)


def refine_twice(bench):
    ours = bench.meshhub("refine", bench.input("block-bin.msh"), "out.msh", "--binary", "--levels", "2", "--json")
    return Result(ours, {}, also=f"{ours.json['steps'][-1]['cells']:,} cells in 2,500 MB", also_met=ours.megabytes <= 2500)


def large_file(bench):
    bench.clean()
    written = bench.once(
        [bench.executable, "refine", bench.input("plate-bin.msh"), "out.msh", "--binary", "--levels", "3", "--json"])
    size = (bench.out / "out.msh").stat().st_size
    read = bench.once([bench.executable, "convert", "out.msh", "again.msh", "--binary"])
    bench.once(["cmp", "out.msh", "again.msh"])
    found = f"a file over 2 GB ({size / 1e9:.1f}, made in {written}) is read and written again the same"
    return Result(read, {}, also=found, also_met=size > 2**31)


ROWS = {
    "small": ("Convert a small MSH file to VTU", partial(to_vtu, "small.msh", 1 / 1.5)),
    "vtu-block": ("`block.msh` to VTU", partial(to_vtu, "block.msh", 2.5)),
    "vtu-plate": ("`plate.msh` to VTU", partial(to_vtu, "plate.msh", 4)),
    "text-block": ("`block.msh` to text MSH", partial(to_text, "block.msh")),
    "text-plate": ("`plate.msh` to text MSH", partial(to_text, "plate.msh")),
    "compressed-block": ("`block.msh` to compressed VTU", partial(to_compressed, "block.msh")),
    "compressed-plate": ("`plate.msh` to compressed VTU", partial(to_compressed, "plate.msh")),
    "uniform": ("Refine `block-bin.msh` to binary MSH", refine_uniformly),
    "local-red-green": ("Refine it where x < 0.1, `red-green`", partial(refine_locally, "red-green")),
    "local-four-triangle": ("Refine it where x < 0.1, `four-triangle`", partial(refine_locally, "four-triangle")),
    "adapt-finer": ("Adapt `coarse.msh` to 0.025", partial(adapt, "coarse.msh", 0.025, 0.96)),
    "adapt-coarser": ("Adapt `block.msh` to 0.06", partial(adapt, "block.msh", 0.06, 0.92)),
    "obj": ("`plate.obj` to VTU", partial(to_vtu, "plate.obj", 3)),
    "stl-text": ("`plate.stl`, text, to VTU", partial(to_vtu, "plate.stl", 3)),
    "stl-binary": ("`plate.stl`, binary, to VTU", partial(to_vtu, "plate-bin.stl", 3)),
    "dxf": ("`plate.dxf` to VTU", partial(to_vtu, "plate.dxf", 3)),
    "twice": ("Refine `block-bin.msh` twice", refine_twice),
    "large-file": ("Convert `plate` refined three times, binary MSH", large_file),
}


def run(bench, names):
    print_header("Job", "MeshHub", "Peers", "Times faster", "Target", "Result")
    all_met = True
    for title, measure in map(ROWS.get, names):
        try:
            result = measure(bench)
        except Failure as failure:
            all_met = False
            print_row(title, "", "", "", "", f"failed: {failure}")
            continue
        ratio = min((peer.seconds for peer in result.peers.values()), default=0) / result.ours.seconds
        met = ratio >= result.speedup and result.also_met
        all_met &= met
        targets = [f"{result.speedup:.2g} times"] * bool(result.speedup) + [result.also] * bool(result.also)
        peers = "; ".join(f"{name}: {timing}" for name, timing in result.peers.items())
        print_row(title, result.ours, peers, f"{ratio:.2f}" if ratio else "", ", ".join(targets), "met" if met else "missed")
    bench.clean()
    return all_met

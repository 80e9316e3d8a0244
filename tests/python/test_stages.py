"""Stages as methods: their options, what lasts between calls, and their warnings and errors."""
import inspect
import os
import pydoc
import subprocess
from pathlib import Path

import numpy as np
import pytest

import meshhub


def command(*arguments):
    return subprocess.run([os.environ["MESHHUB"], *arguments], check=True, capture_output=True, text=True).stdout


def bore_radii(mesh):
    radii = np.hypot(*(mesh.points[np.unique(mesh.cells["triangle"]), :2] - 0.5).T)
    inside = (mesh.points[np.unique(mesh.cells["triangle"]), 2] - 0.5) ** 2 < 0.24
    return radii[inside & (radii < 0.3)]


def test_a_chain_of_calls_writes_the_bytes_of_one_command(part):
    mesh = meshhub.read("part.msh")
    mesh.refine(where="x < 0.5", levels=2, geometry="part.step").smooth().write(Path("python.vtu"))
    command("refine", "part.msh", "shell.vtu", "--where", "x < 0.5", "--levels", "2", "--geometry", "part.step",
            "then", "smooth")
    assert Path("python.vtu").read_bytes() == Path("shell.vtu").read_bytes()


def test_the_geometry_lasts_until_it_is_given_up(part):
    mesh = meshhub.read("part.msh", geometry="part.step")
    os.remove("part.step")
    fine = mesh.with_field("u", mesh.points[:, 0]).refine()
    assert bore_radii(fine) == pytest.approx(0.2, abs=1e-9)
    assert fine.check()["geometry"]["off"] == fine.notes["off_geometry"] == 0
    assert bore_radii(mesh.refine(geometry=False)).min() < 0.199


def test_a_generated_mesh_keeps_the_geometry_that_it_was_made_of(part):
    fine = meshhub.generate("part.step", size=0.3).refine()
    assert bore_radii(fine) == pytest.approx(0.2, abs=1e-9)


def test_a_geometry_file_that_has_changed_is_opened_anew():
    cube = meshhub.grid((1, 1, 1), simplices=True)
    meshhub.Mesh(cube.points, {"triangle": cube.cells["triangle"]}).write("skin.ply")
    on_it = cube.refine(geometry="skin.ply")
    meshhub.read("skin.ply").transform(move=(5, 0, 0)).write("skin.ply", ascii=True)
    with pytest.raises(meshhub.MeshHubError, match="does not fit skin.ply"):
        on_it.refine(geometry="skin.ply")
    assert on_it.refine().check()["geometry"]["off"] == 0


def test_a_misfit_is_an_error_as_soon_as_the_mesh_is_read(part):
    with pytest.raises(meshhub.MeshHubError, match="does not fit"):
        meshhub.read("part.msh", geometry="sphere(center=(9,9,9), radius=1)")


def test_refinement_is_undone_in_a_later_call_and_through_a_history_file(square):
    fine = square.refine(where="x < 0.5", levels=2)
    fine.write("fine.vtu", history="fine.history").write("fine.vtu", history="fine.history")
    for mesh in (fine, meshhub.read("fine.vtu", history="fine.history")):
        back = mesh.derefine(strategy="undo", levels=2)
        assert np.array_equal(back.points, square.points)
        assert len(back.cells["triangle"]) == 32


def test_a_model_lasts_through_calls_and_the_loading_of_a_plugin(part, probes):
    job = meshhub.read("job.inp", model=True).refine()
    meshhub.load_plugin(probes)
    job.refine().write("python.inp", format="calculix", strict=True)
    command("refine", "job.inp", "shell.inp", "--model", "--to", "calculix", "then", "refine")
    assert "*DLOAD" in Path("python.inp").read_text()
    assert Path("python.inp").read_bytes() == Path("shell.inp").read_bytes()


def test_values_of_every_kind_reach_their_options(square):
    moved = square.transform(mirror=["x", "y"], scale=np.array([2, 3]), move=np.float32([1, 2, 3]), rotate=None)
    assert moved.info()["bounds"] == [-1, -1, 3, 1, 2, 3]
    assert len(square.refine(levels=np.int64(2), hanging=np.False_).cells["triangle"]) == 512
    assert square.field(name="v", value=[1e-7, "2 * 3"]).fields["v"][0].tolist() == [1e-7, 6]
    assert len(meshhub.grid(np.array([2, 3]), max=(2, 3)).cells["quad"]) == 6


def test_a_mesh_stands_in_for_a_file(square):
    result = square.refine().field(name="u", value="x + y", on="points")
    assert square.attach(result).fields["u"] == pytest.approx(square.points.sum(axis=1))
    cube = meshhub.grid((1, 1, 1), simplices=True)
    assert cube.refine(geometry=cube.extract(boundary=True)).check()["geometry"]["off"] == 0


def test_the_model_of_a_mesh_that_stands_in_for_a_file_is_named_as_lost(part):
    job = meshhub.read("job.inp", model=True).with_field("u", np.ones(8))
    with pytest.warns(meshhub.LossWarning, match="comes without its model"):
        assert job.refine().attach(job).fields["u"] == pytest.approx(1)


def test_signatures_and_help_come_from_the_declarations():
    parameters = inspect.signature(meshhub.Mesh.smooth).parameters
    assert parameters["iterations"].default == 5
    assert "taubin" in parameters["method"].annotation
    assert {"feature_angle", "where", "geometry", "discrete_angle"} <= parameters.keys()
    assert list(inspect.signature(meshhub.generate).parameters)[:2] == ["geometry", "size"]
    assert "as often as 'size' needs" in " ".join(pydoc.render_doc(meshhub.Mesh).replace("|", " ").split())
    assert {"grid", "generate", "read"} <= set(dir(meshhub))


def test_every_stage_of_the_command_line_is_there():
    listed = command("--help").split("Stages:\n")[1].split("\n\n")[0]
    for name in (line.split()[0].replace("-", "_") for line in listed.splitlines()):
        assert hasattr(meshhub.Mesh, name) != hasattr(meshhub, name)


def test_the_default_in_a_signature_does_the_same_as_none(square):
    for stage in (square.refine, square.smooth, square.order):
        defaults = {name: parameter.default for name, parameter in inspect.signature(stage).parameters.items()}
        assert np.array_equal(stage(**defaults).points, stage().points)


def test_the_stages_of_a_plugin_are_methods_like_any(square, probes):
    stamped = square.stamp_cells(1.5, lambda_=2, where=[3])
    assert stamped.fields["stamp"].nonzero()[0].tolist() == [3] and stamped.fields["stamp"][3] == 3
    assert stamped.notes == {"read_from_input": -1}
    assert "lambda_: A factor for 'value'. Default: 1." in square.stamp_cells.__doc__
    assert meshhub.dot().points.tolist() == [[1, 2, 3]]
    with pytest.raises(meshhub.MeshHubError, match="plugin 'probes' failed: it always fails"):
        square.points_()


def test_a_plugin_that_does_not_compile_names_its_line_and_changes_nothing(square, probes):
    Path("bad.cs").write_text("\nclass {")
    with pytest.raises(meshhub.MeshHubError, match=r"bad\.cs:2:"):
        meshhub.load_plugin("bad.cs")
    assert "stamp" in square.stamp_cells(1).fields


def test_a_loss_warns_at_the_line_of_the_caller_and_strict_refuses_it(square):
    with pytest.warns(meshhub.LossWarning) as caught:
        square.write("square.stl")
    assert {warning.filename for warning in caught} == {__file__}
    with pytest.raises(meshhub.MeshHubError, match=r"refused because of 'strict'"):
        square.write("strict.stl", strict=True)
    assert os.listdir() == ["square.stl"]
    with pytest.warns(meshhub.MeshHubWarning, match="no cell is selected") as caught:
        square.refine(where="x > 9", strict=True)
    assert [warning.category for warning in caught] == [meshhub.MeshHubWarning]


@pytest.mark.parametrize("call, message", [
    (lambda mesh: mesh.refine(level_feld=True), "no option 'level_feld'; did you mean 'level_field'"),
    (lambda mesh: mesh.refine(levels=1.5), "'levels': expected a whole number"),
    (lambda mesh: mesh.refine(levels=[1, 2]), "'levels' takes one value"),
    (lambda mesh: mesh.refine(levels={}), "does not take a value of type dict"),
    (lambda mesh: mesh.refine(levels=mesh), "does not take a mesh"),
    (lambda mesh: mesh.refine(2), "takes nothing by position"),
    (lambda mesh: mesh.refine(model=True), "no option 'model'"),
    (lambda mesh: mesh.refine(off_group="off"), "need a 'geometry'"),
    (lambda mesh: mesh.attach(), "needs 'file'"),
    (lambda mesh: mesh.write("a.vtu", colour=1), "no option 'colour'"),
    (lambda mesh: mesh.write("a"), "name one with 'format'"),
    (lambda mesh: mesh.write(None), "given by its path"),
    (lambda mesh: meshhub.read("\udcff.vtu"), "no character"),
    (lambda mesh: meshhub.generate(), "needs the geometry"),
    (lambda mesh: meshhub.generate("a.step", size=np.ones(3)), "before there is a mesh"),
])
def test_wrong_usage_is_named_in_the_words_of_python(square, call, message):
    with pytest.raises(meshhub.UsageError, match=message):
        call(square)


def test_paths_are_taken_as_they_stand_in_the_present_folder(square):
    for name in ("a --to é.vtu", "*.vtu", "${name}.vtu", "-"):
        square.write(name, format="vtu")
        assert Path(name).exists() and len(meshhub.read(name).points) == 25
    os.mkdir("below")
    os.chdir("below")
    with pytest.raises(meshhub.MeshHubError, match="^a --to é.vtu: "):
        meshhub.read("a --to é.vtu")
    os.rmdir("../below")
    assert len(square.refine(cells=[0]).points) > 25
    with pytest.raises(meshhub.MeshHubError, match="working directory no longer exists"):
        square.write("lost.vtu")

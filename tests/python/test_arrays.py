"""Arrays out of a mesh, into one, and as the options of stages."""
import numpy as np
import pytest

import meshhub

CUBE = [[x, y, z] for z in (0, 1) for y in (0, 1) for x in (0, 1)]
CUBE_FACES = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]


def same_cells(one, other):
    return np.array_equal(one.points, other.points) and all(np.array_equal(one.cells[t], other.cells[t]) for t in one.cells)


def test_arrays_are_typed_and_cannot_be_changed(square):
    assert (square.points.shape, square.points.dtype, square.dimension) == ((25, 3), np.float64, 2)
    assert {type: nodes.shape for type, nodes in square.cells.items()} == {"triangle": (32, 3), "line": (16, 2)}
    assert square.centers[square.cells.rows("line")] == pytest.approx(square.points[square.cells["line"]].mean(axis=1))
    assert square.point_numbers.tolist() == list(range(1, 26)) and len(square.cell_numbers) == 48
    with pytest.raises(ValueError, match="read-only"):
        square.points[0] = 1
    with pytest.raises(KeyError, match="'triangle', 'line'"):
        square.cells["tetra"]


@pytest.mark.parametrize("dtype", ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", ">f8", ">i4"])
def test_a_field_comes_back_with_its_type_and_values(square, dtype):
    limits = np.finfo(dtype) if "f" in dtype else np.iinfo(dtype)
    values = np.array([[limits.min, limits.max, index] for index in range(25)], dtype).T.copy().T
    back = square.with_field("u", values).fields["u"]
    assert back.dtype == np.dtype(dtype).newbyteorder("=") and np.array_equal(back, values)


def test_arrays_larger_than_a_pipe_pass_both_ways():
    random = np.random.default_rng(1)
    points, lines = random.random((100_003, 3)), random.integers(0, 100_003, (300_001, 2))
    mesh = meshhub.Mesh(points, {"line": lines})
    assert np.array_equal(mesh.points, points) and np.array_equal(mesh.cells["line"], lines)


def test_fields_follow_their_rules_and_lower_cells_may_be_left_out(square):
    mesh = square.with_field("u", square.points[:, 0]).with_field("mass", np.ones(32), rule="extensive").refine()
    assert mesh.fields["u"] == pytest.approx(mesh.points[:, 0])
    assert mesh.fields["mass"][mesh.cells.rows("triangle")].sum() == pytest.approx(32)
    assert np.isnan(mesh.fields["mass"][mesh.cells.rows("line")]).all()


def test_names_that_are_used_in_two_places_are_told_apart(square):
    mesh = square.with_group("a", [2, 1, 2], tag=7).with_group("a", square.points[:, 0] == 0, on="points")
    mesh = mesh.with_group("s", [[1, 2], [0, 1]], on="sides").with_field("u", np.ones(25)).with_field("u", np.zeros(48))
    assert "a" not in mesh.groups and mesh.groups["a:cells"].tolist() == [1, 2] and mesh.groups.on("cells").tags["a"] == 7
    assert mesh.groups.on("points")["a"].tolist() == [0, 5, 10, 15, 20]
    assert mesh.groups["s"].tolist() == [[0, 1], [1, 2]]
    assert list(mesh.fields) == ["u:points", "u:cells"] and mesh.fields.on("points")["u"].all()


def test_a_field_has_its_time_steps():
    steps = "".join(f'$NodeData\n1\n"T"\n1\n{time}\n3\n{index}\n1\n2\n1 {time}\n2 0\n$EndNodeData\n'
                    for index, time in enumerate((0.5, 2)))
    with open("series.msh", "w") as file:
        file.write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 1 0 0\n$EndNodes\n"
                   "$Elements\n1\n9 1 0 1 2\n$EndElements\n" + steps)
    mesh = meshhub.read("series.msh")
    assert [(time, values.tolist()) for time, values in mesh.fields.steps("T")] == [(0.5, [0.5, 0]), (2, [2, 0])]
    assert mesh.fields["T"].tolist() == [2, 0] and mesh.cell_numbers.tolist() == [9]


def test_polygons_and_polyhedra_are_filled_up():
    roof = [[4, 6, 7, 5], [4, 5, 8], [5, 7, 8], [7, 6, 8], [6, 4, 8]]
    mesh = meshhub.Mesh([*CUBE, [0.5, 0.5, 4]], {"polyhedron": [CUBE_FACES, roof], "polygon": roof[:2]})
    assert mesh.cells["polygon"].tolist() == [[4, 6, 7, 5], [4, 5, 8, -1]]
    assert mesh.cells["polyhedron"].shape == (2, 6, 4) and mesh.cells["polyhedron"][1, 4:].tolist() == [[6, 4, 8, -1], [-1] * 4]
    assert mesh.info()["measure"] == pytest.approx(2)
    assert same_cells(mesh, meshhub.Mesh(mesh.points, mesh.cells))


def test_second_order_and_empty_meshes_are_made_of_their_own_arrays():
    for mesh in (meshhub.grid((1, 2, 1)).order(), meshhub.grid((1, 2, 1)).order(serendipity=True), meshhub.Mesh([], {})):
        copy = meshhub.Mesh(mesh.points, mesh.cells)
        assert list(copy.cells) == list(mesh.cells) and same_cells(mesh, copy)


def test_moved_points_keep_the_groups_and_say_what_they_break(square):
    moved = square.with_points(square.points[:, :2] * 2)
    assert moved.info()["measure"] == pytest.approx(4) and list(moved.groups) == list(square.groups)
    hanging = meshhub.grid((2, 1)).refine(where=[0], hanging=True)
    hanging.with_points(hanging.points * 3)
    with pytest.warns(meshhub.LossWarning, match="1 periodic or hanging nodes"):
        hanging.with_points(hanging.points ** 2)


@pytest.mark.parametrize("form", [
    lambda flags: flags, lambda flags: flags[:32], lambda flags: flags.astype(int), lambda flags: flags.astype(float),
    lambda flags: np.flatnonzero(flags[:32]), lambda flags: flags.tolist(), lambda flags: np.ma.array(flags | True, mask=~flags),
])
def test_a_selection_as_an_array_is_the_same_as_its_formula(square, form):
    expected = square.refine(where="x < 0.5", levels=2, strategy="red-green")
    for option in ("where", "cells"):
        selection = form((square.centers[:, 0] < 0.5) & (np.arange(48) < 32))
        refined = square.refine(**{option: selection}, levels=2, strategy="red-green")
        assert same_cells(refined, expected) and not refined.fields


def test_flags_on_points_select_the_cells_around_them(square):
    middle = (square.points[:, :2] == 0.5).all(axis=1)
    around = middle[square.cells["triangle"]].any(axis=1)
    assert len(square.extract(where=middle).cells["triangle"]) == around.sum() > 0
    assert square.group(name="g", of="points", where=middle).groups["g"].tolist() == [12]
    once, thrice = (square.refine(where=middle, levels=levels, strategy="red-green") for levels in (1, 3))
    assert len(once.points) < len(thrice.points) < len(square.refine(where=around, levels=3, strategy="red-green").points)


def test_only_the_list_of_cells_selects_those_of_lower_dimension(square):
    assert {type: len(nodes) for type, nodes in square.extract(cells=[33, 34]).cells.items()} == {"line": 2}
    with pytest.warns(meshhub.MeshHubWarning, match="1 of the indices are of cells below"):
        square.refine(where=[0, 33])


def test_sizes_indicators_and_components_are_arrays(square):
    x = square.points[:, 0]
    assert same_cells(square.refine(size=0.11 + x), square.refine(size="0.11 + x"))
    assert same_cells(square.refine(size=np.full(32, 0.2)), square.refine(size=0.2))
    adapted = square.adapt(size=0.04 + 0.2 * x)
    assert (adapted.points[:, 0] < 0.5).sum() > 2 * (adapted.points[:, 0] > 0.5).sum() and not adapted.fields
    assert same_cells(square.refine(indicator=np.arange(32.0), threshold=1), square.refine(where=[31]))
    assert np.array_equal(square.field(name="v", value=square.points, on="points").fields["v"], square.points)


def test_an_array_that_fits_points_and_cells_alike_is_not_placed_in_silence():
    mesh = meshhub.grid((2, 3), simplices=True)
    with pytest.warns(meshhub.MeshHubWarning, match="12 points and as many cells"):
        mesh.refine(size=np.full(12, 0.3))
    with pytest.raises(meshhub.UsageError, match="say which"):
        mesh.with_field("u", np.ones(12))
    assert list(mesh.with_field("u", np.ones(12), on="points").fields.on("points")) == ["u"]


@pytest.mark.parametrize("call, message", [
    (lambda mesh: mesh.refine(size=np.ones(7)), "7 rows, but the mesh has 25 points, and 48 cells, 32 of them of dimension 2"),
    (lambda mesh: mesh.refine(where=[48]), "no cell 48 among 48"),
    (lambda mesh: mesh.refine(where=[-1]), "no cell -1"),
    (lambda mesh: mesh.refine(where=mesh.centers[:, 0]), "must be whole numbers"),
    (lambda mesh: mesh.refine(where=mesh.centers > 0), "needs one axis"),
    (lambda mesh: mesh.with_field("u", np.ones(25, complex)), "not of complex128"),
    (lambda mesh: mesh.with_field("u", np.ones((25, 0))), "no components"),
    (lambda mesh: mesh.with_field("u", np.ones(25), on="cells"), "25 rows"),
    (lambda mesh: mesh.with_field("u", np.ones(25), on="point"), "did you mean 'points'"),
    (lambda mesh: mesh.with_group("", [1]), "expected a name"),
    (lambda mesh: mesh.with_group("g", [[0, 3]], on="sides"), "no side 3 of cell 0"),
    (lambda mesh: mesh.with_group("g", [1], tag=2**40), "does not fit"),
    (lambda mesh: mesh.with_points(np.ones((3, 3))), "3 rows, not 25"),
    (lambda mesh: meshhub.Mesh([[0, np.nan]], {}), "row 0 .* not a finite position"),
    (lambda mesh: meshhub.Mesh(np.ones((2, 4)), {}), "one to three columns"),
    (lambda mesh: meshhub.Mesh(CUBE, {"tetra": [[0, 1, 2, 4]]}), "no cell type 'tetra'.*tetrahedron"),
    (lambda mesh: meshhub.Mesh(CUBE, {"triangle": [[0, 1, 2, 4]]}), r"\(1, 4\), not \(cells, 3\)"),
    (lambda mesh: meshhub.Mesh(CUBE, {"triangle": [[0, 1, 2**32]]}), "no point 4294967296"),
    (lambda mesh: meshhub.Mesh(CUBE, {"triangle": [[0, 1, 2], [1]]}), "different lengths"),
    (lambda mesh: meshhub.Mesh(CUBE, {"polygon": [[0, 1]]}), "fewer than three corners"),
    (lambda mesh: meshhub.Mesh(CUBE, {"polygon": [[0, -1, 1, 2]]}), "before its last corner"),
    (lambda mesh: meshhub.Mesh(CUBE, {"polyhedron": [[0, 1, 2]]}), "a list of faces"),
    (lambda mesh: meshhub.Mesh(CUBE, [[0, 1, 2]]), "a mapping"),
])
def test_a_wrong_array_is_refused_with_its_cause(square, call, message):
    with pytest.raises(meshhub.UsageError, match=message):
        call(square)

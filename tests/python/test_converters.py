"""meshio, VTK, DOLFINx, pickles and notebooks."""
import copy
import html.parser
import pickle
import warnings

import meshio
import numpy as np
import pytest
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkMultiBlockDataSet, vtkTable
from vtkmodules.vtkFiltersSources import vtkSphereSource
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

import meshhub


def arrays(mesh):
    parts = {"cells": mesh.cells, "groups": mesh.groups, "fields": mesh.fields}
    named = {(part, name): values.tolist() for part, mapping in parts.items() for name, values in mapping.items()}
    return {**named, "points": mesh.points.tolist(), "tags": mesh.groups.tags}


@pytest.fixture
def rich(part):
    mesh = meshhub.read("part.msh").order()
    return (mesh.with_field("u", mesh.points).with_field("mass", np.ones(len(mesh.centers)), rule="extensive")
            .with_field("t", [1.5, 2.5], on="mesh").with_group("corner", [0], on="points", tag=4)
            .with_group("some", mesh.centers[:, 0] < 0.5))


def test_a_mesh_comes_back_whole_from_meshio_vtk_and_a_pickle(rich):
    for back in (meshhub.from_meshio(rich.to_meshio()), meshhub.from_vtk(rich.to_vtk()), pickle.loads(pickle.dumps(rich))):
        assert arrays(back) == arrays(rich)
        assert back.order(order=1).refine().fields["mass"].sum() == pytest.approx(len(rich.centers))
    assert copy.deepcopy(rich) is rich


@pytest.mark.parametrize("format", ["msh22", "msh"])
def test_meshio_and_meshhub_read_the_same_gmsh_file_alike(part, format):
    meshhub.read("part.msh").order().write("second.msh", format=format)
    mesh, theirs = meshhub.read("second.msh"), meshhub.from_meshio(meshio.read("second.msh"))
    assert theirs.groups.tags == mesh.groups.tags and not theirs.fields
    for type in mesh.cells:
        assert np.array_equal(theirs.points[theirs.cells[type]], mesh.points[mesh.cells[type]])
    for name in mesh.groups:
        assert np.array_equal(theirs.centers[theirs.groups[name]], mesh.centers[mesh.groups[name]])


def test_meshio_writes_the_tags_of_what_it_is_given(part):
    mesh = meshhub.read("part.msh")
    mesh.to_meshio().write("theirs.msh", "gmsh22")
    assert arrays(meshhub.read("theirs.msh")) == arrays(mesh)


def test_blocks_of_meshio_are_joined_with_their_data():
    blocks = [("triangle", [[0, 1, 2]]), ("line", [[0, 1]]), ("triangle", [[1, 3, 2]])]
    theirs = meshio.Mesh(
        [[0, 0], [1, 0], [0, 1], [1, 1]], blocks, point_data={"label": np.array(list("abcd"))},
        cell_data={"k": [[1], [2], [3]], "gmsh:physical": [[5], [5], [0]], "cell_tags": [[-1], [0], [-2]]},
        cell_sets={"last": [None, [], [0]]}, gmsh_periodic=[[0, (2, 1), None, np.array([[1, 0]])]])
    theirs.cell_tags = {-1: ["both"], -2: ["both", "second"]}
    with pytest.warns(meshhub.LossWarning, match="dropped meshio's data 'label'"):
        mesh = meshhub.from_meshio(theirs)
    assert mesh.fields["k"].tolist() == [1, 3, 2]
    assert {name: members.tolist() for name, members in mesh.groups.items()} == {
        "last": [1], "both": [0, 1], "second": [1], "curve_5": [2], "surface_5": [0]}
    assert mesh.to_meshio().gmsh_periodic[0][3].tolist() == [[1, 0]]


def test_meshio_gets_polygons_by_their_number_of_corners_and_polyhedra_by_their_faces():
    points = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1]]
    pyramid = [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]
    mesh = meshhub.Mesh(points, {"polygon": pyramid[:3], "polyhedron": [pyramid]}).with_field("k", np.arange(4))
    theirs = mesh.with_group("first", [0]).to_meshio()
    assert [(block.type, len(block)) for block in theirs.cells] == [("polygon", 2), ("polygon", 1), ("polyhedron5", 1)]
    back = meshhub.from_meshio(theirs)
    assert back.fields["k"].tolist() == [1, 2, 0, 3] and back.groups["first"].tolist() == [2]
    assert np.array_equal(back.cells["polyhedron"], mesh.cells["polyhedron"])


def test_what_meshio_cannot_hold_or_tell_is_named(square):
    with pytest.warns(meshhub.LossWarning, match="meshio holds no groups of sides"):
        assert sum(map(len, square.with_group("s", [[0, 0]], on="sides").to_meshio().cell_sets["s"])) == 1
    with pytest.raises(meshhub.MeshHubError, match="'tetra20'"):
        meshhub.from_meshio(meshio.Mesh(np.zeros((20, 3)), [("tetra20", [list(range(20))])]))
    for convert in (meshhub.from_meshio, meshhub.from_vtk):
        for wrong in (square, vtkTable()):
            with pytest.raises(meshhub.UsageError, match="expected a"):
                convert(wrong)


def test_a_wedge_is_positive_in_each_library():
    wedge = meshhub.Mesh([[x, y, z] for z in (0, 2) for x, y in ((0, 0), (1, 0), (0, 1))], {"wedge": [list(range(6))]})
    wedge.to_meshio().write("theirs.vtu")
    assert arrays(meshhub.from_meshio(meshio.read("theirs.vtu"))) == arrays(meshhub.from_vtk(wedge.to_vtk())) == arrays(wedge)
    wedge.write("ours.vtu")
    assert np.array_equal(meshio.read("ours.vtu").cells[0].data, wedge.to_meshio().cells[0].data)
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(wedge.to_vtk())
    sizes.Update()
    assert vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume")) == pytest.approx([1])


def test_images_surfaces_and_blocks_of_vtk_are_taken():
    image, sphere, blocks = vtkImageData(), vtkSphereSource(), vtkMultiBlockDataSet()
    image.SetDimensions(3, 3, 2)
    values = numpy_to_vtk(np.arange(4.0), deep=True)
    values.SetName("k")
    image.GetCellData().AddArray(values)
    sphere.Update()
    blocks.SetBlock(0, image)
    blocks.GetMetaData(0).Set(blocks.NAME(), "solid")
    assert meshhub.from_vtk(image).fields["k"].tolist() == [0, 1, 2, 3] and meshhub.from_vtk(image).info()["measure"] == 4
    assert len(meshhub.from_vtk(sphere.GetOutput()).cells["triangle"]) == sphere.GetOutput().GetNumberOfCells()
    assert meshhub.from_vtk(blocks).groups["solid"].tolist() == [0, 1, 2, 3]


def test_a_pickle_keeps_the_history_and_names_what_it_leaves_behind(square):
    assert len(pickle.loads(pickle.dumps(square.refine())).derefine(strategy="undo").points) == 25
    with pytest.warns(meshhub.LossWarning, match="no geometry"):
        pickle.dumps(square.refine(geometry="auto"))


@pytest.mark.parametrize("cells", [(3, 2), (2, 2, 1)])
@pytest.mark.parametrize("simplices", [True, False])
def test_dolfinx_gets_the_cells_and_facets_of_each_group(cells, simplices):
    import dolfinx.mesh
    mesh = meshhub.grid(cells, simplices=True).order() if simplices else meshhub.grid(cells)
    mesh = mesh.group(name="low", where="y < 0.5", tag=40).group(name="west", of="sides", where="x == 0", tag=50)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", meshhub.MeshHubWarning)
        domain, cell_tags, facet_tags, tags = mesh.group(keep=["low", "west"]).to_dolfinx()
    dimension = domain.topology.dim
    assert tags == {"low": 40, "west": 50}
    assert np.array_equal(domain.geometry.x, mesh.points[domain.geometry.input_global_indices])
    low = dolfinx.mesh.locate_entities(domain, dimension, lambda x: x[1] < 0.5001)
    west = dolfinx.mesh.locate_entities_boundary(domain, dimension - 1, lambda x: x[0] < 1e-9)
    assert sorted(cell_tags.indices[cell_tags.values == 40]) == sorted(low) != []
    assert sorted(facet_tags.indices[facet_tags.values == 50]) == sorted(west) != []


def test_what_dolfinx_does_not_get_is_named(square):
    with pytest.warns(meshhub.MeshHubWarning) as caught:
        square.with_field("u", np.ones(25)).with_group("pin", [0], on="points").to_dolfinx()
    losses = " ".join(str(warning.message) for warning in caught if warning.category is meshhub.LossWarning)
    assert "left behind 'u'" in losses and "left behind: 'pin'" in losses and "/" not in losses


def test_a_notebook_gets_a_sealed_view_and_a_picture(square, monkeypatch):
    class Tags(html.parser.HTMLParser):
        found = []

        def handle_starttag(self, tag, attributes):
            self.found.append((tag, dict(attributes)))

    Tags().feed(square.with_group('"><script>', [0])._repr_html_())
    assert [tag for tag, _ in Tags.found] == ["div", "code", "iframe"]
    assert Tags.found[2][1]["sandbox"] == "allow-scripts" and "<canvas" in Tags.found[2][1]["srcdoc"]
    assert square._repr_png_().startswith(b"\x89PNG")
    assert repr(square) == "<meshhub.Mesh: 25 points, 32 triangle, 16 line>"
    monkeypatch.setattr(meshhub._through_files, "_MOST_CELLS_IN_VIEW", 10)
    assert "data:image/png" in square._repr_html_()

# Written by scripts/update-stubs from the declarations of the bundled stages.
# flake8: noqa: E501
import os
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike, NDArray

from ._mesh import Mesh

Path: TypeAlias = str | os.PathLike[str]
Vector: TypeAlias = Sequence[float] | NDArray[Any]
Formula: TypeAlias = str | float | ArrayLike


class Stages:
    def adapt(
        self, *, size: Formula | None = None, metric: str | ArrayLike | None = None, hessian: Formula | None = None,
        error: float | None = None, target_cells: int | None = None, max_stretch: float = 100.0, curvature: float | None = None,
        gradation: float = 1.5, min_size: float | None = None, max_size: float | None = None,
        lock: str | Sequence[str] | None = None, feature_angle: float | None = None, deviation: float | None = None,
        where: Formula | None = None, group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None,
        indicator: str | ArrayLike | None = None, threshold: float | None = None, bulk: float | None = None,
        geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None, off_group: str | None = None,
        nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
        cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False,
        dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Remesh triangles, quads or tetrahedra to a size, a metric or a solution.

        Options:
            size: The length of the edges: a number, an expression or a field.
            metric: A point field of metric tensors, in which every edge is to have length 1.
            hessian: Derive the metric from the second derivatives of this field or expression; needs 'error' or
                'target_cells'.
            error: With 'hessian': the interpolation error to aim at.
            target_cells: With 'hessian': about how many cells to make.
            max_stretch: With 'hessian': the most that cells are stretched. Default: 100.
            curvature: Give a curved boundary this many edges for a full turn.
            gradation: The most that the length may grow from one edge to the next. Default: 1.5.
            min_size: The least length, whatever the other options ask.
            max_size: The greatest length. With 'curvature' alone, by default a tenth of the diagonal.
            lock: Leave this group untouched. May be a list.
            feature_angle: Keep creases and corners that bend by more than this many degrees. By default 35.
            deviation: How far faces may stray from the surface, as a share of the mesh's diagonal. By default 0.005, and less
                at small features.
        """

    def attach(
        self, file: Path | Mesh, *, field: str | Sequence[str] | None = None, prefix: str | None = None,
        on: Literal["cells", "points"] | None = None, columns: str | None = None, labels: str | Sequence[str] | None = None,
        where: Formula | None = None, group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None,
        indicator: str | ArrayLike | None = None, threshold: float | None = None, bulk: float | None = None,
        geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None, off_group: str | None = None,
        nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
        cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False,
        dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Bring fields from a result file or a table onto the mesh, by position.

        Options:
            file: A result in any mesh format, or a table of values (.csv, .tsv, .txt, .dat).
            field: Take only this field or column. May be a list.
            prefix: Put this in front of each name. Without it, a field replaces one of the same name.
            on: Where a table's values go. By default its rows tell.
            columns: The names of a table's columns, between commas, where it has no header or a misleading one: x,y,T.
            labels: A column of whole numbers, such as materials, that must never be interpolated. May be a list.
        """

    def cut(
        self, at: Formula, *, prefix: str | None = None, tolerance: float = 0.001, lock: str | Sequence[str] | None = None,
        feature_angle: float | None = None, deviation: float | None = None, where: Formula | None = None,
        group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None, indicator: str | ArrayLike | None = None,
        threshold: float | None = None, bulk: float | None = None, geometry: Path | Mesh | Literal[False] | None = None,
        reach: float | None = None, off_group: str | None = None, nested: bool | None = None, strict: bool = False,
        threads: int | None = None, max_cells: int | None = None, cad_library: Path | None = None, discrete_angle: float = 40.0,
        discrete_smooth: bool = False, dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None,
        dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Make the zero level of a formula or field an interface of the mesh, in good cells.

        Options:
            at: The formula or field whose zero level becomes an interface. It is negative inside.
            prefix: Put this in front of the names inside, outside and interface.
            tolerance: A vertex that cannot move counts as on the level within this share of an edge. Default: 0.001.
            lock: Leave this group untouched. May be a list.
            feature_angle: Keep creases and corners that bend by more than this many degrees. By default 35.
            deviation: How far faces may stray from the surface, as a share of the mesh's diagonal. By default 0.005, and less
                at small features.
        """

    def derefine(
        self, *, strategy: str | None = None, levels: int | None = None, size: Formula | None = None,
        min_quality: float | None = None, level_field: bool = False, target_cells: int | None = None,
        lock: str | Sequence[str] | None = None, feature_angle: float | None = None, deviation: float | None = None,
        where: Formula | None = None, group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None,
        indicator: str | ArrayLike | None = None, threshold: float | None = None, bulk: float | None = None,
        geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None, off_group: str | None = None,
        nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
        cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False,
        dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Merge cells: undo refinement, or collapse edges.

        Options:
            strategy: How to coarsen. By default undo where there is history, else collapse.
            levels: How many levels to take back, selecting anew each time. By default one, or as many as 'size' allows.
            size: Coarsen as long as edges stay within this length.
            min_quality: Make no cell of lower quality than this.
            level_field: Write each cell's refinement level to the cell field 'level'.
            target_cells: With collapse: Collapse until this many faces or solids are left.
            lock: With collapse: Leave this group untouched. May be a list.
            feature_angle: With collapse: Keep creases and corners that bend by more than this many degrees. By default 35.
            deviation: With collapse: How far faces may stray from the surface, as a share of the mesh's diagonal. By default
                0.005, and less at small features.

        Strategies:
            collapse: Collapses edges of triangles, quads and tetrahedra. A level doubles their length.
            undo: Merges the families that nested refinement made. With no selection a level is the latest refinement.
        """

    def estimate(
        self, field: str | ArrayLike, *, kind: Literal["scalar", "displacement", "stress", "flux"] | None = None,
        components: int | None = None, material: str | Sequence[str] | None = None, target: float | None = None,
        reduce: float | None = None, where: Formula | None = None, group: str | Sequence[str] | None = None,
        cells: Path | ArrayLike | None = None, indicator: str | ArrayLike | None = None, threshold: float | None = None,
        bulk: float | None = None, geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None,
        off_group: str | None = None, nested: bool | None = None, strict: bool = False, threads: int | None = None,
        max_cells: int | None = None, cad_library: Path | None = None, discrete_angle: float = 40.0,
        discrete_smooth: bool = False, dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None,
        dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Estimate the error of a solver's result on each cell, by patch recovery.

        Options:
            field: The solver's result: a scalar, displacements, stresses or fluxes.
            kind: What the field holds. By default its place, width and name tell.
            components: In a cell field with values at several integration points, how many components one point has.
            material: A group or cell field that tells materials apart, in place of all that the mesh has. May be a list.
            target: Write the point field target_size: the edge length, for adapt, that would reach this relative error.
            reduce: The same for this share of the present error, so that each round of a loop gains as much.
        """

    def extract(
        self, *, group: str | Sequence[str] | None = None, where: Formula | None = None, invert: bool = False,
        boundary: bool = False, planar: bool = False, cells: Path | ArrayLike | None = None,
        indicator: str | ArrayLike | None = None, threshold: float | None = None, bulk: float | None = None,
        geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None, off_group: str | None = None,
        nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
        cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False,
        dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Keep the selected cells, or the boundary.

        Options:
            group: Keep the members of this group. A group of boundary cells or sides gives a mesh of just those. May be a
                list.
            where: Keep the cells whose centre makes the expression true. Or an array: a flag for each cell or point, or the
                indices of cells.
            invert: Remove the selected cells and keep the others.
            boundary: Keep only the boundary of the mesh, or of the selected part, facing outwards.
            planar: Make a 2-D mesh at z = 0 of one flat end of a solid mesh: that of 'group', or else the back of an
                extrusion.
        """

    def extrude(
        self, *, along: Vector | None = None, thickness: float | None = None, rotate: float | None = None,
        axis: Vector = (0.0, 0.0, 1.0), center: Vector = (0.0, 0.0, 0.0), symmetric: bool = False, layers: int | None = None,
        ratio: float | None = None, first: float | None = None, ends: Literal["plain", "empty", "wedge", "periodic"] = "plain",
        back: str = "back", front: str = "front", group: str | Sequence[str] | None = None,
        leave: str | Sequence[str] | None = None, where: Formula | None = None, cells: Path | ArrayLike | None = None,
        indicator: str | ArrayLike | None = None, threshold: float | None = None, bulk: float | None = None,
        geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None, off_group: str | None = None,
        nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
        cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False,
        dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Sweep faces into solids and lines into faces: along a vector, along the normals, or round an axis.

        Options:
            along: Extrude by this vector.
            thickness: Extrude this far along the normals, or if negative against them.
            rotate: Revolve by this many degrees, anticlockwise seen from the tip of 'axis'. A full turn closes.
            axis: The direction of the axis of 'rotate'. Default: 0,0,1.
            center: A point on the axis of 'rotate'. Default: 0,0,0.
            symmetric: Go half of the way to each side of the mesh.
            layers: The number of layers. By default one, or one for each 15 degrees.
            ratio: The height of each layer over that of the one before it. By default 1.
            first: The height or angle of the first layer. It sets the ratio, or without 'layers' their number.
            ends: What the ends are: plain boundaries, OpenFOAM's empty or wedge patches, or a periodic pair. Default: plain.
            back: The name of the group at the start. Default: back.
            front: The name of the group at the end. With the name of 'back', both are one group. Default: front.
            group: Keep the mesh, and extend it outwards from this group on its boundary. May be a list.
            leave: A field of 3, 6 or 9 reals that is no vector or tensor, and must not turn with 'rotate'. May be a list.
        """

    def field(
        self, *, name: str | None = None, value: Formula | Sequence[Formula] | None = None,
        on: Literal["cells", "points"] | None = None, whole: bool = False,
        rule: Literal["intensive", "label", "extensive"] | None = None, rename: str | None = None,
        quality: Literal["mean-ratio", "min-angle", "max-angle", "aspect-ratio", "scaled-jacobian"] | Sequence[Literal["mean-ratio", "min-angle", "max-angle", "aspect-ratio", "scaled-jacobian"]] | None = None,
        drop: str | Sequence[str] | None = None, keep: str | Sequence[str] | None = None, where: Formula | None = None,
        group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None, indicator: str | ArrayLike | None = None,
        threshold: float | None = None, bulk: float | None = None, geometry: Path | Mesh | Literal[False] | None = None,
        reach: float | None = None, off_group: str | None = None, nested: bool | None = None, strict: bool = False,
        threads: int | None = None, max_cells: int | None = None, cad_library: Path | None = None, discrete_angle: float = 40.0,
        discrete_smooth: bool = False, dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None,
        dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Define, rename or drop a field, or write quality measures as fields.

        Options:
            name: The field to define, rename or give a rule.
            value: Its value; repeat for each component. With a selection, other cells keep their value or have none.
            on: Where the values are. By default where the field already is, else on cells.
            whole: Round the values to integers, which are labels and never averaged.
            rule: How values follow a changing mesh: interpolated, copied, or shared out so that their sum is kept.
            rename: The field's new name.
            quality: Write these quality measures as cell fields, named mean_ratio, min_angle and so on, or by 'name'.
            drop: Drop this field. May be a list.
            keep: Drop every field but this one. May be a list.
        """

    def flip(
        self, *, lock: str | Sequence[str] | None = None, feature_angle: float | None = None, deviation: float | None = None,
        where: Formula | None = None, group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None,
        indicator: str | ArrayLike | None = None, threshold: float | None = None, bulk: float | None = None,
        geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None, off_group: str | None = None,
        nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
        cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False,
        dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Flip edges of triangles, and swap faces and edges of tetrahedra, to improve their shapes.

        Options:
            lock: Leave this group untouched. May be a list.
            feature_angle: Keep creases and corners that bend by more than this many degrees. By default 35.
            deviation: How far faces may stray from the surface, as a share of the mesh's diagonal. By default 0.005, and less
                at small features.
        """

    def group(
        self, *, name: str | None = None, of: Literal["cells", "boundary", "sides", "points"] | None = None,
        where: Formula | None = None, group: str | Sequence[str] | None = None, tag: int | None = None, rename: str | None = None,
        by: str | None = None, drop: str | Sequence[str] | None = None, keep: str | Sequence[str] | None = None,
        cells: Path | ArrayLike | None = None, indicator: str | ArrayLike | None = None, threshold: float | None = None,
        bulk: float | None = None, geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None,
        off_group: str | None = None, nested: bool | None = None, strict: bool = False, threads: int | None = None,
        max_cells: int | None = None, cad_library: Path | None = None, discrete_angle: float = 40.0,
        discrete_smooth: bool = False, dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None,
        dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Define, rename or drop a group.

        Options:
            name: The group to define, rename or retag. Defining replaces any group of that name.
            of: What the group holds: cells (the default), boundary cells (added where missing), sides on the boundary, or
                points.
            where: Cells whose centre, sides whose corners, or points that make the expression true. Or an array: a flag for
                each cell or point, or the indices of cells.
            group: Members of this group. Repeat it to join groups.
            tag: The group's number, such as Gmsh's physical tag.
            rename: The group's new name.
            by: Make one group for each value of this cell field, with the value as its tag.
            drop: Drop this group, but not its cells. May be a list.
            keep: Drop every group but this one. May be a list.
        """

    def layers(
        self, walls: str | Sequence[str], *, layers: int = 5, first: Formula | None = None, ratio: float | None = None,
        thickness: Formula | None = None, where: Formula | None = None, group: str | Sequence[str] | None = None,
        cells: Path | ArrayLike | None = None, indicator: str | ArrayLike | None = None, threshold: float | None = None,
        bulk: float | None = None, geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None,
        off_group: str | None = None, nested: bool | None = None, strict: bool = False, threads: int | None = None,
        max_cells: int | None = None, cad_library: Path | None = None, discrete_angle: float = 40.0,
        discrete_smooth: bool = False, dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None,
        dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Insert graded layers of prisms, bricks or quads at walls, and move the interior out of their way.

        Options:
            walls: A group of boundary or interface cells, sides or points on which the layers stand. May be a list.
            layers: The number of layers. Default: 5.
            first: The height of the layer at the wall. By default the last layer is 0.4 times as high as the wall's cells are
                wide.
            ratio: The height of each layer over that of the one below it. By default 1.2.
            thickness: The height of all layers together. With 'first' it sets the ratio.
        """

    def merge(
        self, with_: Path | Mesh | Sequence[Path | Mesh], *, tolerance: float | None = None, apart: bool = False,
        join_groups: bool = False, where: Formula | None = None, group: str | Sequence[str] | None = None,
        cells: Path | ArrayLike | None = None, indicator: str | ArrayLike | None = None, threshold: float | None = None,
        bulk: float | None = None, geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None,
        off_group: str | None = None, nested: bool | None = None, strict: bool = False, threads: int | None = None,
        max_cells: int | None = None, cad_library: Path | None = None, discrete_angle: float = 40.0,
        discrete_smooth: bool = False, dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None,
        dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Join other meshes to this one, welded where they meet, with their groups and numbers kept apart.

        Options:
            with_: A mesh to add, in any format. May be a list.
            tolerance: The greatest distance between points that are welded. By default a millionth of the whole size.
            apart: Weld nothing, as for bodies in contact.
            join_groups: Make one group of those with the same name, instead of renaming the later ones.
        """

    def order(
        self, *, order: int = 2, serendipity: bool = False, where: Formula | None = None,
        group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None, indicator: str | ArrayLike | None = None,
        threshold: float | None = None, bulk: float | None = None, geometry: Path | Mesh | Literal[False] | None = None,
        reach: float | None = None, off_group: str | None = None, nested: bool | None = None, strict: bool = False,
        threads: int | None = None, max_cells: int | None = None, cad_library: Path | None = None, discrete_angle: float = 40.0,
        discrete_smooth: bool = False, dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None,
        dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Raise cells to second order, with mid-nodes on the geometry, or lower them.

        Options:
            order: 2 puts a node on every edge, and 1 leaves only the corners. Default: 2.
            serendipity: Put no nodes inside faces and cells: quad8 and hexahedron20 in place of quad9 and hexahedron27.
        """

    def orient(
        self, *, reverse: bool = False, where: Formula | None = None, group: str | Sequence[str] | None = None,
        cells: Path | ArrayLike | None = None, indicator: str | ArrayLike | None = None, threshold: float | None = None,
        bulk: float | None = None, geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None,
        off_group: str | None = None, nested: bool | None = None, strict: bool = False, threads: int | None = None,
        max_cells: int | None = None, cad_library: Path | None = None, discrete_angle: float = 40.0,
        discrete_smooth: bool = False, dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None,
        dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Make solids positive, planar faces anticlockwise, and surfaces consistent and outward.

        Options:
            reverse: Give faces and lines the opposite direction: inwards, or clockwise. Solids are always made positive.
        """

    def periodic(
        self, *, group: str | Sequence[str] | None = None, move: Vector | None = None, rotate: float | None = None,
        axis: Vector = (0.0, 0.0, 1.0), center: Vector = (0.0, 0.0, 0.0), tolerance: float | None = None,
        where: Formula | None = None, cells: Path | ArrayLike | None = None, indicator: str | ArrayLike | None = None,
        threshold: float | None = None, bulk: float | None = None, geometry: Path | Mesh | Literal[False] | None = None,
        reach: float | None = None, off_group: str | None = None, nested: bool | None = None, strict: bool = False,
        threads: int | None = None, max_cells: int | None = None, cad_library: Path | None = None, discrete_angle: float = 40.0,
        discrete_smooth: bool = False, dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None,
        dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Find or declare periodic pairs of boundaries, which later stages and writers keep.

        Options:
            group: A boundary, and when given again its copy. May be repeated for more pairs. By default pairs are searched
                for.
            move: The translation from a boundary to its copy. By default the map is found.
            rotate: The rotation from a boundary to its copy, in degrees, anticlockwise seen from the tip of 'axis'.
            axis: The direction of the axis of 'rotate'. Default: 0,0,1.
            center: A point on the axis of 'rotate'. Default: 0,0,0.
            tolerance: How far a node may be from the image of its partner. By default 0.00001 of the mesh's size.
        """

    def refine(
        self, *, strategy: str | None = None, levels: int | None = None, size: Formula | None = None, hanging: bool = False,
        directions: Literal["x", "y", "z"] | Sequence[Literal["x", "y", "z"]] | None = None, along_walls: bool = False,
        level_field: bool = False, parent_field: bool = False, min_angle: float | None = None,
        template: Literal["regular", "bisection"] | None = None, edges: Formula | None = None,
        concentration: Formula | None = None, tolerance: float | None = None,
        scan: Literal["simultaneous", "successive"] | None = None, cap: int | None = None,
        gradient_tolerance: float | None = None, leave_blocked: bool | None = None, factor: int | None = None,
        where: Formula | None = None, group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None,
        indicator: str | ArrayLike | None = None, threshold: float | None = None, bulk: float | None = None,
        geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None, off_group: str | None = None,
        nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
        cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False,
        dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Split cells: all of them, a selection, or down to a size.

        Options:
            strategy: How to split cells. By default uniform with no selection or size, else longest-edge on simplices and
                red-green on the rest.
            levels: How many times to refine, selecting anew each time. By default once, or as often as 'size' needs.
            size: Refine until no edge of a selected cell is longer than this.
            hanging: Leave hanging nodes, marked with their parents, in place of transition cells.
            directions: Divide quads, prisms and bricks along these axes only, as x,y for a mesh that is one cell thick in z.
            along_walls: Divide boundary layers along the wall only, so that they keep their count and heights.
            level_field: Write each cell's refinement level to the cell field 'level'.
            parent_field: Write the element number of the input cell that each cell came from to the cell field 'parent'.
            min_angle: With delaunay: Least angle of the new triangles, in degrees, except at sharper corners of the boundary.
                Default: 25.
            template: With edge-template: Split a face with three marked edges into similar triangles, or at its longest edge
                first. Default: regular.
            edges: With edge-template: Mark only those edges of the selected cells whose midpoint makes the expression true.
            concentration: With rectangular: How dense cells should be: a formula, or the name of a cell field. Without it
                each selected cell is bisected once.
            tolerance: With rectangular: The most that concentration times area (or volume) may be in a cell.
            scan: With rectangular: Bisect after inspecting all cells, which keeps symmetry, or each cell at once. Default:
                simultaneous.
            cap: With rectangular: The most rectangles or bricks. A scan that would make more is repeated at four times the
                tolerance.
            gradient_tolerance: With rectangular: Gradients that differ by less than this share count as equal, and the
                longest side is bisected. Default: 0.1.
            leave_blocked: With rectangular: As in Simpson's paper, leave a cell above the tolerance when it has longer
                neighbours all round.
            factor: With uniform: Divide each edge into this many parts. Default: 2.

        Strategies:
            delaunay: Watson's point insertion in planar triangles: improves the angles, and cannot be undone.
            edge-template: Splits exactly the marked edges of triangles and tetrahedra, and nothing else.
            four-triangle: Rivara's bisection at every edge: 4 triangles or 8 tetrahedra for each selected cell.
            longest-edge: Rivara's bisection of triangles and tetrahedra: the fewest new cells for each level.
            rectangular: Simpson's bisection of axis-aligned rectangles and bricks, driven by a concentration.
            red-green: Halves every edge of the selected cells, of any shape, and closes the border with transition cells.
            uniform: Divides every edge of every cell, of any shape. With a selection it is red-green.
        """

    def renumber(
        self, *, method: Literal["rcm", "hilbert"] = "rcm", where: Formula | None = None,
        group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None, indicator: str | ArrayLike | None = None,
        threshold: float | None = None, bulk: float | None = None, geometry: Path | Mesh | Literal[False] | None = None,
        reach: float | None = None, off_group: str | None = None, nested: bool | None = None, strict: bool = False,
        threads: int | None = None, max_cells: int | None = None, cad_library: Path | None = None, discrete_angle: float = 40.0,
        discrete_smooth: bool = False, dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None,
        dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Number nodes and elements for a narrow band or along a curve, and report the bandwidth.

        Options:
            method: Reverse Cuthill-McKee, for a narrow band; or a Hilbert curve, for neighbours that are near in memory.
                Default: rcm.
        """

    def separate(
        self, group: str | Sequence[str], *, cohesive: bool = False, where: Formula | None = None,
        cells: Path | ArrayLike | None = None, indicator: str | ArrayLike | None = None, threshold: float | None = None,
        bulk: float | None = None, geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None,
        off_group: str | None = None, nested: bool | None = None, strict: bool = False, threads: int | None = None,
        max_cells: int | None = None, cad_library: Path | None = None, discrete_angle: float = 40.0,
        discrete_smooth: bool = False, dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None,
        dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Double the nodes along a group, for a crack or a baffle, optionally with cohesive elements.

        Options:
            group: The faces, edges or sides to open, or the cells to part from the others. May be a list.
            cohesive: Put a cohesive element without thickness between each two faces.
        """

    def smooth(
        self, *, method: Literal["laplace", "taubin", "optimize"] = "laplace", iterations: int = 5, move_layers: bool = False,
        lock: str | Sequence[str] | None = None, feature_angle: float | None = None, deviation: float | None = None,
        where: Formula | None = None, group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None,
        indicator: str | ArrayLike | None = None, threshold: float | None = None, bulk: float | None = None,
        geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None, off_group: str | None = None,
        nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
        cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False,
        dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Move vertices to improve the cells' shapes.

        Options:
            method: laplace evens out spacing, taubin takes noise out of surfaces, optimize untangles and raises the worst
                cells. Default: laplace.
            iterations: How many times each vertex is visited. Default: 5.
            move_layers: Smooth boundary layers too, which changes their heights.
            lock: Leave this group untouched. May be a list.
            feature_angle: Keep creases and corners that bend by more than this many degrees. By default 35.
            deviation: How far faces may stray from the surface, as a share of the mesh's diagonal. By default 0.005, and less
                at small features.
        """

    def snap(
        self, *, where: Formula | None = None, group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None,
        indicator: str | ArrayLike | None = None, threshold: float | None = None, bulk: float | None = None,
        geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None, off_group: str | None = None,
        nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
        cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False,
        dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Pull the boundary onto the geometry, moving the interior along where it must."""

    def transform(
        self, *, mirror: Literal["x", "y", "z"] | Sequence[Literal["x", "y", "z"]] | None = None,
        scale: float | Sequence[float] | None = None, rotate: float | None = None, axis: Vector = (0.0, 0.0, 1.0),
        center: Vector = (0.0, 0.0, 0.0), move: Vector | None = None, leave: str | Sequence[str] | None = None,
        where: Formula | None = None, group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None,
        indicator: str | ArrayLike | None = None, threshold: float | None = None, bulk: float | None = None,
        geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None, off_group: str | None = None,
        nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
        cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False,
        dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Mirror, scale, rotate and move the mesh, in that order.

        Options:
            mirror: Mirror along this axis: x turns x into -x.
            scale: Scale by one factor, or by one for each axis.
            rotate: Rotate by this many degrees, anticlockwise seen from the tip of 'axis'.
            axis: The direction of the axis of 'rotate'. Default: 0,0,1.
            center: The point that mirroring, scaling and rotating leave in place. Default: 0,0,0.
            move: Move by this vector.
            leave: A field of 3, 6 or 9 reals that is no vector or tensor, and must not turn with the mesh. May be a list.
        """

    def triangulate(
        self, *, where: Formula | None = None, group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None,
        indicator: str | ArrayLike | None = None, threshold: float | None = None, bulk: float | None = None,
        geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None, off_group: str | None = None,
        nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
        cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False,
        dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Cut faces into triangles and solids into tetrahedra, keeping the mesh conforming."""

    def weld(
        self, *, tolerance: float | None = None, keep_unused: bool = False, where: Formula | None = None,
        group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None, indicator: str | ArrayLike | None = None,
        threshold: float | None = None, bulk: float | None = None, geometry: Path | Mesh | Literal[False] | None = None,
        reach: float | None = None, off_group: str | None = None, nested: bool | None = None, strict: bool = False,
        threads: int | None = None, max_cells: int | None = None, cad_library: Path | None = None, discrete_angle: float = 40.0,
        discrete_smooth: bool = False, dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None,
        dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Merge points at the same position, and remove duplicate cells and unused points.

        Options:
            tolerance: The greatest distance between points that merge. By default a billionth of the mesh's size.
            keep_unused: Keep the points that no cell uses and no group names.
        """


def generate(
    geometry: Path | Mesh, *, size: Formula | None = None, curvature: float | None = None, thickness: float | None = None,
    min_size: float | None = None, conforming: bool = False, reach: float | None = None, off_group: str | None = None,
    nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
    cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False, dxf_gap: float | None = None,
    dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
) -> Mesh:
    """Make a first mesh from a DXF outline, a STEP, IGES or BREP part, or a closed STL or OBJ.

    Options:
        size: Edge length, a number or a formula in x, y, z and distance("group"). By default it follows the part's size
        curvature: Give a curved boundary this many edges for a full turn.
        thickness: Make edges so short that this many span the thickness of a wall.
        min_size: The least length that 'curvature' and 'thickness' may ask for. By default a thousandth of the diagonal.
        conforming: Let solids that touch share their nodes, with a group of triangles for each interface.

    Strategies:
        gmsh: Fills a closed STL, OBJ or PLY surface, through the Gmsh library. The input chooses it.
    """


def grid(
    cells: int | Sequence[int], *, min: Vector = (0.0, 0.0, 0.0), max: Vector = (1.0, 1.0, 1.0), half_boundary: bool = False,
    simplices: bool = False, geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None,
    off_group: str | None = None, nested: bool | None = None, strict: bool = False, threads: int | None = None,
    max_cells: int | None = None, cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False,
    dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
) -> Mesh:
    """Make a starting mesh of rectangles or bricks.

    Options:
        cells: The number of cells along x and y, and along z for bricks.
        min: The lowest corner. Default: 0,0,0.
        max: The highest corner. Default: 1,1,1.
        half_boundary: Make the outermost cells half as wide as the others.
        simplices: Split each rectangle into two triangles, or each brick into six tetrahedra.
    """

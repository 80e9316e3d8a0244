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
            size: Make edges of this length, which is a number, an expression or the name of a field.
            metric: Take metric tensors from this point field, and make every edge as long as 1 in that metric.
            hessian: Derive the metric from the second derivatives of this field or expression. It needs 'error' or
                'target_cells'.
            error: With 'hessian', aim at this interpolation error.
            target_cells: With 'hessian', make about this many cells.
            max_stretch: With 'hessian', make no cell more than this many times as long as it is wide. Default: 100.
            curvature: Give a curved boundary this many edges for a full turn.
            gradation: Let the length grow by at most this factor from one edge to the next. Default: 1.5.
            min_size: Aim at no length below this, whatever the other options ask for.
            max_size: Aim at no length above this. With 'curvature' alone, the default is a tenth of the mesh's diagonal.
            lock: Leave this group untouched. The option may be repeated.
            feature_angle: Keep creases and corners that bend by more than this many degrees. The default is 35.
            deviation: Let new faces lie at most this far from the old surface, as a share of the diagonal of the mesh's
                bounding box. The default is 0.005, and less near small features.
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
            file: Take the values from this file: a result in any mesh format, or a table (.csv, .tsv, .txt, .dat).
            field: Take only this field or column. The option may be repeated.
            prefix: Put this text in front of the name of each field. Without it, a new field replaces an old one of the same
                name.
            on: Put a table's values on cells or on points. By default, the rows of the table show which is meant.
            columns: Name the columns of a table that has no header or a misleading one, with commas between the names, as in
                x,y,T.
            labels: Treat this column as whole numbers, such as materials, that must never be interpolated. The option may be
                repeated.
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
        """Cut the mesh where a formula or field is zero, and make that an interface between well-shaped cells.

        Options:
            at: Cut where this formula or field is zero. The side where it is negative is the inside.
            prefix: Put this text in front of the names of the new groups 'inside', 'outside' and 'interface'.
            tolerance: A vertex that cannot move counts as lying on the cut if it is within this share of an edge's length
                from it. Default: 0.001.
            lock: Leave this group untouched. The option may be repeated.
            feature_angle: Keep creases and corners that bend by more than this many degrees. The default is 35.
            deviation: Let new faces lie at most this far from the old surface, as a share of the diagonal of the mesh's
                bounding box. The default is 0.005, and less near small features.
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
        """Make the mesh coarser, by undoing refinement or by collapsing edges.

        Options:
            strategy: Choose how to coarsen. The default is 'undo' if the mesh has a history of refinement, and 'collapse' if
                not.
            levels: Take back this many levels, and select the cells anew for each. The default is one, or as many as 'size'
                allows.
            size: Coarsen as long as no edge becomes longer than this.
            min_quality: Make no cell whose quality (mean ratio) is below this.
            level_field: Write how often each cell has been refined to the cell field 'level'.
            target_cells: With collapse: Collapse edges until this many faces or solids are left.
            lock: With collapse: Leave this group untouched. The option may be repeated.
            feature_angle: With collapse: Keep creases and corners that bend by more than this many degrees. The default is
                35.
            deviation: With collapse: Let new faces lie at most this far from the old surface, as a share of the diagonal of
                the mesh's bounding box. The default is 0.005, and less near small features.

        Strategies:
            collapse: Collapses edges of triangles, quads and tetrahedra. Each level doubles the length of the edges.
            undo: Merges the cells that nested refinement has split. Without a selection, each level takes back the latest
                refinement.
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
            field: Estimate the error of this field of the solver's: a scalar, displacements, stresses or fluxes.
            kind: Say what the field holds. By default this follows from where its values are, how many components it has, and
                its name.
            components: For a cell field with values at several integration points, say how many components each point has.
            material: Tell materials apart by this group or cell field only. By default, all groups of cells and all fields of
                materials count. The option may be repeated.
            target: Write the point field 'target_size', with the edge lengths at which 'adapt' would reach this relative
                error.
            reduce: Write the point field 'target_size', with the edge lengths that would bring the error down to this share
                of what it is now.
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
        """Keep only the selected cells, or only the boundary.

        Options:
            group: Keep the members of this group. A group of boundary cells or sides gives a mesh of just those. The option
                may be repeated.
            where: Keep the cells whose centre makes the expression true. Or an array: a flag for each cell or point, or the
                indices of cells.
            invert: Remove the selected cells and keep the others.
            boundary: Keep only the boundary of the mesh, or of the selected part, facing outwards.
            planar: Turn one flat end of a solid mesh into a 2-D mesh at z = 0. The end is the one that 'group' names, or else
                the one at which the extrusion started.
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
            thickness: Extrude this far along the normals. A negative distance goes against them.
            rotate: Revolve by this many degrees, anticlockwise as seen from the tip of 'axis'. A full turn makes a closed
                ring.
            axis: Rotate about an axis with this direction. Default: 0,0,1.
            center: Rotate about an axis through this point. Default: 0,0,0.
            symmetric: Extrude half of the way to each side of the mesh.
            layers: Make this many layers. The default is one, or with 'rotate' one for every 15 degrees.
            ratio: Make each layer this many times as high as the one before it. The default is 1.
            first: Give the first layer this height or angle. With 'layers' that sets the ratio, and without it the number of
                layers.
            ends: Make the two ends plain boundaries, OpenFOAM's empty or wedge patches, or a periodic pair. Default: plain.
            back: Give this name to the group of faces at the start. Default: back.
            front: Give this name to the group of faces at the end. If it is the name of 'back', both ends form one group.
                Default: front.
            group: Keep the mesh, and extend it outwards from this group on its boundary. The option may be repeated.
            leave: Do not turn this field with 'rotate', since its 3, 6 or 9 components are no vector or tensor. The option
                may be repeated.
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
            name: Name the field to define, to rename or to give a rule.
            value: Set the field to this expression. Repeat the option for each component. With a selection, the other cells
                keep their value, or have none.
            on: Put the values on cells or on points. By default they go where the field already is, and those of a new field
                on cells.
            whole: Round the values to whole numbers, which count as labels and are never averaged.
            rule: Say how the values follow a changing mesh: they are interpolated (intensive), copied (label), or shared out
                so that their sum is kept (extensive).
            rename: Give the field this new name.
            quality: Write these quality measures as cell fields. They are named mean_ratio, min_angle and so on, unless
                'name' is given.
            drop: Drop this field. The option may be repeated.
            keep: Drop every field but this one. The option may be repeated.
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
            lock: Leave this group untouched. The option may be repeated.
            feature_angle: Keep creases and corners that bend by more than this many degrees. The default is 35.
            deviation: Let new faces lie at most this far from the old surface, as a share of the diagonal of the mesh's
                bounding box. The default is 0.005, and less near small features.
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
            name: Name the group to define, to rename or to give a tag. A new definition replaces any group of that name.
            of: Say what the group holds: cells (the default), boundary cells, which are added where they are missing, sides
                on the boundary, or points.
            where: Take what makes the expression true: a cell at its centre, a side at all its corners, or a point. Or an
                array: a flag for each cell or point, or the indices of cells.
            group: Take the members of this group. Repeat the option to join groups.
            tag: Give the group this number, which becomes Gmsh's physical tag, for example.
            rename: Give the group this new name.
            by: Make one group for each value of this cell field, with the value as its tag.
            drop: Drop this group, but not its cells. The option may be repeated.
            keep: Drop every group but this one. The option may be repeated.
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
            walls: Put the layers on this group of boundary or interface cells, sides or points. The option may be repeated.
            layers: Make this many layers. Default: 5.
            first: Give the layer at the wall this height. By default, the last layer is 0.4 times as high as the wall's cells
                are wide.
            ratio: Make each layer this many times as high as the one below it. The default is 1.2.
            thickness: Give all layers together this height. With 'first', that sets the ratio.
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
        """Join other meshes to this one. They are welded where they meet, and their groups and numbers are kept apart.

        Options:
            with_: Add the mesh in this file, which may have any format. The option may be repeated.
            tolerance: Weld points that are at most this far apart. The default is a millionth of the size of all the meshes
                together.
            apart: Weld nothing, so that bodies in contact keep their own nodes.
            join_groups: Join groups that have the same name, instead of renaming the later ones.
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
        """Raise cells to second order, with the new nodes on the geometry, or lower them to first order.

        Options:
            order: Give the cells this order: 2 puts a node on every edge, and 1 leaves only the corners. Default: 2.
            serendipity: Put no nodes inside faces and cells, which gives quad8 and hexahedron20 in place of quad9 and
                hexahedron27.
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
        """Reorder nodes so that solids have a positive volume, planar faces run anticlockwise, and surfaces face outwards.

        Options:
            reverse: Give faces and lines the opposite direction, which is inwards or clockwise. Solids are always made
                positive.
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
            group: Give this option twice for each pair: first for a boundary, and then for its copy. Without it, the stage
                searches for pairs.
            move: The copy is the boundary moved by this vector. Without 'move' and 'rotate', the stage finds the motion
                itself.
            rotate: The copy is the boundary turned by this many degrees, anticlockwise as seen from the tip of 'axis'.
            axis: Rotate about an axis with this direction. Default: 0,0,1.
            center: Rotate about an axis through this point. Default: 0,0,0.
            tolerance: A node may be this far from where the motion puts its partner. The default is 0.00001 of the mesh's
                size.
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
        """Split all cells or the selected ones, a number of times or down to a size.

        Options:
            strategy: Choose how to split cells. The default is 'uniform'. With a selection or 'size', it is 'longest-edge'
                for triangles and tetrahedra, and 'red-green' for other meshes.
            levels: Refine this many times, and select the cells anew each time. The default is once, or as often as 'size'
                needs.
            size: Refine until no edge of a selected cell is longer than this.
            hanging: Leave hanging nodes at the border of the refined cells, in place of transition cells. Each is marked with
                its parents.
            directions: Divide quads, prisms and bricks along these axes only. For a mesh that is one cell thick in z, give
                x,y.
            along_walls: Divide boundary layers along the wall only, so that their number and their heights stay.
            level_field: Write how often each cell has been refined to the cell field 'level'.
            parent_field: Write the cell field 'parent', with the element number of the input's cell that each cell came from.
            min_angle: With delaunay: Give new triangles no angle below this many degrees, except at sharper corners of the
                boundary. Default: 25.
            template: With edge-template: Split a face with three marked edges into four similar triangles (regular), or at
                its longest edge first (bisection). Default: regular.
            edges: With edge-template: Mark only those edges of the selected cells whose midpoint makes the expression true.
            concentration: With rectangular: Make cells dense where this formula or cell field is large. Without it, each
                selected cell is bisected once.
            tolerance: With rectangular: Bisect a cell while its concentration times its area or volume is above this.
            scan: With rectangular: Inspect all cells before bisecting any, which keeps symmetry (simultaneous), or bisect
                each as it is inspected (successive). Default: simultaneous.
            cap: With rectangular: Make at most this many rectangles or bricks. If a pass over the cells would make more, it
                is repeated at four times the tolerance.
            gradient_tolerance: With rectangular: If the concentration's gradients along the axes differ by less than this
                share, bisect the longest side. Default: 0.1.
            leave_blocked: With rectangular: Leave a cell above the tolerance if all its neighbours are longer, as Simpson's
                paper does. By default, those neighbours are bisected to make way.
            factor: With uniform: Divide each edge into this many parts. Default: 2.

        Strategies:
            delaunay: Inserts points among planar triangles (Watson). It improves the angles, and cannot be undone.
            edge-template: Splits exactly the marked edges of triangles and tetrahedra, and nothing else.
            four-triangle: Bisects at every edge (Rivara), which makes 4 triangles or 8 tetrahedra of each selected cell.
            longest-edge: Bisects triangles and tetrahedra at their longest edge (Rivara), which adds the fewest cells.
                Halving all edges takes two or three levels.
            rectangular: Bisects rectangles and bricks that are aligned with the axes, where a concentration asks for it
                (Simpson).
            red-green: Halves every edge of the selected cells, of any shape, and closes the border with transition cells.
            uniform: Divides every edge of every cell, of any shape. With a selection it works as 'red-green' does.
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
        """Renumber nodes and elements so that neighbours have near numbers, and report the matrix's bandwidth.

        Options:
            method: Order by reverse Cuthill-McKee (rcm), which gives a narrow band, or along a Hilbert curve, which keeps
                neighbours near in memory. Default: rcm.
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
        """Double the nodes along a group to open a crack or a baffle, which cohesive elements can fill.

        Options:
            group: Open the mesh along this group of faces, edges or sides, or part this group of cells from the others. The
                option may be repeated.
            cohesive: Put a cohesive element of zero thickness between each pair of opened faces.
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
            method: Choose how vertices move: 'laplace' evens out their spacing, 'taubin' takes the noise out of surfaces, and
                'optimize' untangles the mesh and improves its worst cells. Default: laplace.
            iterations: Visit each vertex this many times. Default: 5.
            move_layers: Smooth boundary layers too, which changes their heights.
            lock: Leave this group untouched. The option may be repeated.
            feature_angle: Keep creases and corners that bend by more than this many degrees. The default is 35.
            deviation: Let new faces lie at most this far from the old surface, as a share of the diagonal of the mesh's
                bounding box. The default is 0.005, and less near small features.
        """

    def snap(
        self, *, where: Formula | None = None, group: str | Sequence[str] | None = None, cells: Path | ArrayLike | None = None,
        indicator: str | ArrayLike | None = None, threshold: float | None = None, bulk: float | None = None,
        geometry: Path | Mesh | Literal[False] | None = None, reach: float | None = None, off_group: str | None = None,
        nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
        cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False,
        dxf_gap: float | None = None, dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
    ) -> Mesh:
        """Pull the boundary onto the geometry, and move the interior along where that is needed."""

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
            mirror: Mirror along these axes. Mirroring along x turns x into -x.
            scale: Scale by one factor, or by one for each axis.
            rotate: Rotate by this many degrees, anticlockwise as seen from the tip of 'axis'.
            axis: Rotate about an axis with this direction. Default: 0,0,1.
            center: Mirror, scale and rotate about this point. Default: 0,0,0.
            move: Move by this vector.
            leave: Do not turn this field with the mesh, since its 3, 6 or 9 components are no vector or tensor. The option
                may be repeated.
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
            tolerance: Merge points that are at most this far apart. The default is a billionth of the mesh's size.
            keep_unused: Keep the points that no cell uses and no group names.
        """


def generate(
    geometry: Path | Mesh, *, size: Formula | None = None, curvature: float | None = None, thickness: float | None = None,
    min_size: float | None = None, conforming: bool = False, reach: float | None = None, off_group: str | None = None,
    nested: bool | None = None, strict: bool = False, threads: int | None = None, max_cells: int | None = None,
    cad_library: Path | None = None, discrete_angle: float = 40.0, discrete_smooth: bool = False, dxf_gap: float | None = None,
    dxf_layers: str | Sequence[str] | None = None, dxf_fill_holes: bool = False,
) -> Mesh:
    """Make a first mesh from a DXF outline, a STEP, IGES or BREP part, or a closed STL or OBJ surface.

    Options:
        size: Make edges of this length, which is a number or a formula in x, y, z and distance("group"). By default it
            follows from the size of the part.
        curvature: Give a curved boundary this many edges for a full turn.
        thickness: In thin walls of the part, shorten the edges until this many fit across the wall.
        min_size: Let 'curvature' and 'thickness' ask for no length below this. The default is a thousandth of the part's
            diagonal.
        conforming: Let solids that touch share their nodes, and make a group of triangles for each interface.

    Strategies:
        gmsh: Fills a closed STL, OBJ or PLY surface with the help of the Gmsh library. It is used whenever the input is
            such a file.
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
        cells: Make this many cells along x and y. A third number, for z, makes bricks.
        min: Put the lowest corner here. Default: 0,0,0.
        max: Put the highest corner here. Default: 1,1,1.
        half_boundary: Make the outermost cells half as wide as the others.
        simplices: Split each rectangle into two triangles, or each brick into six tetrahedra.
    """

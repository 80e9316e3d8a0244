# The stages of release 2, and the figures that they note.
version: 1
nested: true
stages:
  - grid: { cells: [4, 4], simplices: true }
  - cut: { at: x - 0.4 }
  - assert: note("interface") == members("interface") and abs(sum("measure * member('inside')") - 0.4) < 1e-9
  - group: { name: floor, of: boundary, where: y == 0 }
  - layers: { walls: floor, layers: 2, first: 0.01, ratio: 2 }
  - assert: note("layer cells") == 2 * members("floor") and abs(measure - 1) < 1e-9
  - extrude: { along: [0, 0, 2], layers: 2, back: bottom, front: top }
  - assert: note("layers") == 2 and dimension == 3 and abs(measure - 2) < 1e-9
  - periodic: { group: [bottom, top], move: [0, 0, 2] }
  - assert: note("pairs") > 0
  - renumber: { method: rcm }
  - assert: note("bandwidth") < points and note("bandwidth before") < points
  - extract: { planar: true, group: bottom }
  - separate: { group: interface }
  - assert: note("new nodes") > 4 and dimension == 2
  - merge: { with: [../meshes/sheet.obj], apart: true }
  - assert: note("welded points") == 0 and members("near") == 2
output:
  - { path: joined.inp, to: abaqus, types: [CPE3, CPE4] }
  - { path: joined.k, long-format: true }

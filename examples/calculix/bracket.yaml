# A bracket, fixed to a wall and pulled at its tip. CalculiX solves it on ten-node tetrahedra until the peak stress settles.
#   meshhub run bracket.yaml --allow-exec --report bracket.html
input: bracket.step
stages:
  - generate: { size: 8, curvature: 10 }
  - group: { name: wall, of: boundary, where: x < 0.001 }
  - group: { name: tip, of: boundary, where: x > 59.999 }
  - order
  - exec: &solve
      command: [ccx, bracket]
      files: bracket.inp
      mesh: mesh.inp
      to: calculix
      surfaces: true
      result: bracket.frd
  - estimate: &estimate { field: STRESS }
  - repeat:
      count: 8
      watch: { peak stress: peak("STRESS") }
      until: change("peak stress") < 0.02
      stages:
        - refine: { indicator: error, bulk: 0.5 }
        - exec: *solve
        - estimate: *estimate
  - field: { name: von_mises, on: points, value: mises("STRESS") }
output: bracket.vtu

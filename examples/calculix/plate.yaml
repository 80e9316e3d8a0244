# A quarter of a plate in tension, with a hole a fifth as wide. Howland's solution has a peak stress of 3.14 times the tension.
# Each round makes the mesh that should reach a little less than the goal.
#   meshhub run plate.yaml --allow-exec
input: plate.dxf
stages:
  - generate: { size: 25 }
  - order
  - exec: &solve
      command: [ccx, plate]
      files: plate.inp
      mesh: mesh.inp
      to: calculix
      surfaces: true
      result: [plate.frd, plate.dat]
  - estimate: &estimate { field: stresses, target: 0.0008 }
  - repeat:
      count: 6
      watch: { peak stress: peak("STRESS") }
      until: note("error") < 0.001
      stages:
        - adapt: { size: target_size }
        - exec: *solve
        - estimate: *estimate
output: plate.vtu

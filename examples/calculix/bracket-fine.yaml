# The bracket on a very fine mesh, with 125 edges round its hole, to compare bracket.yaml with. It takes some minutes.
#   meshhub run bracket-fine.yaml --allow-exec
input: bracket.step
stages:
  - generate: { size: "min(1.5, 0.2 + 0.2 * abs(hypot(x - 36, y - 30) - 4))" }
  - group: { name: wall, of: boundary, where: x < 0.001 }
  - group: { name: tip, of: boundary, where: x > 59.999 }
  - order
  - repeat:
      count: 1
      watch: { peak stress: peak("STRESS") }
      stages:
        - exec:
            command: [ccx, bracket]
            files: bracket.inp
            mesh: mesh.inp
            to: calculix
            surfaces: true
            result: bracket.frd
output: bracket-fine.vtu

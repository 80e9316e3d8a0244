# A quarter of a square plate in tension, with a crack from each side. The tip is at (0.5, 0).
#   meshhub run cracked-plate.yaml --plugins elasticity.cs
# The stress at the tip has no finite value, and the run says that it keeps growing.
# With --set bulk=1 every cell is refined in every round.
variables:
  goal: 0.05
  bulk: 0.4
plugins: elasticity.cs
stages:
  - grid: { cells: [4, 4], simplices: true }
  - group: { name: ligament, of: boundary, where: y == 0 and x <= 0.5 }
  - elasticity: &solve { fix-x: xmin, fix-y: ligament, load: ymax, pressure: -1 }
  - estimate: { field: stress }
  - repeat:
      count: 30
      watch: { peak stress: peak("stress") }
      until: note("error") < ${goal}
      stages:
        - refine: { strategy: four-triangle, indicator: error, bulk: "${bulk}" }
        - elasticity: *solve
        - estimate: { field: stress }
  - assert: note("error") < ${goal}
output: cracked-plate.vtu

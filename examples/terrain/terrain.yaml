# The air over a mountain, in kilometres. Each round splits into eight the tetrahedra whose indicator is above a share of
# the largest, as González-Yuste et al. do. The indicator stands in for the error of a wind model.
#   meshhub run terrain.yaml --plugins drape.cs
variables:
  mountain: 2.3 * exp(-((x - 18)^2 + (y - 15)^2) / 30)
  rounds: 3
plugins: drape.cs
stages:
  - grid: { cells: [12, 8, 3], max: [45, 30, 9], simplices: true }
  - drape: { ground: "${mountain}" }
  - repeat:
      count: ${rounds}
      stages:
        - field: { name: indicator, value: "size * ${mountain} * exp(-4 * layer)" }
        - refine: { strategy: red-green, indicator: indicator, threshold: 0.3 }
        - drape: { ground: "${mountain}" }
  - assert: inverted == 0 and min_quality > 0.2
  - output: terrain.vtu
  - extract: { group: zmin }
output: ground.vtu

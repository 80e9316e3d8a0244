# A quarter of a thick-walled cylinder under outer pressure. Six triangles to start with; new vertices go onto the circles.
#   meshhub run cylinder.yaml --plugins elasticity.cs
variables:
  goal: 0.05
input: cylinder.msh
geometry: circle(radius=1) + circle(radius=2)
plugins: elasticity.cs
stages:
  - elasticity: &solve { fix-x: left, fix-y: bottom, load: outer, pressure: 1 }
  - estimate: { field: stress }
  - repeat:
      count: 30
      until: note("error") < ${goal}
      stages:
        - refine: { strategy: four-triangle, indicator: error, bulk: 0.5 }
        - elasticity: *solve
        - estimate: { field: stress }
  - assert: note("error") < ${goal}
output: cylinder.vtu

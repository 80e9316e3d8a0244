# A bracket that is held at the top and pulled at the end of its arm. The drawing gives the first mesh and the geometry.
#   meshhub run bracket.yaml --plugins elasticity.cs
variables:
  goal: 0.05
input: bracket.dxf
plugins: elasticity.cs
stages:
  - generate: { size: 1 }
  - group: { name: top, of: boundary, where: y > 5.999 }
  - group: { name: end, of: boundary, where: x > 7.999 }
  - elasticity: &solve { fix-x: top, fix-y: top, load: end, pressure: -1 }
  - estimate: { field: stress }
  - repeat:
      count: 30
      until: note("error") < ${goal}
      stages:
        - refine: { strategy: four-triangle, indicator: error, bulk: 0.5 }
        - elasticity: *solve
        - estimate: { field: stress }
  - assert: note("error") < ${goal}
output: bracket.vtu

# Follows a circular front with the strategy of jump.cs.
#   meshhub run front.yaml --plugins jump.cs
plugins: jump.cs
stages:
  - grid: { cells: [8, 8], simplices: true }
  - field: &front { name: heat, on: points, value: tanh(30 * (sqrt(x^2 + y^2) - 0.6)) }
  - repeat:
      count: 4
      stages:
        - refine: { strategy: jump, across: heat, step: 0.4 }
        - field: *front
output: front.vtu

# Simpson's second example: a plume of effluent, 200 exp(x / 8) K0(r), cut off at a height of 30.
#   meshhub run plume.yaml [--set tolerance=15000 --set cap=400]
# The Bessel function K0 is written as its asymptotic series, which is good to 0.03% here, where r > 6.
variables:
  tolerance: 15000
  cap: 800
  r: (hypot(x, 2 * y) / 8)
stages:
  - grid: { cells: [10, 8], min: [50, -80], max: [2050, 80], half-boundary: true }
  - refine:
      strategy: rectangular
      concentration: min(30, 200 * exp(x / 8 - ${r}) * sqrt(pi / (2 * ${r})) * (1 - 1 / (8 * ${r}) + 9 / (128 * ${r}^2)))
      tolerance: ${tolerance}
      cap: ${cap}
      hanging: true
output:
  - plume.vtu
  - plume.svg

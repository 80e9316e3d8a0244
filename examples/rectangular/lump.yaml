# Simpson's first example: a Gaussian lump, cut off at a height of 20.
#   meshhub run lump.yaml [--set scan=successive]
variables:
  scan: simultaneous
stages:
  - grid: { cells: [5, 5], max: [9, 6], half-boundary: true }
  - refine:
      strategy: rectangular
      concentration: min(20, 100 * exp(-(x - 4.5)^2 / 7.2 - (y - 3)^2 / 5.8))
      tolerance: 10
      scan: ${scan}
      hanging: true
      level-field: true
output:
  - lump.vtu
  - lump.svg

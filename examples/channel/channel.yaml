# From a drawing to a two-dimensional OpenFOAM case, with boundary layers and a finer wake:
#   meshhub run channel.yaml
#   checkMesh
input: channel.dxf
stages:
  - generate: { size: 'min(0.04, 0.012 + 0.2 * distance("cylinder"))' }
  - layers: { walls: [cylinder, walls], layers: 5, ratio: 1.25, first: 'min(0.003, 0.0012 + 0.02 * distance("cylinder"))' }
  - extrude: { along: [0, 0, 0.1], ends: empty }
  - refine: { directions: [x, y], along-walls: true, where: 'x > 0.1 and x < 0.9 and abs(y - 0.2) < 0.1' }
output:
  - { path: channel.foam, openfoam-types: [walls=wall, cylinder=wall] }

# From a drawing to a mesh that is finest at the holes, with every boundary vertex on the drawn curves.
input: bracket.dxf
stages:
  - generate: { size: 4 }
  - refine: { strategy: delaunay, size: '1 + 0.4 * distance("holes")' }
  - smooth
output:
  - bracket.vtu
  - bracket.png

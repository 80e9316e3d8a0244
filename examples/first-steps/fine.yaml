input: part.msh
geometry: part.step
stages:
  - refine: { where: "x < 0.5" }
  - smooth
output: fine.vtu

variables:
  levels: 2
input: part.msh
stages:
  - refine: { where: "x < 0.2", levels: "${levels}" }
  - output: refined.msh
  - smooth: { iterations: 5 }
  - assert: inverted == 0 and min_quality > 0.05
output:
  - fine.vtu
  - { path: fine.msh, to: msh22, binary: true }

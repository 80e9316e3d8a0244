# Laplace's equation on the L-shape, solved by DOLFINx. Each round aims at half the error. At the optimal rate the error goes with
# the number of nodes to the power -1/2, where uniform refinement gives -1/3.
#   meshhub run l-shape.yaml --allow-exec --report l-shape.html
variables:
  python: /usr/bin/python3
input: l-shape.dxf
stages:
  - generate: { size: 0.25 }
  - exec: &solve
      command: ["${python}", laplace.py, "${mesh}", "${result}"]
      mesh: mesh.xdmf
      to: fenics
      result: result.xdmf
  - estimate: &estimate { field: u, reduce: 0.5 }
  - repeat:
      count: 8
      watch: { estimated over true: norm("error") / norm("true_error") }
      until: note("error") < 0.01
      stages:
        - adapt: { size: target_size }
        - exec: *solve
        - estimate: *estimate
output: l-shape.vtu

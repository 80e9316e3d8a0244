# Converts every file in parts/, whatever its format, side by side. A bad file does not stop the others.
#   meshhub run convert.yaml --resume
input: parts/*
stages:
  - orient
output:
  - converted/${name}.vtu
  - { path: "converted/${name}.msh", to: msh22 }

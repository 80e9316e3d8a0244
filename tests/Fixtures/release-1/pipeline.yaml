$schema: meshhub.schema.json
variables:
  meshhub:
  levels: 2
  radius: 2
input: disc.msh
from: msh
plugins: [plugin.cs]
geometry: rim
rim-radius: ${radius}
reach: 0.1
off-group: off
history: disc.history
report: report.html
to: vtu
ascii: false
binary: true
compress: true
strict: true
resume: false
distributed: false
threads: 2
max-cells: 1e5
json: true
quiet: true
stages:
  - orient
  - repeat:
      count: 5
      until: round >= ${levels}
      stages:
        - refine: &uniform { strategy: uniform, factor: 2 }
        - output: ${name}-${round}.vtu
  - refine: { <<: *uniform, level-field: true }
  - exec:
      command: ["${meshhub}", field, "${mesh}", "${result}", --name, solved, --value, "x^2 + y^2", --on, points, --to, vtk]
      mesh: question.msh
      to: msh22
      result: answer.vtk
      timeout: 600
  - exec: ["${meshhub}", check, "${mesh}"]
  - group: { name: east, where: x > 0, tag: 7 }
  - assert:
      - cells == 384 and points == 217 and dimension == 2 and inverted == 0
      - min_quality > 0.5 and mean_quality >= min_quality and abs(measure - 4 * pi) < 0.05
      - min("level") == 3 and max("level") == 3 and sum("level") == 3 * cells and mean("level") == 3
      - norm("solved") > 0 and count("quality < 0.3") == 0 and members("east") > 0
output:
  - ${name}.vtu
  - { path: text.msh, to: msh22, ascii: true, renumber: true }
  - { path: packed.xml, to: vtu, binary: true, compress: true }

# A loop round CalculiX on a whole deck. The stress is 10 everywhere, and the end moves by 1.
input: ../decks/job.inp
model: true
plugins: [../plugin.cs]
report: loop.log
stages:
  - exec: &solve
      command: [ccx, job]
      mesh: job.inp
      to: calculix
      types: [CPS4]
      files: [stages.yaml]
      folder: work
      result: [job.frd, "j*.frd"]
      fail-on: ["*ERROR", singular]
  - repeat:
      count: 5
      watch: { reach: 'round(100 * max("DISP"))' }
      until: change("reach") < 0.01
      stages: [refine, exec: *solve]
  - repeat:
      count: 1
      watch: [cells]
      stages: [exec: *solve, estimate: { field: DISP }]
  - assert:
      - cells == 32 and note("error") < 1e-3
      - abs(peak("STRESS") - 10) < 1e-3 and abs(min("mises('STRESS')") - 10) < 1e-3

input: part.msh
stages:
  - exec: &solve { command: [./solve.sh, "${mesh}", "${result}"], timeout: 600 }
  - repeat:
      count: 10
      until: norm("error") < 0.06
      stages:
        - refine: { indicator: error, bulk: 0.7 }
        - exec: *solve
        - output: round-${round}.vtu

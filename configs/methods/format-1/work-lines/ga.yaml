description: Mélo and Senne's five steps, with a pool of lines, the genetic algorithm and patterns of days off.
search:
  use: sequence
  stages:
    - use: repeat
      share: 0.9
      patience: 10
      stages:
        - use: pool-lines
          pool: 10000
          cover: {use: method, name: ga-run, problem: set-cover, share: 0.5, patience: 5000}
          mend: relink-lines
    - {use: staff-by-patterns, patterns: [6x1]}

description: Mélo and Senne's five steps, with pools of lines, the genetic algorithm and patterns of days off.
search:
  use: sequence
  stages:
    - use: sequence
      share: 0.9
      stages:
        - use: pool-lines  # all trips at once, as in the paper
          share: 0.2
          pool: 10000
          cover: {use: method, name: ga-run, problem: set-cover, share: 0.5, patience: 5000}
          mend: {use: relink-lines, until_legal: true}
        - use: repeat  # then a few lines at a time, where a pool can hold a cover with no trip twice
          patience: 3000
          stages:
            - use: cover-group
              cover:
                use: method
                name: ga-run
                problem: set-cover
                population: 20
                patience: 150
                initialiser: {cheapest: null}
                mutation: {cheapest: null}
    - {use: staff-by-patterns, patterns: [6x1]}

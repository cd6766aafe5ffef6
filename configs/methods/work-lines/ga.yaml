description: Mélo and Senne's five steps, with pools of lines, the genetic algorithm and patterns of days off.
search:
  use: sequence
  stages:
    - use: repeat
      share: 0.9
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

description: The search that suits the solution, for any of the engine's representations.
search:
  use: by-solution
  labelled:
    use: sequence
    stages:
      - {use: method, name: annealing, share: 0.05}
      - {use: column-generation, share: 0.4, dives: 2, listed: 20000}
      - &exact {use: by-size, items: 600, small: {use: branch-and-price, share: 0.3}}
      - lns
  ordered: {use: method, name: annealing}
  choosing:
    use: sequence
    stages: [{use: strings, share: 0.2}, *exact, strings]
  free: strings
  permutation: &greedy
    use: by-budget
    evaluations_a_pair: 100
    small:
      use: sequence
      stages:
        - {use: place-each, anew: true, descend: false, share: 0.5}
        - {use: method, name: annealing}
    large:
      use: sequence
      stages:
        - {use: place-each, anew: true, share: 0.1}
        - use: portfolio
          members:
            - use: parallel
              algorithm:  # iterated greedy
                use: ils
                perturbations: [rebuild]
                local: place-each
                levels: 2
                acceptance: {use: annealing, first_temperature: 0.05, last_temperature: 0.02}
            - {use: method, name: annealing}
  assignment: *greedy
  machines: {use: method, name: annealing}
  grid:
    use: sequence
    stages:
      - {use: method, name: annealing, share: 0.02}
      - use: repeat
        stages: [{use: parallel, algorithm: row-generation, share: 0.5}]
  selection: {use: method, name: best, problem: set-cover}

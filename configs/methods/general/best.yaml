description: The search that suits the solution, for chains, permutations, assignments and selections.
search:
  use: by-solution
  labelled:
    use: sequence
    stages:
      - {use: method, name: annealing, share: 0.05}
      - {use: column-generation, share: 0.4, dives: 2, listed: 20000}
      - lns
  ordered: {use: method, name: annealing}
  free: strings
  permutation: &greedy
    use: sequence
    stages:
      - {use: place-each, anew: true, share: 0.3}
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
  selection: {use: method, name: best, problem: set-cover}

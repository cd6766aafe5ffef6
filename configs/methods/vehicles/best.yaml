description: The cheapest blocks and a bound, by minimum-cost flow. With several kinds of bus or shifts, column generation follows, and then annealing.
search:
  use: by-model
  tasks: exact-blocks
  pieces:
    use: sequence
    stages:
      - {use: exact-blocks, share: 0.3}
      - use: on-links
        share: 0.7
        algorithm:
          use: sequence
          stages: [{use: column-generation, share: 0.6, dives: 2, listed: 20000}, {use: lns, patience: 60}]
      - {use: method, name: annealing}

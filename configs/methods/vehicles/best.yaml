description: The cheapest blocks and a bound, by minimum-cost flow. With several kinds of bus or batteries, annealing follows.
search:
  use: by-model
  tasks: exact-blocks
  pieces:
    use: sequence
    stages: [{use: exact-blocks, share: 0.5}, {use: method, name: annealing}]

description: Annealing for a start, and then large neighbourhood search by column generation.
search:
  use: sequence
  stages:
    - {use: method, name: annealing, share: 0.4}
    - lns

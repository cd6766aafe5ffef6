description: As for crews. The labels prove nothing, so there is no bound.
search:
  use: portfolio
  opening: {use: method, name: annealing, share: 0.1}
  members:
    - {use: lns, items: [100, 1500]}
    - {use: method, name: annealing}
  beside:
    - {use: column-generation, share: 0.5, prove: false, failures: 2}

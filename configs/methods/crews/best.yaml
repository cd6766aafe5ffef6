description: Annealing, then whatever gains most. Beside it, column generation and a bound.
search:
  use: portfolio
  opening: {use: parallel, share: 0.9, algorithm: {use: method, name: opening, problem: crews}}
  beside:
    - {use: column-generation, share: 0.5, prove: false, failures: 2}
    - {use: column-generation, share: 0.85, dives: 0, listed: 5000}
    - duty-bound
  members:
    - {use: lns, items: [100, 1500], solver: {use: column-generation, prove: false, failures: 3}}
    - {use: parallel, algorithm: {use: method, name: opening, problem: crews}}

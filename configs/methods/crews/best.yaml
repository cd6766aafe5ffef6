description: Annealing, then whatever gains most. Beside it, dives in the LP of all duties, and a bound.
search:
  use: portfolio
  opening: {use: parallel, share: 0.9, algorithm: {use: method, name: opening, problem: crews}}
  beside:
    - &dives {use: column-generation, share: 0.4, prove: false, dives: 5, failures: 2, most_arcs: 25000000}
    - {use: on-plain-legs, share: 0.85, algorithm: {use: column-generation, dives: 0, listed: 5000}}
    - duty-bound
  members:
    - {use: lns, items: [100, 1500], solver: {use: column-generation, prove: false, failures: 3}}
    - {use: parallel, algorithm: {<<: *dives, share: 1}}
    - {use: parallel, algorithm: {use: method, name: opening, problem: crews}}

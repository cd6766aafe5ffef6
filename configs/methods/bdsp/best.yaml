description: As for crews. The labels prove nothing, so there is no bound.
search:
  use: portfolio
  opening: {use: parallel, share: 0.9, algorithm: {use: method, name: opening, problem: crews}}
  beside:
    - {use: column-generation, share: 0.4, prove: false, dives: 8, failures: 2, most_arcs: 25000000}
  members:
    - {use: lns, items: [100, 1500], solver: {use: column-generation, prove: false, failures: 3}}
    - {use: parallel, algorithm: {use: method, name: opening, problem: crews}}

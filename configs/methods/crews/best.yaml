description: Annealing for a start, then whatever gains most, with column generation and a bound beside it.
search:
  use: portfolio
  opening:
    use: parallel
    share: 0.85
    algorithm: &anneal
      use: adaptive-annealing
      # Most duties may break rules at first. That leaves too few, and a duty is easier opened than closed.
      broken: 0.8
      first_uphill: 0.015
      last_uphill: 0.001
      sweeps: 10000
      neighborhoods: [relocate, swap, {use: tails, weight: 3}, {use: segments, weight: 3}]
  members:
    - {use: lns, items: [100, 1500]}
    - {use: parallel, algorithm: {<<: *anneal, sweeps: null}}
  beside:
    - {use: column-generation, share: 0.5, prove: false, failures: 2}
    - {use: column-generation, share: 0.85, dives: 0, listed: 5000}
    - duty-bound

description: Simulated annealing that finds its own temperatures and penalties, for any of the engine's representations.
search:
  use: by-solution
  ordered:
    use: divide
    algorithm:
      use: adaptive-annealing
      neighborhoods: [relocate, swap, {use: tails, weight: 3}, {use: segments, weight: 3}, {use: rekind, weight: 0.2}]
  choosing: {use: strings, recombine: 0}
  free: {use: strings, recombine: 0}
  permutation:
    use: parallel
    algorithm: {use: adaptive-annealing, neighborhoods: [reinsert, interchange, invert], select: roulette-wheel}
  assignment:
    use: parallel
    algorithm: {use: adaptive-annealing, neighborhoods: [reassign, trade-values], select: roulette-wheel}
  machines:
    use: parallel
    algorithm: {use: adaptive-annealing, neighborhoods: [critical-moves], first_uphill: 0.1, last_uphill: 0.01}
  grid:
    use: sequence
    stages:
      - {use: re-solve-rows, share: 0.1}
      - use: parallel
        algorithm: {use: adaptive-annealing, neighborhoods: [trade-stretches, fill-stretch, swap-own-days]}
      - re-solve-rows
  selection:
    use: parallel
    algorithm: {use: adaptive-annealing, neighborhoods: [flip-columns]}

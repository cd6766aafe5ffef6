description: Simulated annealing that finds its own temperatures and penalties, for any problem on chains.
search:
  use: by-solution
  ordered:
    use: divide
    algorithm:
      use: adaptive-annealing
      neighborhoods: [relocate, swap, {use: tails, weight: 3}, {use: segments, weight: 3}, {use: rekind, weight: 0.2}]
  free: {use: strings, recombine: 0}

description: The annealing with which best opens. It ends once more time would gain little.
search:
  use: adaptive-annealing
  # Most duties may break rules at first. That leaves too few, and a duty is easier opened than closed.
  broken: 0.8
  first_uphill: 0.015
  last_uphill: 0.001
  sweeps: 8000
  least_share: 0.2
  neighborhoods: [relocate, swap, {use: tails, weight: 3}, {use: segments, weight: 3}]

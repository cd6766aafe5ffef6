description: Vilas Boas (2018). Weekdays in SCIP, then VNS with tabu search on the weekends.
search:
  use: weekdays-first
  scaled_patience: true
  improve:
    use: vns
    levels: 1
    perturbations:
      - {use: random-moves, neighborhoods: [swap-weekend-day], moves: 1}
      - {use: random-moves, neighborhoods: [swap-weekends], moves: 1}
      - all-pairs-day
      - all-pairs-weekend
    local:
      use: tabu
      neighborhoods: [swap-weekend-day, swap-weekends]
      tenure: 10
      period: 0
      candidates: 500
      patience: 200

description: The vehicle-crew paper's ILS, with VND and tabu search with adaptive relaxation.
search:
  use: ils
  levels: 5
  failures: 50
  perturbations:
    - use: random-moves
      moves: 2
      per_level: 1
      neighborhoods:
        - {use: propagated, move: relocate}
        # A trip and its return. A one-way trip that moves alone leaves two buses at the wrong terminal.
        - {use: propagated, move: &round-trip {use: segments, longest: 2}}
  local:
    use: sequence
    stages:
      - use: trip-descent  # step 1: moves that lower the whole cost, and do not raise that of the buses
        neighborhoods:
          - {use: propagated, move: relocate, ceiling: 1}
          - {use: propagated, move: swap, ceiling: 1}
          - {use: propagated, move: *round-trip, ceiling: 1}
      - use: vnd
        stages:
          - use: repeat  # step 2: the duties
            patience: 1
            stages:
              - &tabu
                use: tabu
                patience: 50
                tenure: [3, 8]
                period: 2
                relaxation: 1024
                candidates: 1000
                neighborhoods: [{use: duty-moves, move: relocate}]
              - {<<: *tabu, candidates: 200, neighborhoods: [{use: duty-moves, move: swap}]}
          - use: trip-descent  # step 3: the whole cost
            neighborhoods:
              - {use: propagated, move: relocate, ceiling: 1.2}
              - {use: propagated, move: swap, ceiling: 1.2}
              - {use: propagated, move: *round-trip, ceiling: 1.2}

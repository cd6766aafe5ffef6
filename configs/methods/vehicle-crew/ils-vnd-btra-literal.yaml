description: ils-vnd-btra to the letter. Its moves take one trip, and its step 1 looks at the bus cost alone.
search:
  use: ils
  levels: 5
  failures: 50
  restart: false
  perturbations:
    - use: random-moves
      moves: 2
      per_level: 1
      neighborhoods: [{use: propagated, move: &relocate {use: relocate, near: false}}]
  local:
    use: sequence
    stages:
      - use: trip-descent  # step 1: the bus cost alone
        neighborhoods:
          - {use: propagated, move: *relocate, judge: buses}
          - {use: propagated, move: &swap {use: swap, near: false}, judge: buses}
      - use: vnd
        stages:
          - use: repeat  # step 2: the duties
            patience: 1
            stages:
              - use: tabu
                patience: 50
                tenure: [3, 8]
                period: 4
                relaxation: 128
                neighborhoods: [{use: duty-moves, move: *relocate}]
              - use: tabu
                patience: 50
                tenure: [3, 8]
                period: 4
                relaxation: 128
                candidates: 2000  # swaps grow with the square of the tasks, and would take nearly all the time
                neighborhoods: [{use: duty-moves, move: *swap}]
          - use: trip-descent  # step 3: the whole cost
            neighborhoods:
              - {use: propagated, move: *relocate, ceiling: 1.2}
              - {use: propagated, move: *swap, ceiling: 1.2}

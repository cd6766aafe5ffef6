description: For duties of pieces. Blocks that suit crews, duties on them, and then both moved together.
search:
  use: sequence
  stages:
    - {use: whole-bound, share: 0.05}
    - {use: exact-blocks, share: 0.2}
    - use: parallel
      share: 0.7
      algorithm:
        use: adaptive-annealing
        neighborhoods:
          - {use: duty-moves, move: tails, weight: 3}
          - {use: duty-moves, move: segments, weight: 3}
          - {use: duty-moves, move: relocate}
          - {use: bus-moves, move: tails}
          - {use: bus-moves, move: segments, weight: 0.5}
          - {use: bus-moves, move: tails, crews: follow, weight: 2}
          - {use: bus-moves, move: segments, crews: follow}
          - {use: detour, weight: 0.3}
          - {use: retype, weight: 0.1}
          - {use: recharge, weight: 0.1}
    - {use: on-duties, algorithm: lns}

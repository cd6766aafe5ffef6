description: Simulated annealing on the blocks, their kinds of bus and their charges.
search:
  use: by-model
  tasks:
    use: divide
    algorithm:
      use: adaptive-annealing
      neighborhoods: [relocate, swap, {use: tails, weight: 3}, {use: segments, weight: 3}, {use: rekind, weight: 0.2}]
  batteries:
    use: parallel
    algorithm:
      use: adaptive-annealing
      neighborhoods:
        - {use: bus-moves, move: tails, weight: 3}
        - {use: bus-moves, move: segments, weight: 2}
        - {use: bus-moves, move: relocate}
        - detour
        - {use: recharge, weight: 0.5}
        - {use: retype, weight: 0.2}
        - shift-trips

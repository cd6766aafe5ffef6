description: For duties of pieces. Blocks that suit crews, duties on them, and then whatever gains most.
search:
  use: sequence
  stages:
    - {use: whole-bound, share: 0.05}
    - use: for-crews
      share: 0.1
      algorithm:
        use: sequence
        stages:
          - {use: exact-blocks, share: 0.6}
          - use: parallel
            algorithm:
              use: adaptive-annealing
              first_uphill: 0.01
              broken: 0.1
              neighborhoods:
                - {use: bus-moves, move: tails, weight: 3}
                - {use: bus-moves, move: segments, weight: 2}
                - {use: bus-moves, move: relocate, weight: 0.5}
                - {use: detour, weight: 0.5}
                - {use: recharge, weight: 0.1}
                - {use: retype, weight: 0.05}
    - {use: on-duties, share: 0.1, algorithm: {use: method, name: annealing, problem: crews}}
    - use: portfolio
      members:
        - use: parallel
          algorithm: &cool
            use: adaptive-annealing
            first_uphill: 0.002
            broken: 0.01
            neighborhoods: &moves
              - {use: duty-moves, move: tails, weight: 2}
              - {use: duty-moves, move: segments, weight: 2}
              - {use: duty-moves, move: relocate, weight: 0.5}
              - {use: bus-moves, move: tails}
              - {use: bus-moves, move: segments, weight: 0.5}
              - {use: bus-moves, move: tails, crews: follow, weight: 2}
              - {use: bus-moves, move: segments, crews: follow}
              - {use: detour, weight: 0.3}
              - {use: recharge, weight: 0.1}
              - {use: retype, weight: 0.05}
        - &recut {use: on-duties, algorithm: lns}
        - use: parallel
          algorithm:
            use: annealing
            first_temperature: 0.004
            last_temperature: 0.001
            first_penalty: 0.3
            last_penalty: 3
            neighborhoods: *moves
        - use: sequence
          stages:
            - {use: parallel, share: 0.6, algorithm: {<<: *cool, first_uphill: 0.01, broken: 0.1}}
            - *recut

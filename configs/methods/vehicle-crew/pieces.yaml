description: For duties of pieces. Annealing on both halves, and then whatever gains most. Beside it, a bound and a dive.
search:
  use: portfolio
  opening:
    use: sequence
    stages:
      - use: for-crews
        share: 0.08
        algorithm:
          use: sequence
          stages:
            - {use: exact-blocks, share: 0.6}
            - use: adaptive-annealing
              first_uphill: 0.01
              broken: 0.1
              neighborhoods:
                - {use: bus-moves, move: tails, weight: 3}
                - {use: bus-moves, move: segments, weight: 2}
                - {use: bus-moves, move: relocate, weight: 0.5}
                - {use: detour, weight: 0.5}
                - {use: recharge, weight: 0.1}
                - {use: retype, weight: 0.05}
      - {use: on-duties, share: 0.05, algorithm: {use: method, name: opening, problem: crews}}
      - use: parallel
        share: 0.85
        algorithm: &warm
          use: adaptive-annealing
          # Many duties may break rules at first, which is how the search gets rid of some.
          broken: 0.35
          first_uphill: 0.007
          last_uphill: 0.0007
          sweeps: 6000
          neighborhoods:
            - {use: duty-moves, move: tails}
            - {use: duty-moves, move: segments, weight: 0.5}
            - {use: buses-follow, move: tails, weight: 4}
            - {use: buses-follow, move: segments, weight: 2}
            - {use: bus-moves, move: tails}
            - {use: bus-moves, move: tails, crews: follow, weight: 2}
            - {use: bus-moves, move: segments, crews: follow}
            - {use: spare-changes, move: tails, weight: 0.2}
            - {use: detour, weight: 0.3}
            - {use: recharge, weight: 0.1}
            - {use: retype, weight: 0.05}
            - {use: shift-trips}
  beside:
    - {use: whole-bound, share: 0.6}
    - &dive
      use: sequence
      stages:
        - {use: joint-dive, share: 0.7}
        - {use: on-duties, share: 0.4, algorithm: {use: lns, patience: 15}}
        - &cool {<<: *warm, broken: 0.01, first_uphill: 0.002, last_uphill: 0.0003, sweeps: 2000}
  members:
    - &recut {use: on-duties, algorithm: lns}
    - {use: parallel, algorithm: {<<: *cool, sweeps: null}}
    - use: sequence
      stages: [{use: parallel, share: 0.8, algorithm: {<<: *warm, sweeps: null}}, *recut]

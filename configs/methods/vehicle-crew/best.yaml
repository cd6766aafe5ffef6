description: Exact blocks and annealing, then whatever gains most, with a dive in the LP of both halves and a bound beside it.
search:
  use: by-model
  pieces: {use: method, name: pieces}
  tasks:
    use: sequence
    stages:
      - {use: exact-blocks, share: 0.5}
      - use: portfolio
        opening:
          use: parallel
          share: 0.9
          algorithm:
            use: sequence
            stages:
              - use: on-duties
                share: 0.5
                algorithm:
                  use: adaptive-annealing
                  broken: 0.8
                  first_uphill: 0.015
                  last_uphill: 0.001
                  sweeps: 5000
                  neighborhoods: [relocate, swap, {use: tails, weight: 3}, {use: segments, weight: 3}]
              - &cool
                use: adaptive-annealing
                broken: 0.05
                first_uphill: 0.003
                sweeps: 5000
                neighborhoods:
                  - {use: duty-moves, move: tails}
                  - {use: duty-moves, move: segments, weight: 0.5}
                  - {use: buses-follow, move: tails, weight: 4}
                  - {use: buses-follow, move: segments, weight: 2}
                  - {use: bus-moves, move: tails}
                  - {use: bus-moves, move: tails, crews: follow, weight: 2}
                  - {use: bus-moves, move: segments, crews: follow}
                  - {use: spare-changes, move: tails, weight: 0.2}
        members:
          - &recut {use: on-duties, algorithm: {use: lns, patience: 50}}
          - {use: parallel, algorithm: {<<: *cool, broken: 0.005, first_uphill: 0.0005, last_uphill: 0.0001}}
          - {use: parallel, algorithm: {<<: *cool, broken: 0.3, first_uphill: 0.01, sweeps: null}}
        beside:
          - use: sequence
            share: 0.7
            stages:
              - {use: joint-dive, share: 0.9}
              - {use: on-duties, share: 0.6, algorithm: {use: lns, patience: 15}}
          - whole-bound

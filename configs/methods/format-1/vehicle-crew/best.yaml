description: The best sequential schedule, then buses and crews moved together, in turn with LNS on the duties.
search:
  use: sequence
  stages:
    - {use: whole-bound, share: 0.05}
    - use: by-size
      items: 800
      # Here other blocks altogether can save duties, and only a hot start finds them.
      small:
        use: sequence
        stages:
          - {use: method, name: sequential-best, share: 0.15}
          - &relink  # too cold to undo the duties; its firm penalties also mend what is still illegal
            use: parallel
            share: 0.03
            algorithm: &cold
              use: annealing
              first_temperature: 0.006
              last_temperature: 0.001
              first_penalty: 0.05
              last_penalty: 10
              neighborhoods: &moves
                - {use: duty-moves, move: tails}
                - {use: duty-moves, move: segments, weight: 0.5}
                - {use: buses-follow, move: tails, weight: 4}
                - {use: buses-follow, move: segments, weight: 2}
                - {use: bus-moves, move: tails}
                - {use: bus-moves, move: segments, weight: 0.7}
                - {use: bus-moves, move: relocate, crews: follow, weight: 0.4}
                - {use: bus-moves, move: tails, crews: follow, weight: 2}
                - {use: bus-moves, move: segments, crews: follow}
                - {use: spare-changes, move: tails, weight: 0.2}
          - use: parallel
            share: 0.9
            algorithm:
              use: race
              starts: 16
              opening_share: 0.55
              opening:
                use: sequence
                stages:
                  - exact-blocks
                  - use: annealing
                    share: 0.85
                    first_temperature: 0.14
                    last_temperature: 0.02
                    first_penalty: 0.005
                    last_penalty: 0.04
                    neighborhoods: *moves
                  - {<<: *cold, share: 0.4, first_temperature: 0.02}
                  - &recut {use: on-duties, algorithm: {use: lns, patience: 3}}
              algorithm:
                use: sequence
                stages:
                  - use: annealing  # firm penalties keep what made this start good, such as its few duties
                    share: 0.8
                    first_temperature: 0.055
                    last_temperature: 0.012
                    first_penalty: 0.04
                    last_penalty: 0.1
                    neighborhoods: *moves
                  - {<<: *cold, share: 0.4, first_temperature: 0.02}
                  - *recut
          - &alternate
            use: sequence
            stages:
              - {use: on-duties, share: 0.5, algorithm: lns}
              - {<<: *relink, share: 0.6}
              - {use: on-duties, algorithm: lns}
      large:
        use: sequence
        stages:
          - {use: method, name: sequential-best, share: 0.6}
          - {<<: *relink, share: 0.45}
          - *alternate

description: For duties of pieces. Blocks that suit crews, annealing on both halves, and then whatever gains most. Beside it, dives and a bound.
search:
  use: sequence
  stages:
    - use: for-crews
      share: 0.07
      algorithm:
        use: sequence
        stages:
          - {use: exact-blocks, share: 0.6}
          - {use: on-links, share: 0.7, algorithm: {use: column-generation, prove: false}}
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
                - {use: shift-trips, weight: 0.5}
    - {use: by-size, items: 6000, large: {use: method, name: districts, share: 0.88}}
    - use: portfolio
      opening:
        use: parallel
        share: 0.7
        algorithm:
          use: sequence
          stages:
            # On a large timetable, a legal schedule comes first.
            - use: by-size
              items: 1200
              large: {use: on-duties, share: 0.1, algorithm: {use: method, name: opening, problem: crews}}
            - &warm {use: method, name: together, share: 0.98, sweeps: 6000}
            - {use: on-duties, algorithm: {use: method, name: opening, problem: crews, broken: 0.005, first_uphill: 0.002, sweeps: 100, least_share: 0}}
      beside:
        - use: by-size  # A city's duties have too many links for column generation.
          items: 15000
          share: 0.55
          small:
            use: sequence
            stages:
              # While duties break rules, bus moves would spoil the blocks to mend them.
              - {use: on-duties, share: 0.05, algorithm: {use: method, name: opening, problem: crews}}
              - {use: joint-dive, share: 0.65}
              - {<<: *warm, share: 0.4, broken: 0.005, first_uphill: 0.002, last_uphill: 0.0003, sweeps: 1000}
              - &dive {use: on-duties, share: 0.7, algorithm: {use: column-generation, prove: false, failures: 2, most_arcs: 25000000}}
              - &cool {<<: *warm, share: 1, broken: 0.005, first_uphill: 0.002, last_uphill: 0.0003, sweeps: 1000}
        - {use: whole-bound, share: 0.95}
      members:
        - {use: on-duties, algorithm: lns}
        - {use: parallel, algorithm: {<<: *cool, sweeps: 4000}}
        - {use: parallel, algorithm: {use: sequence, stages: [{<<: *dive, share: 0.8}, *cool]}}
        - {use: parallel, algorithm: {<<: *warm, share: 1, sweeps: null}}
        - {use: sequence, stages: [{use: part-blocks, share: 0.5}, *cool]}

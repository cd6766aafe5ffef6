description: Exact blocks and annealing, then whatever gains most. Beside it, a dive in the LP of buses and duties, and a bound.
search:
  use: by-model
  pieces: {use: method, name: pieces}
  tasks:
    use: sequence
    stages:
      - {use: exact-blocks, share: 0.5}
      - {use: by-size, items: 6000, large: {use: method, name: districts, share: 0.98}}
      - use: portfolio
        opening:
          use: parallel
          share: 0.95
          algorithm:
            use: sequence
            stages:
              - {use: on-duties, share: 0.35, algorithm: {use: method, name: opening, problem: crews}}
              - &warm {use: method, name: together, broken: 0.2, first_uphill: 0.008, last_uphill: 0.001, sweeps: 5000}
        beside:
          - &dive
            use: sequence
            share: 0.85
            stages:
              - {use: joint-dive, share: 0.85}
              - {use: on-duties, share: 0.4, algorithm: {use: lns, patience: 15}}
              - {use: on-duties, share: 0.7, algorithm: {use: column-generation, prove: false, failures: 2}}
              - &cool {<<: *warm, broken: 0.002, first_uphill: 0.003, last_uphill: 0.0005, sweeps: 1000}
          - whole-bound
        members:
          - {use: on-duties, algorithm: {use: lns, patience: 50}}
          - {use: parallel, algorithm: {<<: *cool, sweeps: 5000}}
          - {use: parallel, algorithm: {<<: *warm, sweeps: null}}
          - {use: parallel, algorithm: {<<: *dive, share: 1}}

description: A quick, cool annealing of a city's duties and then of both halves, district by district. It is how best opens there.
search:
  use: districts
  algorithm:
    use: sequence
    stages:
      - use: on-duties
        share: 0.25
        algorithm: {use: method, name: opening, problem: crews, broken: 0.4, first_uphill: 0.005, sweeps: 2000, least_share: 0}
      - {use: method, name: together, broken: 0.015, first_uphill: 0.003, last_uphill: 0.0005, sweeps: 2000, share: 0.98}
      - {use: on-duties, algorithm: {use: method, name: opening, problem: crews, broken: 0.005, first_uphill: 0.002, sweeps: 50, least_share: 0}}

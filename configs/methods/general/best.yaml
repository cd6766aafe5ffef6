description: For any problem on chains. With labels, annealing, a bound and large neighbourhood search.
search:
  use: by-solution
  labelled:
    use: sequence
    stages:
      - {use: method, name: annealing, share: 0.05}
      - {use: column-generation, share: 0.4, dives: 2, listed: 20000}
      - lns
  ordered: {use: method, name: annealing}
  free: strings

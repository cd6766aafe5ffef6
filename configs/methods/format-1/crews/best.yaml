description: Annealing for a start, column generation for a bound, and then large neighbourhood search.
search:
  use: by-size
  items: 3000
  small:
    use: sequence
    stages:
      - {use: method, name: annealing, problem: crews, share: 0.15}
      - {use: column-generation, share: 0.3, dives: 0}
      - lns
  # On a whole city, annealing gains faster than anything else until it has run for many minutes.
  large:
    use: sequence
    stages:
      - {use: method, name: annealing, problem: crews, share: 0.8}
      - lns

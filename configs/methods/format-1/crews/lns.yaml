description: As best, but no time goes to a bound.
extends: best
search:
  small:
    stages:
      - {use: method, name: annealing, problem: crews, share: 0.2}
      - lns

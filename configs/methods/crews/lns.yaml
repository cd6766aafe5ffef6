description: As best, but no time goes to a bound.
extends: best
search:
  beside: []

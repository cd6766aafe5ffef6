description: The dissertation's method, which splits, merges and solves its two compact models in SCIP.
search:
  use: compact-models
  regions: true
  slack: 1.1
  valid_inequalities: true
  warm_start: true
  gap: 0

description: Dismiss crews while annealing can mend the roster, then even out the hours.
search:
  use: sequence
  stages:
    - use: repeat
      share: 0.6
      patience: 40
      stages:
        - use: fewer-crews
          mend: &mend
            {use: annealing, neighborhoods: &moves [swap-stretches, {use: relink-rotas, weight: 0.05}], first_temperature: 0.15, last_temperature: 0.1}
    - use: even-hours
      share: 0.1
      algorithm: &settle
        {use: annealing, neighborhoods: *moves, first_temperature: 0.2, last_temperature: 0.02}
    - use: even-hours
      share: 0.5
      squares: false
      algorithm: {use: repeat, patience: 12, stages: [{use: move-spares, mend: *mend, settle: *settle}]}
    - use: even-hours
      share: 0.7
      algorithm:
        use: parallel
        algorithm:
          {use: annealing, neighborhoods: *moves, first_temperature: 0.3, last_temperature: 0.003}
    - use: even-hours
      share: 0.4
      algorithm: {use: repeat, stages: [redeal]}
    # Squares can trade a little cost for evenness, so the last stages see the true order.
    - use: even-hours
      share: 0.6
      squares: false
      algorithm:
        {use: annealing, neighborhoods: *moves, first_temperature: 0.5, last_temperature: 0.001}
    - use: even-hours
      squares: false
      algorithm:
        {use: annealing, neighborhoods: *moves, first_temperature: 1.0e-6, last_temperature: 1.0e-7}

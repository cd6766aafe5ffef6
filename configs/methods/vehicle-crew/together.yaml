description: One annealing of buses and duties together, with every move. A move that the rules have no use for idles.
search:
  use: adaptive-annealing
  # Many duties may break rules at first, which is how the search gets rid of some.
  broken: 0.35
  first_uphill: 0.007
  last_uphill: 0.0007
  neighborhoods:
    - {use: duty-moves, move: tails}
    - {use: duty-moves, move: segments, weight: 0.5}
    - {use: buses-follow, move: tails, weight: 4}
    - {use: buses-follow, move: segments, weight: 2}
    - {use: bus-moves, move: tails}
    - {use: bus-moves, move: tails, crews: follow, weight: 2}
    - {use: bus-moves, move: segments, crews: follow}
    - {use: bus-moves, move: relocate, weight: 0.2}
    - {use: spare-changes, move: tails, weight: 0.2}
    - {use: detour, weight: 0.3}
    - {use: recharge, weight: 0.1}
    - {use: retype, weight: 0.05}
    - shift-trips

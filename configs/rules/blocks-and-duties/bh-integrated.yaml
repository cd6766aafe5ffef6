# Belo Horizonte's rules for scheduling buses and crews together: concave costs, and none for a bus itself.
extends: standard
whole_tasks: true
split_block_share: 0.6          # cap on depot stays, as a share of fleet
vehicle: 0
block_route_change: 5
relief: [1, 2]                  # off-peak and peak
change: [1, 2]
crew_travel: false
route_change: group
sign_on: 0
sign_off: 0
normal: 420
max_worked: 540
max_stretch: null
split_duty_share: null
split_duties_per_vehicle: 1.25
duty: 100
paid: 0
split: 0
vehicle_change: 19
duty_route_change: 5
place_change: 5
crew_weight: 2.5
concave: true

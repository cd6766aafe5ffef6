# The default rules, with linear costs that stand for money.
# Copy this file, change it and pass it as --rules FILE. Times are minutes or H:MM; null turns a cap off.

# Buses
min_layover: 0                  # shortest wait before a trip
max_layover: 119                # a bus with longer to wait goes to the depot and back
layover_share: 0                # recovery after a trip, as a share of its length
interline: any                  # a bus's changes of route away from the depot: any, group or none
detours: false                  # true: a bus may go by its depot or a charger even if it could wait
pull_out_margin: 0              # a run from the depot arrives this long before its trip
trip_shift: 0                   # a trip may leave this much early or late
headway_change: null            # most by which shifts change the gap between two departures
min_charge: 5                   # shortest charge
unattended: null                # longest stand in the street with no driver
depot_stay: 120                 # a depot visit this long counts as a stay
split_block_share: null         # cap on depot stays, as a share of fleet
fleet: null                     # base of the caps; null: the most trips under way at once

# Bus costs
vehicle: 1000                   # a bus
deadhead: 2                     # a minute of empty running, unless concave
block_route_change: 0           # a bus changes route
trip_shift_cost: 0              # a minute by which a trip is shifted
vehicle_weight: 1               # weight of the bus cost in vehicle-crew

# Duties. A pair is [off-peak, peak]; one number means both.
whole_tasks: false              # true: duties are of whole tasks, as in the papers
peaks: [["5:00", "8:00"], ["16:00", "19:00"]]
relief: [0, 0]                  # wait of a bus that lets crews change over
change: [5, 5]                  # time to change bus, net of travel
change_is_work: false           # true: that time is taken off the pause before it
crew_travel: true               # false: crews travel between place groups only in a split gap
route_change: any               # within a duty: any, group or none
report_at_depot: false          # true: travel from and back to the depot is worked time
paid_travel: false              # true: travel is never part of the unpaid gap
split_at_depot: false           # true: the split is spent at the depot
sign_on: 10                     # worked before the first task
sign_off: 5                     # worked after the last task
normal: 440                     # every duty is paid this; more is overtime
overtime_after: null            # worked time above which overtime begins; null: normal
unpaid_meal: null               # as {least: 30, most: 60}
max_worked: 560                 # spread less the unpaid gap
max_spread: 780                 # sign-on to sign-off
split_gap: 120                  # the longest gap is unpaid if it lasts this long
break_length: 30                # shortest gap, net of travel, that is a break
max_stretch: 330                # longest time without a break
max_vehicle_changes: null       # most changes of bus in a duty
split_duty_share: 0.5           # cap on split duties, as a share of duties
split_duties_per_vehicle: null  # cap on split duties, as a share of fleet

# The agreement as data. The rule sets city, eu, german, gb, clt and us are examples.
require: {}                     # ranges of measures that every duty meets
breaks: []                      # rules on pauses
duty_types: {}                  # kinds of duty, with their own pay
quotas: []                      # limits on the numbers of some duties
premiums: []                    # further costs by measure
night: ["22:00", "6:00"]        # the hours that the measure night counts
roster: null                    # the roster rules that `runcut plan` takes

# Crew costs
duty: 300                       # a duty
paid: 1                         # a paid minute
idle: 0                         # on top, a paid minute outside tasks, unless concave
overtime: 0.5                   # on top, a minute of overtime, unless concave
split: 30                       # a split duty
vehicle_change: 10              # a crew changes bus
duty_route_change: 0            # a crew changes route
place_change: 10                # a crew changes place
crew_weight: 1                  # weight of the crew cost in vehicle-crew

# Changes to an earlier solution
departure: 0                    # with --start, a trip gets another successor; steers the search only

# Curves for deadheads, layovers, idle time and overtime
concave: false                  # false: the rest of this section is not used
curve_top: 16                   # cost of a deadhead or layover at its limit
deadhead_limit: null            # null: the longest pull-out or pull-in
deadhead_over_limit: 50         # each minute of a longer deadhead
layover_limit: null             # null: max_layover
layover_over_limit: 40          # each minute of a longer layover
idle_limit: 120                 # where the curve of idle time ends
idle_over_limit: 18             # more idle time than that, in all
idle_factor: 0.347              # idle time costs factor x minutes ^ power
idle_power: 0.8
overtime_factor: 1.357          # overtime costs factor x minutes ^ power
overtime_power: 0.6

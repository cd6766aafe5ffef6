# An invented labour agreement that uses every kind of clause. Plan a week under it with:
#   runcut plan sample:town --rules agreement.yaml --network network --out week
# The recovery times by hour are in network/layovers.csv. Picks by seniority need your own list of crews.
extends: city

# Buses
pull_out_margin: 3                      # A bus is at its first stop three minutes early.
block_names: "B{n}"

# Hours
normal: "7:30"                          # Every full-time duty is paid for this long.
overtime_after: "8:00"
max_worked: "9:30"
max_spread: "12:30"
sign_on: {depot: 15, street: 5}         # Preparing a bus takes longer than taking one over.
sign_off: {depot: 8, street: 3}
unpaid_meal: {least: 30, most: 60}
change_is_work: true                    # The walk to the next bus is no break.
split_at_depot: true                    # A split is spent at the depot, or at a place with a rest room.
relief_cars: 12                         # At most so many crews travel by car at once.

# Duties
require: {routes: [null, 6], pieces: [1, 4]}
breaks:                                 # These hold beside the meal break of `city`.
  - {over: "7:00", longest: 30, on_bus: false, after_sign_on: ["2:00", "6:00"]}
duty_types:
  tripper: {when: {worked: [null, "4:30"], unpaid: 0}, normal: "3:00", overtime_after: "8:00"}
  full-time: {}
quotas:
  - {type: tripper, most_share: 0.25}
duty_names: "{period}"                  # Early duties are in the 100s, and split ones in the 400s.

# Pay
premiums:
  - {of: spread, above: "11:00", price: 0.5}
  - {of: night, price: 0.15}
  - {of: worked, price: 0.05, when: {sign_on: [null, "5:30"]}}
  - {of: routes, above: 2, price: 10}   # A count is not paid. Its price only steers the search.
by_day:
  sunday: {split_duty_share: 0, pay_factor: 1.5}
  holiday: {pay_factor: 1.5}

# The roster
roster:
  rest: "11:00"
  night_rest: "14:00"
  normal_week: "38:00"
  weekends_in_a_row: 2                  # One weekend in three is off.
  long_day: "9:15"                      # A week with so long a day has four duties.
  max_day: "13:00"
  calendar_weeks: true

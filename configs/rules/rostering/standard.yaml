# The rules of the rostering paper: seven dated weeks of up to six days, in one shift, with a Sunday off in each seven.
days: 49
cycle: null
rest: "11:00"
sundays_in_a_row: 6
same_shift: horizon
sunday_off_after_split: true
days_a_week: null
max_week: null
days_off_together: null
normal_week: null
duty_change: 0
start_change: 0

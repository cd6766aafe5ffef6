# Five days a week, with two days off together, on lines that repeat. It is invented, and follows no one law or agreement.
days: 7
cycle: repeat
rest: "10:00"
days_a_week: 5
days_off_together: 2
max_week: "48:00"
normal_week: "40:00"
duty_change: 10
same_shift: null
sundays_in_a_row: null
sunday_off_after_split: false

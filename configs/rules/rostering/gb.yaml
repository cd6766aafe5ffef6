# Great Britain's domestic rules. Five days a week are assumed, and the 24 hours off come each week and not each fortnight.
# Left out: rests of 8:30, three times a week.
rest: "10:00"
weekly_rest: "24:00"
max_driving: "10:00"
max_spread: "16:00"
days_off_together: null
max_week: null

# Great Britain's domestic rules: 10 hours of rest. Five days a week, which is assumed, also give the 24 hours off
# in each fortnight. Left out: rests of 8:30, three times a week.
extends: city
days_off_together: null
max_week: null

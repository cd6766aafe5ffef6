# Brazil's CLT, articles 66 and 67, with the Constitution's 44 hours a week and a Sunday off in every seven weeks.
# Left out: holidays worked, and the hour bank's limits.
extends: standard
weekly_rest: "35:00"
days_a_week: 6
normal_week: "44:00"
same_shift: null
sunday_off_after_split: false

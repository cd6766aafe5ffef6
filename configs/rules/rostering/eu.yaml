# Regulation (EC) 561/2006, articles 6 and 8. The five days and the normal week are assumed.
# Left out: reduced daily and weekly rests, and 10 hours of driving, which the law allows now and then.
rest: "11:00"
weekly_rest: "45:00"
max_week: "60:00"               # directive 2002/15/EC, whose mean of 48 hours is left out
max_week_driving: "56:00"
max_fortnight_driving: "90:00"
max_driving: "9:00"
max_spread: "13:00"             # leaves the 11 hours of rest in the 24 from a sign-on
calendar_weeks: true

# Regulation (EC) 561/2006, articles 6 and 8. The five days and the normal week are assumed.
# Left out: reduced daily and weekly rests, which the law allows now and then.
extends: city
rest: "11:00"
weekly_rest: "45:00"
max_week: "60:00"               # directive 2002/15/EC, whose mean of 48 hours is left out
max_week_driving: "56:00"
max_fortnight_driving: "90:00"

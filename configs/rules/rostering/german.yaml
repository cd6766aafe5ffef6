# German local routes: Arbeitszeitgesetz, sections 3, 5 and 11, and Fahrpersonalverordnung, section 1.
# The five days and the normal week are assumed. Left out: rests of 10 hours, and the 15 free Sundays a year.
rest: "11:00"
weekly_rest: "45:00"
max_week_driving: "56:00"
max_fortnight_driving: "90:00"
normal_week: "39:00"
max_day: "10:00"                # a Werktag is read as the 24 hours from the start of work
max_driving: "9:00"
max_spread: "13:00"
calendar_weeks: true

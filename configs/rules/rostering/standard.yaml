# The default rules of rostering. Copy this file, change it and pass it as --rules FILE.
# Times are minutes or H:MM. null turns a rule off.

# The calendar. Day 1 is --date, or else a Monday.
days: 49
week: [weekday, weekday, weekday, weekday, weekday, saturday, sunday]  # day types from Monday; null: no duties
holidays: {}                  # days of another type, by date or number: {2026-12-25: sunday, 10: null}

# Duties
normal_day: 400               # a crew's balance is its worked time less this for each duty
split_gap: 120                # a duty with this much unpaid time is split
night_from: "22:00"           # any other that starts from here ...
night_until: "5:00"           # ... and before here is a night duty; the rest are straight
first_shift: "4:00"           # shift 1 begins here; a duty's start gives its shift
shift_length: 360

# A crew's line
rest: 660                     # least time between two duties
days_in_a_row: 6              # most days between two days off
sundays_in_a_row: 6           # most Sundays between two Sundays off: one is free in seven weeks
same_shift: horizon           # weekday duties share shift and kind over the horizon, or within each week
sunday_off_after_split: true  # a split duty on a weekday frees that week's Sunday

# The working week, from Monday to Sunday
cycle: null                   # repeat: the same week again and again; rotate: each week the next line of a rota
days_a_week: null             # most duties
max_week: null                # most worked time
max_week_driving: null        # most driving
max_fortnight_driving: null   # most driving in two weeks in a row
days_off_together: null       # days off come in runs of at least this many
weekly_rest: null             # a rest this long begins within six days of the last one's end
start_drift: null             # most by which the start moves from one day to the next
normal_week: null             # the cost is each week's distance from this, in place of the balances
duty_change: 0                # cost of different duties on two weekdays in a row

# Kinds of line
rota_lines: [1, null]         # least and most lines of a rota
late_from: null               # early, late and split duties each have lines and rotas of their own
part_time_day: null           # duties up to this long go on part-time lines ...
part_time_types: []           # ... as do those of these types
part_time_week: null          # normal_week of those lines; null: their hours cost nothing
spare_share: 0                # stand-by duties each day, as a share of its duties

# Named crews
use_all_crews: false          # true: share the work among all of them, not among the fewest

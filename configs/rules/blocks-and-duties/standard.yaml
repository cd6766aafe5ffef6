# The textbook rules, under which results compare with the literature. Few depots could run their schedules:
# buses stand with no driver and no recovery time, and crews travel unpaid and sign off wherever they are.
min_layover: 0
through_runs: false
detours: false
pull_out_margin: 0
unattended: null
change_is_work: false
report_at_depot: false
paid_travel: false
split_at_depot: false
max_stretch: "5:30"
breaks: []
block_route_change: 0
vehicle_change: 10
duty_route_change: 0
roster: standard

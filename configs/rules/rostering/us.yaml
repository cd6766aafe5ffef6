# An invented contract in the style of US transit agencies: five-day lines to bid for, and trippers for part-timers.
rest: "8:00"
max_week: null
duty_change: 30
part_time_types: [tripper]

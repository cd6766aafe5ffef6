# Mélo and Senne's Table 1: the lines that there are, and those that the walks keep. Theirs had 5 days and 3 or 4 trips.
# summary-metrics.csv has possible_lines and pool_lines. Give the timetables' folder as --data.
problem: work-lines
instances: [coach-6, coach-36]
samples: [sample:coaches]
methods:
  walks: {search: {use: pool-lines, pool: 100000, cover: greedy}}
grid: {days: [5, 10]}
seeds: 1..3
stop: {seconds: 30}

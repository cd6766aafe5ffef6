# Mélo and Senne's lines for coach drivers, beside the same method with greedy covers of its pools.
# summary-metrics.csv has the uneven lines, which come before the cost. Give the timetables' folder as --data.
problem: work-lines
instances: [coach-6, coach-36, coach-155]
samples: [sample:coaches]
methods:
  ga: ga
  greedy:
    extends: ga
    grid:
      search.stages.0.stages.0.cover: [greedy]
      search.stages.0.stages.1.stages.0.cover: [greedy]
seeds: 1..5
stop: {seconds: 30}

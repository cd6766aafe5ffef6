# Mélo and Senne's Table 3: covers of one pool by three settings of the mutation, beside the greedy cover and SCIP's.
# A seed gives each method the same pool. summary-metrics.csv has cover_cost and cover_lines. Give the timetables' folder as --data.
problem: work-lines
instances: [coach-6, coach-36]
samples: [sample:coaches]
methods:
  greedy: {search: {use: pool-lines, cover: greedy}}
  scip: {search: {use: pool-lines, cover: {use: mip, share: 0.9}}}
  ga-200-2.0: {search: {use: pool-lines, cover: {<<: &ga {use: method, name: ga-run, problem: set-cover, evaluations: 100100, share: 0.9}, mutation: {gradient: 2}}}}
  ga-100-2.0: {search: {use: pool-lines, cover: {<<: *ga, mutation: {midpoint: 100, gradient: 2}}}}
  ga-200-1.3: {search: {use: pool-lines, cover: *ga}}
seeds: 1..5
stop: {seconds: 20}

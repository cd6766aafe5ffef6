# The study of Vilas Boas (2018), with each phase of the method added in turn. summary-metrics.csv has the crews.
# Give the folder that holds base-1 and base-2 as --data.
problem: rostering
instances: [base-1, base-2]
samples: [sample:depot]
methods:
  greedy: {extends: ip-vns, search: {integer_model: false, exchange_weeks: false, improve: null}}
  model: {extends: ip-vns, search: {exchange_weeks: false, improve: null}}
  weeks: {extends: ip-vns, search: {improve: null}}
  tabu:
    extends: ip-vns
    search:
      improve: {use: tabu, neighborhoods: [swap-weekend-day, swap-weekends], tenure: 10, period: 0, candidates: 500}
  ip-vns: ip-vns
seeds: 1..5
stop: {seconds: 30}

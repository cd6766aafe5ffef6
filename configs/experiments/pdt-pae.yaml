# The dissertation's method on whole days, with and without its regions, beside its greedy start and runcut's own.
# Give the timetables' folder as --data.
problem: pdt-pae
instances: [fortaleza-94, fortaleza-241, fortaleza-1674]
samples: [{path: sample:town, date: "2026-01-11"}]
methods:
  greedy: greedy
  mip: {extends: mip, grid: {search.regions: [true, false]}}
  two-stage: two-stage
  best: best
stop: {seconds: 60}  # the dissertation gave each region an hour

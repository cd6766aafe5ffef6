# The dissertation's Tables 1 to 5: the model of pieces, at sizes that it can solve, with each of its aids left out in turn.
# `constraints` is its future work. summary-metrics.csv has the models' costs and bounds. Give the timetables' folder as --data.
problem: pdt-pae
instances:
  - {path: fortaleza-1674, options: {routes: "044"}}
  - {path: fortaleza-1674, options: {routes: "027"}}
  - {path: fortaleza-1674, options: {routes: "004"}}
  - {path: fortaleza-1674, options: {routes: "038"}}
  - fortaleza-94
samples: [{path: sample:town, date: "2026-01-11", options: {routes: "1,2"}}]
methods:
  all-aids: {extends: mip, search: {duties: matching}}
  more-slack: {extends: mip, search: {duties: matching, slack: 1.5}}
  no-merging: {extends: mip, search: {duties: matching, merge: false}}
  no-regions: {extends: mip, search: {duties: matching, regions: false}}
  no-inequalities: {extends: mip, search: {duties: matching, valid_inequalities: false}}
  no-warm-start: {extends: mip, search: {duties: matching, warm_start: false}}
  constraints: {extends: mip, search: {duties: matching, pieces: constraints}}
seeds: 1..3
stop: {seconds: 15}

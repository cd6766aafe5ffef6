# The dissertation's Tables 6 to 8: the model of duties on greedy pieces, to the optimum and to a gap of 2%, and on modelled pieces.
# It has no warm start, since that would be the optimum. Give the timetables' folder as --data.
problem: pdt-pae
instances: [fortaleza-94, fortaleza-241, fortaleza-544]
samples: [{path: sample:town, date: "2026-01-11", options: {routes: "1,2"}}]
methods:
  table-6: {extends: mip, search: {warm_start: false, pieces: greedy}}
  table-7: {extends: mip, search: {warm_start: false, pieces: greedy, gap: 0.02}}
  table-8: {extends: mip, search: {warm_start: false, pieces: constraints, gap: 0.02}}
grid: {search.slack: [1.1, 1.5]}
seeds: 1..3
stop: {seconds: 15}

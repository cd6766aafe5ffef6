# The dissertation's sections 5.1 and 5.2: Nunes's model of drivers on one route, with and without the rule of one run a day,
# and with and without a warm start. Give the timetables' folder as --data.
problem: task-roster
rules: {weeks: 1}
instances:
  - {path: fortaleza-1674, options: {routes: "051"}}
  - {path: fortaleza-1674, options: {routes: "044"}}
samples: [{path: sample:tasks, options: {routes: "1"}}]
methods:
  warm: {extends: mip, search: {models: [1]}}
  cold: {extends: mip-cold, search: {models: [1]}}
grid: {one_run: [true, false]}
seeds: 1..3
stop: {seconds: 20}

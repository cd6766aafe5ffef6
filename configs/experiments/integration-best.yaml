# Buses and crews together, against one after the other, by runcut's own methods.
# Give the timetables' folder as --data.
problem: vehicle-crew
rules: bh-integrated
instances:
  - {path: fortaleza-94, options: {routes: "004,055"}}
  - fortaleza-94
  - {path: fortaleza-1674, options: {routes: "069"}}
  - {path: fortaleza-1674, options: {routes: "028"}}
  - fortaleza-241
samples: [{path: sample:town, date: "2026-01-10"}]
methods: [sequential-best, best]
seeds: 1..3
stop: {seconds: 30}

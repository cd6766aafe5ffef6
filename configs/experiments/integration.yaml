# Souza, Ribas and Coelho's Table 3: buses and crews together, against one after the other, on 53 to 241 trips.
# Give the timetables' folder as --data.
problem: vehicle-crew
rules: bh-integrated
instances:
  - {path: fortaleza-94, options: {routes: "004,055"}}
  - fortaleza-94
  - {path: fortaleza-1674, options: {routes: "069"}}
  - {path: fortaleza-1674, options: {routes: "028"}}
  - fortaleza-241
samples: [{path: sample:town, date: "2026-01-11"}, {path: sample:town, date: "2026-01-10"}]
methods: [sequential, ils-vnd-btra, ils-vnd-btra-literal]
seeds: 1..10
stop: {seconds: 30}  # the paper gave 30 minutes

# The future work of Souza, Ribas and Coelho: how the saving depends on the weights. Theirs are 2.5 and 19.
# Give the timetables' folder as --data.
problem: vehicle-crew
rules: bh-integrated
instances: [fortaleza-94]
samples: [{path: sample:town, date: "2026-01-11"}]
methods: [sequential, ils-vnd-btra]
grid: {crew_weight: [1, 2.5, 5], vehicle_change: [0, 19, 40]}
seeds: 1..3
stop: {seconds: 10}

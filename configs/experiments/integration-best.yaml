# Buses and crews together, against one after the other, by runcut's own methods.
# Give the timetables' folder as --data.
problem: vehicle-crew
rules: bh-integrated
instances: [fortaleza-94, fortaleza-241]
samples: [{path: sample:town, date: "2026-01-10"}]
methods: [sequential-best, best]
seeds: 1..3
stop: {seconds: 30}

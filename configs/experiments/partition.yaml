# The crew-partition paper's study: list each route's duties after merging tasks, and choose among them exactly.
# Beside it are the same with no merging, and `best`. Give the timetables' folder as --data.
problem: crews
rules: bh-partition
instances: [fortaleza-94, fortaleza-241, fortaleza-1674]
samples: [{path: sample:town, date: "2026-01-10"}]
methods:
  partition: {extends: partition, grid: {search.merge_minutes: [0, 180]}}
  best: best
stop: {seconds: 60}

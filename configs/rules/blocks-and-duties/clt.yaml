# Brazil's Consolidação das Leis do Trabalho, articles 58, 59, 71 and 73.
# It also keeps the traffic code's limits at the wheel (CTB, article 67-C), though city buses may be exempt.
# Left out: the night hour of 52.5 minutes, and agreements that shorten or divide the interval (71 §5).
# An interval of under two hours is paid here, though the law does not count it as work.
normal: "7:20"                  # 44 hours over six days
max_worked: "9:20"              # two hours of overtime, at half as much again
require:
  unpaid: [0, "2:00"]           # a longer interval needs an agreement
breaks:
  - {over: "4:00", longest: 15}
  - {over: "6:00", longest: 60}
  - {every: "4:00", of: driving, take: [[30], [15, 15], [10, 10, 10]]}
night: ["22:00", "5:00"]
premiums:
  - {of: night, price: 0.2}
roster: clt

# Regulation (EC) 561/2006, articles 6 to 8, which covers routes of over 50 km.
# Left out: 10 hours of driving twice a week, reduced and split daily rests, crews of two, and the breaks
# of the working time directive, 2002/15/EC. Any stand where breaks are allowed counts as free of work.
max_spread: "13:00"             # leaves the 11 hours of rest in 24
require:
  driving: [null, "9:00"]
breaks:
  - {every: "4:30", of: driving, take: [[45], [15, 30]]}
roster: eu

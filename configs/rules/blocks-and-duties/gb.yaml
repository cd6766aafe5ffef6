# Great Britain's domestic rules for routes of up to 50 km: Transport Act 1968, part VI, as modified for buses.
# The limit on worked time is not the law's, but the default.
# Left out: rests reduced to 8:30, and work that goes on after a period of 8:30 with 45 minutes of short breaks.
# The law counts a bus that stands with its engine running as driven. Mark such places with 0 under break.
max_spread: "14:00"             # the law allows 16:00, but this leaves the 10 hours of rest in 24
require:
  driving: [null, "10:00"]
breaks:
  - any_of:
      - {every: "5:30", of: driving, take: [[30]]}
      - {require: {longest_part: [null, "8:30"]}, total: 45, over: "5:30"}
roster: gb

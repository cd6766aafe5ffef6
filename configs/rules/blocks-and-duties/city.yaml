# A city depot's usual practice: attended buses, paid travel, recovery time, and five days a week.
# It is invented, and follows no one law or agreement. The costs are the standard ones.
extends: standard
min_layover: 2
layover_share: 0.05
detours: true
unattended: 0
report_at_depot: true           # so a duty ends where it began
paid_travel: true
max_stretch: null
require:
  shortest_piece: [45, null]
breaks:
  - {every: "5:30", of: time, take: [[30], [20, 20], [15, 15, 15]]}
roster: city

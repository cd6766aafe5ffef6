# An invented contract in the style of US transit agencies, with the work rules that TCRP Report 135 describes.
# Left out: the extra board, weekly overtime and guarantees, and state laws on meals. Each contract has its own figures.
layover_share: 0.1
overtime_after: "8:00"
normal: "8:00"                  # the daily guarantee
max_worked: "10:00"
max_spread: "13:00"
split_gap: 60
split_duty_share: null
require:
  pieces: [1, 3]
breaks:
  - {over: "6:00", longest: 30}
duty_types:
  tripper: {when: {worked: [null, "5:00"], unpaid: 0}, normal: "2:00", duty: 150}
  straight: {when: {unpaid: 0}}
  split: {}
quotas:
  - {type: straight, least_share: 0.5}
  - {type: tripper, most_share: 0.15}
premiums:
  - {of: spread, above: "11:00", price: 0.5}
roster: us

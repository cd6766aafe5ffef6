# German routes of up to 50 km: Fahrpersonalverordnung, section 1(3), and Arbeitszeitgesetz, sections 3 to 5.
# The rule of a sixth needs stops at most 3 km apart on average; remove it otherwise.
# Left out: collective agreements, which may count pauses of 8 minutes, and 10 hours of driving twice a week.
# The limits on working time count paid breaks too, which is stricter than the law.
max_worked: "10:00"
require:
  driving: [null, "9:00"]
breaks:
  - any_of:
      - {every: "4:30", of: driving, take: [[30], [20, 20], [15, 15, 15]]}
      - {share: 0.166666, parts: 10, every: "4:29", of: driving, take: [[10]]}   # 4:30 unbroken needs a whole break
  - {every: "6:00", of: time, take: [[15]]}
  - {over: "6:00", total: 30, parts: 15}
  - {over: "9:00", total: 45, parts: 15}
roster: german

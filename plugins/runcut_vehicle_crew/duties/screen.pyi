from runcut_kernels.chains.solution import Screen
from runcut_vehicle_crew.duties.rules import DutyRules

def screen_of(rules: DutyRules) -> Screen: ...

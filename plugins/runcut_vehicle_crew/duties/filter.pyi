from runcut_kernels.chains.solution import Filter
from runcut_vehicle_crew.duties.outline import OutlinedRules

class DutyFilter(Filter):
    def __init__(self, rules: OutlinedRules) -> None: ...

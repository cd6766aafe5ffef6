from runcut_kernels import Labelling
from runcut_vehicle_crew.duties.outline import OutlinedRules

class DutyLabelling(Labelling):
    def __init__(self, rules: OutlinedRules, proves: bool) -> None: ...

from runcut_vehicle_crew.blocks.rules import BlockRules

class Buses:
    def __init__(self, rules: BlockRules) -> None: ...

from runcut_kernels import Exchange
from runcut_vehicle_crew.schedule.moves import BusMoves

class Propagated(BusMoves):
    def __init__(self, inner: Exchange, ceiling: float | None = None, buses_only: bool = False) -> None: ...

from runcut_kernels.interfaces import Acceptance

class Cooling: ...

class PresetCooling(Cooling):
    def __init__(self, acceptance: Acceptance, first_penalty: float = 1, last_penalty: float = 1) -> None: ...

class AdaptiveCooling(Cooling):
    def __init__(
        self,
        first_uphill: float,
        last_uphill: float,
        broken: float,
        sweeps: float = ...,
        least_share: float = 0,
    ) -> None: ...

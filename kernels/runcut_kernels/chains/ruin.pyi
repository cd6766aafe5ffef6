from runcut_kernels.chains.solution import Chains

class Ruin:
    def __init__(self, chains: Chains, removed: int, longest: int) -> None: ...

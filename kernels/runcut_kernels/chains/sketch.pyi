from runcut_kernels.chains.solution import Chains

class Sketch:
    def __init__(self, chains: Chains) -> None: ...

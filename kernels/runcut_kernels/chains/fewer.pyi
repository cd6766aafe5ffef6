from runcut_kernels.search import Algorithm

class FewerChains(Algorithm):
    def __init__(self, removed: int = 10, longest: int = 10) -> None: ...

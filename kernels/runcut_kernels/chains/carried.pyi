from runcut_kernels.interfaces import Neighborhood

class Carried(Neighborhood):
    def __init__(self, inner: Neighborhood) -> None: ...

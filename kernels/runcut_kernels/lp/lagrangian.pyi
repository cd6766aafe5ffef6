import numpy as np
from numpy.typing import NDArray

class AugmentedLagrangian:
    penalty: float
    @property
    def state(self) -> NDArray[np.float64]: ...

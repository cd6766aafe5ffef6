class AugmentedLagrangian:
    penalty: float

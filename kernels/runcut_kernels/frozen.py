"""Arrays that native code reads without checks."""

import numpy as np


def freeze_arrays(owner: object) -> None:
    """Make each array among an object's attributes read-only, so that a slip in Python cannot change it."""
    for value in vars(owner).values():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False

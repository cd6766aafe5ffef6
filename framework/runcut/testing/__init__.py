"""Checks of neighbourhoods, perturbations, labels and methods, for a plugin's own tests and for `runcut
verify`.
"""

from runcut.testing.faults import Fault
from runcut.testing.kicks import check_perturbation
from runcut.testing.labels import check_labels
from runcut.testing.parts import check_method, check_part
from runcut.testing.walks import check_neighborhood, replay

__all__ = [
    "Fault",
    "check_labels",
    "check_method",
    "check_neighborhood",
    "check_part",
    "check_perturbation",
    "replay",
]

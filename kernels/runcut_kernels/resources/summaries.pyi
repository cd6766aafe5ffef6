from runcut_kernels.chains.solution import Summaries
from runcut_kernels.resources.rules import DeclaredRules

class DeclaredSummaries(Summaries):
    def __init__(self, rules: DeclaredRules) -> None: ...

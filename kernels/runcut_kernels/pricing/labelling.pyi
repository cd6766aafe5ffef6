from collections.abc import Iterable, Sequence
from typing import TypeAlias

from runcut_kernels.chains.rules import ChainRules

_Label: TypeAlias = tuple[int, tuple[int, ...]]

class Labelling:
    counter: int
    def __init__(
        self,
        rules: ChainRules,
        capacities: Sequence[int] = (0,),
        *,
        load_step: int = 1,
        proves: bool = False,
        kind: int = 0,
        counter: int = -1,
    ) -> None: ...
    @property
    def kind(self) -> int: ...
    @property
    def rules(self) -> ChainRules: ...
    @property
    def phases(self) -> int: ...
    @property
    def load_step(self) -> int: ...
    @property
    def proves(self) -> bool: ...
    def steps(
        self, before: int | None, after: int | None, phase: int
    ) -> Iterable[tuple[float, int, int, int]]: ...
    def floor(self, phase: int, load: int) -> float: ...
    def extend(
        self, resources: tuple[int, ...], before: int | None, after: int | None, phase: int, load: int
    ) -> tuple[Sequence[int], float] | None: ...
    def dominance(self, one: _Label, other: _Label) -> float: ...

"""The keys of an experiment's file."""

from os import PathLike
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, NonNegativeInt, PositiveFloat, PositiveInt, model_validator

from runcut.api.budget import MOST_WORKERS
from runcut.settings import Settings

MOST_RUNS = 1_000_000


class Stop(Settings):
    """The budget of each run."""

    seconds: PositiveFloat | None = None
    """The time limit of each run."""
    seconds_an_item: PositiveFloat | None = None
    """Adds this much to the time limit for each item of the instance, as 2.4 a client."""
    clock: Literal["wall", "cpu"] = "wall"
    """With cpu, all times are the processor time of the run's threads together."""
    evaluations: NonNegativeInt | None = None
    """The evaluations of each run."""
    target: float | None = None
    """A legal cost at which a run ends early."""
    gap: Annotated[float, Field(ge=0, lt=1)] | None = None
    """The share between cost and proved bound at which a run ends early."""
    patience: PositiveFloat | None = None
    """The seconds without a gain after which a run ends early."""

    @property
    def early(self) -> dict[str, Any]:
        """The clock and the settings that end a run early, as arguments of `solve`."""
        return self.model_dump(exclude={"seconds", "seconds_an_item", "evaluations"}, exclude_defaults=True)


class Instances(Settings):
    """A path or a glob, alone or with conditions of its own."""

    path: Annotated[str, Field(min_length=1)]
    """A file, a folder or a glob."""
    date: str | None = None
    """The day to take from a calendar."""
    options: dict[str, str] = Field(default_factory=dict)
    """The part of the input to take, as {day: saturday} or {routes: "1,2"}."""
    rules: Any = None
    """Its own rules, in place of the experiment's."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Changes to the rules for this instance, as {vehicles: 27}."""
    stop: Stop = Stop()
    """Its own limit or target. What it leaves out is as in the experiment's `stop`."""
    size: PositiveInt | None = None
    """Its number of items, for `seconds_an_item`. By default the `size` of its first solution."""

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, given: Any) -> Any:
        return {"path": str(given)} if isinstance(given, str | PathLike) else given


def _spread(given: Any) -> Any:
    if not isinstance(given, str):
        return tuple(given[: MOST_RUNS + 1]) if isinstance(given, range) else given
    first, _, last = (word.strip() for word in given.partition(".."))
    if not (first.isdecimal() and last.isdecimal()):
        raise ValueError("should be a list, as in [1, 2], or a range, as in 1..30")
    if int(last) - int(first) >= MOST_RUNS:
        raise ValueError(f"is over the limit of {MOST_RUNS:,} runs")
    return tuple(range(int(first), int(last) + 1))


Inputs = Annotated[list[Instances], Field(min_length=1)]
Seeds = Annotated[
    tuple[Annotated[int, Field(ge=0, lt=2**63)], ...],
    Field(min_length=1),
    BeforeValidator(_spread, json_schema_input_type=list[int] | str),
]
Grid = dict[str, Annotated[list[Any], Field(min_length=1)]]


class Conditions(Settings):
    """What experiments and tunings share."""

    problem: str
    """A problem of `runcut list`."""
    rules: Any = None
    """A rule set, a file or the rules themselves. By default the problem's own."""
    seeds: Seeds = (1,)
    """A list, or a range such as 1..30."""
    stop: Stop = Stop()
    """The budget of each run, by default 30 seconds. Reading and writing are not counted."""
    timeout: Annotated[float, Field(gt=0, le=1e6)] | None = None
    """The seconds after which a run counts as hung."""
    threads: Annotated[int, Field(ge=1, le=MOST_WORKERS)] = 1
    """The cores of each run, as `--workers` of `runcut solve`."""


class Experiment(Conditions):
    """An experiment's file."""

    instances: Inputs
    """Relative to --data, or else to this file."""
    samples: Inputs | None = None
    """They stand in for the instances when there is no --data."""
    methods: Any = ("best",)
    """A list of presets, files and inline methods, or a mapping from names to those."""
    grid: Grid = Field(default_factory=dict)
    """The values to try for each setting, named as in `--set`. Every combination is run."""
    best_known: str | dict[str, float] | None = None
    """Costs by instance; or a table of instance and best_known, beside this file or in --data."""


class OwnGrid(Settings):
    """The key that an inline method may add."""

    grid: Grid = Field(default_factory=dict)

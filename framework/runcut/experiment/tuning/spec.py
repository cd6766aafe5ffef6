"""The keys of a tuning's file."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from runcut.config.methods import is_method_key
from runcut.experiment.spec import Conditions, Inputs, Seeds
from runcut.settings import Settings

MOST_TRIALS = 10_000


class Dimension(Settings):
    """A range of numbers, or a list of choices."""

    low: float | None = None
    """The least value."""
    high: float | None = None
    """The greatest value."""
    log: bool = False
    """Whether values are drawn on a logarithmic scale."""
    integer: bool = False
    """Whether they are whole."""
    choices: Annotated[list[Any], Field(min_length=1)] | None = None
    """The values to try, in place of a range. A plain list means the same."""

    @model_validator(mode="before")
    @classmethod
    def _from_list(cls, given: Any) -> Any:
        return {"choices": given} if isinstance(given, list) else given

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if self.choices is not None:
            if self.model_fields_set != {"choices"}:
                raise ValueError("give either choices or a range")
        elif self.low is None or self.high is None or self.low >= self.high:
            raise ValueError("should be a list of choices, or have a `low` under its `high`")
        elif self.log and self.low <= 0:
            raise ValueError("with `log`, `low` should be above 0")
        elif self.integer and (self.low % 1 or self.high % 1):
            raise ValueError("with `integer`, `low` and `high` should be whole numbers")
        return self

    def extremes(self) -> list[Any]:
        """The choices, or the two ends of the range."""
        return self.choices or [self.low, self.high]

    def suggest(self, trial: Any, key: str) -> Any:
        """The value that an Optuna trial draws."""
        if self.choices:  # by position, since a choice may be a whole part
            return self.choices[trial.suggest_categorical(key, range(len(self.choices)))]
        assert self.low is not None and self.high is not None
        if self.integer:
            return trial.suggest_int(key, int(self.low), int(self.high), log=self.log)
        rounded = float(f"{trial.suggest_float(key, self.low, self.high, log=self.log):.4g}")
        return min(max(rounded, self.low), self.high)


class Tuning(Conditions):
    """A tuning's file."""

    method: Any
    """A preset, a file or an inline method."""
    space: Annotated[dict[str, Dimension], Field(min_length=1)]
    """The settings to search, named as in `--set`. Rules cannot be tuned."""
    train: Inputs
    """The instances that choose the winner."""
    test: Inputs
    """Other instances, which judge it. One that is also in `train` is refused, even under another name."""
    test_seeds: Seeds = tuple(range(101, 111))
    """The seeds of the test. `seeds` are those of each trial."""
    trials: Annotated[int, Field(ge=1, le=MOST_TRIALS)] = 50
    """How many sets of values are tried."""
    batch: Annotated[int, Field(ge=1)] = 1
    """The trials that run at once. Raise it if instances x seeds is less than the number of workers."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 1
    """The sampler's."""

    @field_validator("space")
    @classmethod
    def _spares_the_rules(cls, space: dict[str, Dimension]) -> dict[str, Dimension]:
        for key in space:
            if not is_method_key(key):
                raise ValueError(f"'{key}' is no setting of the method: those start with `search.`")
        return space

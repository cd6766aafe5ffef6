"""The parts that the methods of `task-roster` name in YAML."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from runcut import AlgorithmPart, Context, NeighborhoodPart, Part

if TYPE_CHECKING:
    from runcut_kernels import Algorithm, Neighborhood


class TaskExchange(NeighborhoodPart):
    """Two drivers of a task roster trade a task, part of a day, or whole days."""

    name = "task-exchange"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_task_roster.roster import Exchange

        _require_tasks(self, context)
        return Exchange()


class FewerDrivers(AlgorithmPart):
    """Take drivers out of a task roster for as long as a repair makes it legal again."""

    name = "fewer-drivers"
    repair: AlgorithmPart
    """Runs on each smaller roster, and is stopped once that is legal."""
    effort: Annotated[int, Field(gt=0, le=10**6)] = 500
    """The evaluations of one repair, for each task. They double when a roster with one driver less fails."""
    patience: Annotated[int, Field(gt=0, le=20)] = 7
    """Stop after this many such failures."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_task_roster.drivers import DriverRemoval

        _require_tasks(self, context)
        return DriverRemoval(context.build(self.repair), self.effort, self.patience, context)


class NunesModels(AlgorithmPart):
    """The models of a task roster in SCIP: the fewest drivers, and then the fewest unused paid hours."""

    name = "nunes-models"
    models: Annotated[tuple[Annotated[int, Field(ge=1, le=2)], ...], Field(min_length=1)] = (1, 2)
    """Which to solve. Model 2 keeps the number of drivers of the best roster so far."""
    slack: Annotated[float, Field(ge=0, le=100)] = 1.5
    """The factor g: model 1 has g x the week's work / `normal_week` drivers, or more if the start has."""
    warm_start: bool = True
    """Whether SCIP is given the best roster so far."""
    gap: Annotated[float, Field(ge=0, le=1)] = 0
    """The relative gap at which each model stops."""
    first_share: Annotated[float, Field(gt=0, le=1)] = 0.6
    """The most of the budget that model 1 may spend if model 2 follows."""
    most_variables: Annotated[int, Field(gt=0)] = 200_000
    """The largest model to build, in tasks x drivers."""
    optional: bool = False
    """Whether a larger model is passed over with a note. Otherwise it is refused before the search."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_task_roster.nunes import ModelSettings, NunesSolver

        _require_tasks(self, context)
        return NunesSolver(ModelSettings(*(getattr(self, key) for key in ModelSettings._fields)), context)


def _require_tasks(part: Part, context: Context) -> None:
    from runcut_task_roster.instance import Instance

    context.data_for(part, Instance, "task-roster")

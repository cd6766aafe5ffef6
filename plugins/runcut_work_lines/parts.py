"""The settings of the parts that the methods of `work-lines` are made of."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field, PositiveFloat

from runcut import AlgorithmPart, Context, NeighborhoodPart

if TYPE_CHECKING:
    from runcut_kernels import Algorithm, Neighborhood
    from runcut_work_lines.instance import Instance

Pattern = Annotated[str, Field(pattern=r"^[1-9][0-9]?x[1-9][0-9]?$")]


class _LinesPart(AlgorithmPart):
    def _data(self, context: Context) -> "Instance":
        from runcut_work_lines.instance import Instance

        return context.data_for(self, Instance, "work-lines")


class ExchangeDays(NeighborhoodPart):
    """Two work lines exchange their trips on a stretch of days."""

    name = "exchange-days"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_work_lines import moves

        return moves.ExchangeDays()


class Handovers(NeighborhoodPart):
    """Inside `staff`: two drivers exchange some days, or two work lines exchange their drivers."""

    name = "handovers"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_work_lines import roster

        return roster.Handovers()


class RelinkLines(_LinesPart):
    """Deal out each stretch of days among the work lines by an optimal assignment, until none gains."""

    name = "relink-lines"
    lines: Annotated[int, Field(ge=2, le=2000)] = 400
    """The most lines in one assignment, which costs their number squared in evaluations."""
    until_legal: bool = False
    """Whether it ends as soon as the lines are legal."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_work_lines.relink import LineReassignment

        self._data(context)
        return LineReassignment(self.lines, self.until_legal)


class RelaxEvenness(_LinesPart):
    """Search a copy of the work lines in which being uneven is a violation, with an adaptive weight."""

    name = "relax-evenness"
    algorithm: AlgorithmPart
    """Any algorithm for work lines."""
    weight: PositiveFloat = 100
    """The weight of an uneven line, in units of a typical line's cost."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_work_lines.relink import RelaxedSearch

        self._data(context)
        return RelaxedSearch(context.build(self.algorithm), self.weight)


class PoolLines(_LinesPart):
    """Walk depth first to a pool of work lines, choose a cover from it, and remove the double cover."""

    name = "pool-lines"
    pool: Annotated[int, Field(gt=0, le=1_000_000)] = 10_000
    """The most even lines in the pool."""
    cover: AlgorithmPart
    """Any algorithm for set covering. It needs a limit of its own."""
    mend: AlgorithmPart | None = RelinkLines()
    """Run on the lines after the double cover is removed, which can spoil their length and evenness."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_work_lines.pool import PoolAndCover

        mend = None if self.mend is None else context.build(self.mend)
        return PoolAndCover(self._data(context), self.pool, context.build(self.cover), mend, context.metrics)


class CoverGroups(_LinesPart):
    """Walk to a pool on the trips of a few work lines, and take a cover from it that has no trip twice."""

    name = "cover-group"
    cover: AlgorithmPart
    """Any algorithm for set covering. It needs a limit of its own."""
    lines: Annotated[int, Field(ge=2, le=100)] = 5
    """The most lines in a group."""
    walks: Annotated[int, Field(gt=0, le=1_000_000)] = 600
    """How many walks make the pool."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_work_lines import groups

        return groups.CoverGroups(
            self._data(context), self.lines, self.walks, context.build(self.cover), context
        )


class Staff(_LinesPart):
    """Give the work lines to the fewest drivers, and search for few repositionings."""

    name = "staff"
    algorithm: AlgorithmPart
    """Runs on the roster, whose neighbourhood is `handovers`."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_work_lines.staffing import RosterSearch

        return RosterSearch(self._data(context), context.build(self.algorithm))


class StaffByPatterns(_LinesPart):
    """Choose in SCIP how many drivers work each rotation of the patterns, and attach the work lines."""

    name = "staff-by-patterns"
    patterns: Annotated[tuple[Pattern, ...], Field(min_length=1, max_length=50)] = ("6x1",)
    """6x1 is six days on and one off."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_work_lines.patterns import PatternRoster

        self._data(context)
        halves = [pattern.split("x") for pattern in self.patterns]
        return PatternRoster(context, [(int(on), int(off)) for on, off in halves])

"""The algorithms of `vehicle-crew`."""

from typing import TYPE_CHECKING

from pydantic import Field

from runcut import AlgorithmPart, Context

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


class OnDuties(AlgorithmPart):
    """Run an algorithm of `crews` on an operation's duties, with the blocks fixed."""

    name = "on-duties"
    algorithm: AlgorithmPart
    """It sees plain chains of legs. A bound that it proves holds only on these blocks, and is dropped."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.schedule import subproblems

        return subproblems.OnDuties(context.build(self.algorithm))


class OnBlocks(AlgorithmPart):
    """Run an algorithm of `vehicles` on an operation's blocks, whatever that does to the crews."""

    name = "on-blocks"
    algorithm: AlgorithmPart
    """It sees plain chains of trips."""
    keep_duties: bool = True
    """Reinsert only the tasks that changed. Otherwise build all duties again, greedily."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.schedule import subproblems

        return subproblems.OnBlocks(context.build(self.algorithm), self.keep_duties)


class ForCrews(AlgorithmPart):
    """Run an algorithm of `vehicles` on the buses, which also pay for crews' minutes and for long legs."""

    name = "for-crews"
    algorithm: AlgorithmPart
    """It sees an operation with no duties. Those are made anew, greedily, unless a start's are better."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.schedule import subproblems

        return subproblems.ForCrews(context.build(self.algorithm))


class Districts(AlgorithmPart):
    """Divide a large timetable into districts of neighbouring blocks, and search each from new duties."""

    name = "districts"
    algorithm: AlgorithmPart
    """It sees each district as an operation of its own. Where rules tie all together, it sees the whole."""
    trips: int = Field(2500, ge=1)
    """The most trips of a district, about."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.schedule import districts

        return districts.Districts(lambda: context.build(self.algorithm), self.trips)


class OnPlainLegs(AlgorithmPart):
    """Run an algorithm of `crews` for its bound, with every empty run timed as in a plain schedule."""

    name = "on-plain-legs"
    algorithm: AlgorithmPart
    """Where the buses run so anyway, it works on the solution itself."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.schedule import subproblems

        return subproblems.OnPlainLegs(context.build(self.algorithm))


class OnLinks(AlgorithmPart):
    """Run an algorithm for declared chains on the blocks of `vehicles`, with shifts free and no batteries."""

    name = "on-links"
    algorithm: AlgorithmPart
    """It can use column generation. With one kind of bus and no shifts, or on a whole city, it is not run."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.schedule import links

        return links.OnLinks(context.build(self.algorithm))


class PartBlocks(AlgorithmPart):
    """While some duties are illegal, cut the blocks that they work on, and make the duties anew."""

    name = "part-blocks"

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.schedule import parting

        return parting.PartBlocks()


class ExactBlocks(AlgorithmPart):
    """The cheapest blocks, by minimum-cost flow. An operation gets new greedy duties on them."""

    name = "exact-blocks"

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.schedule import exact

        return exact.ExactBlocks()


class ByModel(AlgorithmPart):
    """Choose an algorithm by what the timetable and the rules ask for."""

    name = "by-model"
    tasks: AlgorithmPart
    """Where there is one kind of bus, which may stand alone and neither makes detours nor shifts trips."""
    pieces: AlgorithmPart | None = None
    """Where a setting or a table goes beyond that. By default the same."""
    batteries: AlgorithmPart | None = None
    """Where buses have batteries, trips may shift or lateness has a price. By default as for `pieces`."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        instance = context.data
        has_choices = instance.has_choices
        is_plain = len(instance.kinds) == 1 and instance.rules.unattended is None and not instance.detours
        if has_choices and self.batteries:
            return context.build(self.batteries)
        return context.build(self.tasks if is_plain and not has_choices else self.pieces or self.tasks)

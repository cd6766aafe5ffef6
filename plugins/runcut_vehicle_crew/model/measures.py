"""What can be measured of a duty. A plugin adds a measure as a part."""

from typing import Any, NamedTuple

from runcut import Part

BUILT_IN = (
    *("sign_on", "sign_off", "spread", "worked", "unpaid", "driving", "pieces"),
    *("shortest_piece", "longest_piece", "longest_part", "vehicle_changes", "meal", "routes"),
)
COUNTS = ("pieces", "vehicle_changes", "routes")
"""The measures that are not minutes."""


class Span(NamedTuple):
    """A stretch of a duty.

    `activity` is driving, standing (within a piece), travel, waiting, signing or split.
    `start` and `end` are minutes into the service day: numbers in the checker, and expressions in the search.
    """

    activity: str
    start: Any
    end: Any


class Measure(Part):
    """A sum over the spans of a duty, which rules can name as they do `worked`.

    A duty may be cut into spans anywhere, so two halves must add up to the whole.
    """

    def of(self, span: Span, rules: Any) -> Any:
        """What a span adds. Compute with `where`, `minimum` and `maximum` of `runcut_kernels`."""
        raise NotImplementedError


class Night(Measure):
    """The minutes worked within the hours of the setting `night`."""

    name = "night"

    def of(self, span: Span, rules: Any) -> Any:
        """The overlap with last night, tonight and the next."""
        from runcut_kernels import maximum, minimum

        begins, ends = rules.night
        ends += 1440 * (ends <= begins)
        nights = [(begins + day, ends + day) for day in (-1440, 0, 1440)] * (span.activity != "split")
        is_plain = isinstance(span.start + span.end, int)  # The checker's numbers need no expressions.
        later: Any = max if is_plain else maximum
        earlier: Any = min if is_plain else minimum
        return sum(later(earlier(span.end, end) - later(span.start, begin), 0) for begin, end in nights)


class Platform(Measure):
    """The minutes in charge of a bus, moving or standing."""

    name = "platform"

    def of(self, span: Span, rules: Any) -> Any:
        """The length of a span within a piece."""
        return span.end - span.start if span.activity in ("driving", "standing") else 0


class Travel(Measure):
    """The worked minutes of travel to, from and between buses."""

    name = "travel"

    def of(self, span: Span, rules: Any) -> Any:
        """The length of a journey."""
        return span.end - span.start if span.activity == "travel" else 0

"""What the planner asked for."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from runcut import InputError
from runcut.tables import parse_date
from runcut_transit.readers import listed

_ROSTER = "roster."


@dataclass(frozen=True)
class Request:
    """The options of `runcut plan`, as typed."""

    feed: Path
    out: Path
    week: str | None = None
    routes: str | None = None
    depot: str | None = None
    reliefs: str | None = None
    network: Path | None = None
    rules: str = "standard"
    roster_rules: str | None = None
    crews: Path | None = None
    changes: Mapping[str, str] = field(default_factory=dict)
    without_trips: str | None = None

    @property
    def date(self) -> datetime.date | None:
        """The date of `week`."""
        try:
            return None if self.week is None else parse_date(self.week)
        except ValueError as error:
            raise InputError(f"the date '{self.week}' {error}") from None

    @property
    def relief_points(self) -> list[str]:
        """The names in `reliefs`."""
        names = listed(self.reliefs)
        if self.reliefs is not None and not names:
            raise InputError("--reliefs names no place. Leave it out to allow reliefs at every terminal")
        return names

    @property
    def day_changes(self) -> dict[str, str]:
        """The settings of `--set` for blocks and duties."""
        return {key: value for key, value in self.changes.items() if not key.startswith(_ROSTER)}

    @property
    def roster_changes(self) -> dict[str, str]:
        """The settings of `--set` for the roster, without their prefix."""
        return {k.removeprefix(_ROSTER): value for k, value in self.changes.items() if k.startswith(_ROSTER)}

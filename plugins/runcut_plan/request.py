"""What the planner asked for, by options or in a plan.yaml."""

import datetime
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field

from runcut import InputError, Settings
from runcut.config import read_yaml, validate
from runcut.tables import parse_date
from runcut_transit.exports import named_routes
from runcut_transit.readers import Selection, listed

_ROSTER = "roster."
_PATHS = ("feed", "out", "network", "roads", "crews", "start")
_INHERITED = (
    "week",
    "weeks",
    "routes",
    "without_trips",
    "depot",
    "reliefs",
    "network",
    "roads",
    "crews",
    "encoding",
)
MOST_WEEKS = 53


def _as_typed(value: Any) -> Any:
    """YAML reads a date, a route's number or a list as such."""
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    return (
        str(value)
        if isinstance(value, int | float | datetime.date) and not isinstance(value, bool)
        else value
    )


def _anywhere(path: Path) -> str:
    return str(path.resolve() if path.exists() else path)


Text = Annotated[str | None, BeforeValidator(_as_typed)]


class Request(Settings):
    """The options of `runcut plan`."""

    feed: Path
    """A GTFS zip or folder, or a table of trips. Paths start from this file's folder."""
    out: Path
    """The folder to write."""
    week: Text = None
    """Any day of the first week, as YYYY-MM-DD. null: the busiest week."""
    weeks: Annotated[int, Field(ge=1, le=MOST_WEEKS)] | None = None
    """How many weeks the plan covers. null: one."""
    routes: Text = None
    """Routes of any mode by short name or id, as ["1", "2"]. null: all buses."""
    without_trips: Text = None
    """Trips to leave out, by id."""
    depot: Text = None
    """LAT,LON, or the id or name of a stop. null: as the network has it, or else assumed."""
    reliefs: Text = None
    """The only stops where crews change over, as [A, B@1+2] for all routes or some. null: any terminal."""
    network: Path | None = None
    """A folder or workbook with places, deadheads and the fleet, as `runcut network` writes it.

    null: city.network beside city.zip, if it is there.
    """
    roads: Path | None = None
    """An OpenStreetMap extract, on whose roads the empty runs are estimated."""
    encoding: str | None = None
    """The encoding of files that are not UTF-8, such as cp1252."""
    rules: str | None = None
    """The rules of blocks and duties: a rule set of `runcut list`, or a file. null: city."""
    roster_rules: str | None = None
    """The rules of the roster. null: those that `rules` names as its `roster`."""
    crews: Path | None = None
    """A folder or workbook with the tables crews, leave, history or wishes. null: as many as needed."""
    start: Path | None = None
    """An earlier plan's folder. Its pins hold, little else changes, and it gives whatever is null here."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Changes to single rules, as {min_layover: 3, roster.rest: "12:00"}."""
    time_limit: float | None = None
    """Seconds for the whole command. null: 120, unless there are `evaluations`."""
    evaluations: int | None = None
    """A budget of evaluations, with which a plan repeats exactly."""
    seed: int = 1
    """The seed of the random numbers."""
    workers: int | None = None
    """Cores to use. null: up to 8, or 1 with `evaluations`."""

    @classmethod
    def of(cls, input: Path, options: Mapping[str, Any]) -> Self:
        """From a feed or a plan.yaml, and the options. Those that are not None take precedence."""
        given = {key: value for key, value in options.items() if value is not None}
        if input.suffix.lower() not in (".yaml", ".yml"):
            if "out" not in given:
                raise InputError("the plan needs a folder to write. Name one with --out")
            return validate(cls, {"feed": input, **given}, "the options")
        if not isinstance(document := read_yaml(input), dict):
            raise InputError("is not a plan's settings. `runcut new-plan FEED` writes such a file", input)
        document.update({"out": given["out"]} if "out" in given else {})
        stored = validate(cls, document, input)._beside(input.parent)
        return validate(cls, dict(stored) | given | {"set": stored.set | given.get("set", {})}, "the options")

    def _beside(self, folder: Path) -> Self:
        paths = {key: getattr(self, key) for key in _PATHS if getattr(self, key)}
        moved: dict[str, Any] = {
            k: folder / path for k, path in paths.items() if not str(path).startswith("sample:")
        }
        for key in ("rules", "roster_rules"):
            if (name := getattr(self, key)) and (Path(name).suffix or (folder / name).is_file()):
                moved[key] = str(folder / name)
        return self.model_copy(update=moved)

    def record(self) -> dict[str, Any]:
        """What a later plan takes over, with paths that hold in any working folder."""
        kept = self.model_dump(include={"feed", "rules", "roster_rules", *_INHERITED}, exclude_none=True)
        return {key: _anywhere(value) if isinstance(value, Path) else value for key, value in kept.items()}

    def or_else(self, recorded: Mapping[str, Any], file: Path) -> Self:
        """With whatever it leaves open as an earlier plan has recorded it in `file`."""
        taken = {key: recorded[key] for key in _INHERITED if key in recorded and getattr(self, key) is None}
        if self.network is not None:
            taken.pop("depot", None)
        for key in (key for key in _PATHS if key in taken and not Path(str(taken[key])).exists()):
            raise InputError(
                f"was made with --{key} {taken[key]}, which is gone. Give --{key} again", file.parent
            )
        return validate(type(self), dict(self) | taken, file)

    @property
    def selection(self) -> Selection:
        """What it says of the input."""
        routes = named_routes(self.routes)
        return Selection(
            routes, listed(self.without_trips), self.network, self.depot, self.relief_points, self.roads
        )

    @property
    def folders(self) -> list[Path]:
        """The places of its inputs and its output."""
        named = [Path(name) for name in (self.rules, self.roster_rules) if name and Path(name).is_file()]
        return [*filter(None, (getattr(self, key) for key in _PATHS)), *named]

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
    def day_changes(self) -> dict[str, Any]:
        """The settings of `--set` for blocks and duties."""
        return {key: value for key, value in self.set.items() if not key.startswith(_ROSTER)}

    @property
    def roster_changes(self) -> dict[str, Any]:
        """The settings of `--set` for the roster, without their prefix."""
        return {k.removeprefix(_ROSTER): value for k, value in self.set.items() if k.startswith(_ROSTER)}

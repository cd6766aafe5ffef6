"""A new plan: the files that were uploaded, their map, and the making of the plan."""

import os
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from runcut import InputError
from runcut.config import load_rules, rule_set_names
from runcut.tables import other_encoding
from runcut_editor.model.settings import FIXED
from runcut_editor.web.calls import chosen
from runcut_editor.web.forms import rule_fields
from runcut_plan import Pace, Request, make_plan, service_days
from runcut_transit import Place
from runcut_transit.readers import Days, monday_of
from runcut_vehicle_crew import VehicleCrew

MOST_UPLOAD_BYTES = 1_000_000_000
_TABLES = "tables"
_FEED = "feed"
Seconds = Annotated[float, Field(gt=0, le=86_400)]


class Choices(BaseModel):
    """What the start page asks. `input` is a sample, or the number of a batch of uploads."""

    model_config = ConfigDict(extra="forbid")
    input: int | Literal["sample:town", "sample:electric-town"]
    encoding: str | None = None
    week: str | None = None
    depot: str | None = None
    reliefs: list[str] = []
    rules: str = VehicleCrew.default_rules
    changes: dict[str, str] = {}
    seconds: Seconds = 120


class NewPlan:
    """The uploads, which wait in a passing folder until a plan is made of them.

    Args:
        out: The plan's folder. By default a new one in the working folder, named after the input.
    """

    def __init__(self, out: Path | None) -> None:
        self._out = out
        self._uploads = TemporaryDirectory(prefix="runcut-")

    def close(self) -> None:
        """Delete the uploads."""
        self._uploads.cleanup()

    def place_for(self, batch: int, name: str) -> Path:
        """Where an uploaded file goes."""
        if Path(name).name != name or not name.strip(".") or not name.isprintable() or set(name) & set("\\:"):
            raise InputError(f"'{name}' cannot be the name of a file. Rename it")
        folder = Path(self._uploads.name, str(batch), _FEED if name.lower().endswith(".zip") else _TABLES)
        folder.mkdir(parents=True, exist_ok=True)
        return folder / name

    def shortened(self, message: str) -> str:
        """A message in which an upload has only its name."""
        for folder in Path(self._uploads.name).glob("*/*"):
            message = message.replace(f"{folder}{os.sep}", "").replace(str(folder), "The upload")
        return message

    def survey(self, choices: Choices) -> dict[str, Any]:
        """The input's week, and what a map of it needs."""
        request = self._request(
            choices.model_copy(update={"depot": None, "reliefs": []}), self._batch(choices)
        )
        with other_encoding(choices.encoding):
            days = Days.of(request.feed, request.selection)
            monday = monday_of(request.date) if request.date else days.usual_monday([])
            dates = service_days(days, monday, 1, [])
            timetables = days.timetables({own[0]: [] for own in dates.values()}, [])
            busiest = max(timetables, key=lambda own: len(own.trips))
            courses = days.courses(busiest)
        terminals = {
            place for own in timetables for trip in own.trips for place in (trip.origin, trip.destination)
        }
        places = {name: place for own in timetables for name, place in own.places.items()}
        return {
            "name": request.feed.name,
            "week": str(monday),
            "days": [[name, len(own.trips)] for name, own in zip(dates, timetables, strict=True)],
            "out": str(request.out.absolute()),
            "terminals": [_point(places[name]) for name in sorted(terminals)],
            "depots": [_point(places[name]) for name in busiest.depots],
            "namesDepots": days.names_depots,
            "courses": [[route, [_point(stop) for stop in stops]] for route, stops in courses],
            "ruleSets": rule_set_names(VehicleCrew()),
        }

    def rule_fields(self, name: str) -> list[dict[str, Any]]:
        """The form of a named rule set."""
        return rule_fields(load_rules(VehicleCrew(), _rule_set(name)))

    def making(self, choices: Choices) -> tuple[Pace, Callable[[], Path]]:
        """The pace of a new plan, and the work that makes it and returns its folder."""
        uploads = self._batch(choices)
        out = self._request(choices, uploads).out.absolute()
        pace = Pace(time.monotonic(), choices.seconds, None, None, 1)

        def make() -> Path:
            copy = out / "input"  # The plan needs its feed again for every export.
            try:
                if uploads:
                    shutil.copytree(uploads, copy)
                request = self._request(choices, uploads and copy).model_copy(update={"out": out})
                return make_plan(request, pace)[1]
            except Exception:
                shutil.rmtree(copy, ignore_errors=True)
                with suppress(OSError):
                    out.rmdir()
                raise

        return pace, make

    def _batch(self, choices: Choices) -> Path | None:
        return Path(self._uploads.name, str(choices.input)) if isinstance(choices.input, int) else None

    def _request(self, choices: Choices, uploads: Path | None) -> Request:
        feed, network = _input_in(uploads) if uploads else (Path(str(choices.input)), None)
        for key in (key for key in choices.changes if key.split(".")[0] in (*FIXED, "search")):
            raise InputError(f"{key} cannot be set here")
        options = choices.model_dump(include={"week", "depot", "encoding"})
        options |= {"network": network, "reliefs": choices.reliefs or None, "out": self._out or _unused(feed)}
        return Request.of(feed, options | {"rules": _rule_set(choices.rules), "set": choices.changes})


def _input_in(uploads: Path) -> tuple[Path, Path | None]:
    """A zip is the feed, and any other files are its network. Else the files are the input."""
    zips = sorted(uploads.glob(f"{_FEED}/*"))
    tables = sorted(uploads.glob(f"{_TABLES}/*"))
    if (
        len(zips) > 1
        or not (zips or tables)
        or any(own.suffix.lower() in (".yaml", ".yml") for own in tables)
    ):
        raise InputError("choose one GTFS zip, or one table of trips, with any tables that go beside it")
    if zips:
        return zips[0], uploads / _TABLES if tables else None
    return tables[0] if len(tables) == 1 else uploads / _TABLES, None


def _unused(feed: Path) -> Path:
    name = f"{feed.stem.removeprefix('sample:')}-plan"
    folders = (Path(name if number == 1 else f"{name}-{number}") for number in count(1))
    return next(folder for folder in folders if not folder.exists())


def _rule_set(name: str) -> str:
    """Only a named one, since any other word would be read as a file."""
    return chosen(name, {own: own for own in rule_set_names(VehicleCrew())})


def _point(place: Place) -> dict[str, Any]:
    return {"id": place.id, "name": place.name or place.id, "lat": place.lat, "lon": place.lon}

"""Times, numbers, flags and dates from text. Each `ValueError` completes the sentence "'text' ..."."""

import datetime
import math
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any

from pydantic import BeforeValidator, WithJsonSchema

_CLOCK = re.compile(
    r"(?P<minus>-)?(?P<hours>\d{1,4})\s*"
    r"(?:[:h]\s*(?P<minutes>[0-5]\d)(?:[:m](?P<seconds>[0-5]\d)(?:[.,]\d+)?s?)?\s*(?:min|m|hs?)?|h|(?=[ap]))"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?"
)
_UNIT = re.compile(r"(?:minutes?|minutos?|mins?\.?|m)$")
_MAYBE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ,.'])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d)(?:\.0)?)(?:[ t]00:00(?::00)?)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})")
_MONTH_NAMED = re.compile(
    r"(?:(\d\d?)(?: de |[-/. ]+))?([^\W\d]{3,})(?:\.? (\d\d?))?(?: de |[-/., ]+)(\d{4})"
)
_MONTHS = (  # in English, Portuguese and Spanish
    *("january janeiro enero", "february fevereiro febrero", "march marco marzo", "april abril"),
    *("may maio mayo", "june junho junio", "july julho julio", "august agosto"),
    *("september setembro septiembre", "october outubro octubre", "november novembro noviembre"),
    "december dezembro diciembre",
)
_YES = frozenset(["1", "1.0", "1,0", "x", "y", "yes", "t", "true", "s", "si", "sim", "verdadeiro"])
_NO = frozenset(["0", "0.0", "0,0", "n", "no", "f", "false", "nao", "falso"])


def fold(text: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().lower().replace("\N{MINUS SIGN}", "-")


@lru_cache(maxsize=8192)
def parse_seconds(text: str) -> int:
    """Seconds in `7:20`, `07:20:30`, `6h30`, `25:10` or `7:20 pm`."""
    match = _CLOCK.fullmatch(_plain(text))
    if not match or (match["half"] and int(match["hours"]) > 12):
        raise ValueError("is not a time. Write hours and minutes, as in 7:20 or 25:10")
    hours = int(match["hours"])
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"] == "p")
    seconds = hours * 3600 + int(match["minutes"] or 0) * 60 + int(match["seconds"] or 0)
    return -seconds if match["minus"] else seconds


def parse_clock(text: str) -> int:
    """Minutes in a time, rounded down. A bare `730` is refused: it may be 7:30 or 12:10."""
    return parse_seconds(text) // 60


def clock(minutes: int) -> str:
    """Minutes as `H:MM`, past 24:00 and below zero too."""
    hours, rest = divmod(abs(int(minutes)), 60)
    return f"{'-' if minutes < 0 else ''}{hours}:{rest:02d}"


def parse_number(text: str, low: float = -math.inf, high: float = math.inf) -> float:
    """A number with a decimal point or comma. The range settles whether `1,234` can be thousands."""
    text = _plain(text)
    grouped = _GROUPED.fullmatch(text)
    ungrouped = float(text.replace(grouped[1], "").replace(",", ".")) if grouped else math.nan
    if _PLAIN.fullmatch(text):
        value = float(text.replace(",", "."))
        if "," in text and low <= ungrouped <= high:
            raise ValueError(f"can be read in two ways. Write {value:g} or {ungrouped:.0f}")
    else:
        value = ungrouped
    if not math.isfinite(value):
        raise ValueError("is not a number")
    if not low <= value <= high:
        raise ValueError(f"is below {low:g}" if value < low else f"is above {high:g}")
    return value


def parse_number_among_commas(text: str, low: float = -math.inf, high: float = math.inf) -> float:
    """As `parse_number`, for a table in which a point may group thousands, so that `1.200` is in doubt."""
    if _MAYBE_THOUSANDS.fullmatch(text) and low <= (thousands := int(text.replace(".", ""))) <= high:
        raise ValueError(f"can be read in two ways. Write {float(text):g} or {thousands}")
    return parse_number(text, low, high)


def has_decimal_point(text: str) -> bool:
    """Whether some number in the text has a point that cannot group thousands."""
    numbers = re.finditer(r"(?<![\w.,])\d+\.\d+(?![\w.,])", text)
    return any(not _MAYBE_THOUSANDS.fullmatch(number[0]) for number in numbers)


def parse_integer(text: str, low: float = -math.inf, high: float = math.inf) -> int:
    """A whole number from `low` to `high`, or ValueError."""
    if text.isdecimal() and len(text) < 19 and low <= int(text) <= high:
        return int(text)
    if _MAYBE_THOUSANDS.fullmatch(text):
        raise ValueError("can be read in two ways. Write a whole number without a point")
    value = parse_number(text, low, high)
    if not value.is_integer():
        raise ValueError("is not a whole number")
    return int(value)


def parse_minutes(text: str) -> int:
    """A length of time: `440`, `440 min`, `7:20` or `7h20`."""
    with suppress(ValueError):
        return parse_integer(text if text.isdecimal() else _UNIT.sub("", _plain(text)).rstrip())
    with suppress(ValueError):
        return parse_clock(text)
    raise ValueError("is not a length of time. Write whole minutes, as in 440, or 7:20")


def parse_flag(text: str) -> bool:
    """Yes or no in any usual spelling, or ValueError."""
    word = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    if word not in _YES and word not in _NO:
        raise ValueError("is neither 1 (yes) nor 0 (no)")
    return word in _YES


def parse_date(text: str) -> datetime.date:
    """A date from text, or ValueError.

    `2026-06-15`, `20260615` or `15 Jun 2026`; `15/6/2026` only where day and month cannot be confused.
    """
    readings = []
    if match := _YEAR_FIRST.fullmatch(_plain(text)):
        readings = [[int(part) for part in match.groups() if part]]
    elif match := _YEAR_LAST.fullmatch(_plain(text)):
        first, second, year = map(int, match.group(1, 3, 4))
        readings = [[year, second, first], [year, first, second]]
    elif (match := _MONTH_NAMED.fullmatch(_plain(text))) and bool(match[1]) != bool(match[3]):
        months = [at for at, names in enumerate(_MONTHS, 1) if f" {fold(match[2])}" in f" {names}"]
        readings = [[int(match[4]), month, int(match[1] or match[3])] for month in months]
    dates = set()
    for year, month, day in readings:
        with suppress(ValueError):
            dates.add(datetime.date(year, month, day))
    if len(dates) > 1:
        raise ValueError(f"can be read in two ways. Write {min(dates)} or {max(dates)}")
    if not dates:
        raise ValueError("is not a date. Write year, month and day, as in 2026-06-15")
    return dates.pop()


def _as_minutes(value: Any) -> Any:
    if not isinstance(value, str | bool):
        return value
    try:
        return parse_minutes(str(value))
    except ValueError as error:
        raise ValueError(f"'{value}' {error}") from None


Minutes = Annotated[int, BeforeValidator(_as_minutes), WithJsonSchema({"type": ["integer", "string"]})]
"""A setting in minutes, written as 440 or 7:20."""


@dataclass(frozen=True)
class Usually:
    """Annotates a `Minutes` setting with a usual value, where its default is none.

    A value that is near it only when read as hours is refused. With None, no value is.
    """

    minutes: int | None

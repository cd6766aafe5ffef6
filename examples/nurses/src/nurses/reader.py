"""Reads the format of Curtois and Qu: sections of lines with commas, and comments that begin with #."""

from dataclasses import dataclass, field
from typing import NamedTuple

from runcut import InputError
from runcut.tables import read_text

SECTIONS = ("HORIZON", "SHIFTS", "STAFF", "DAYS_OFF", "SHIFT_ON_REQUESTS", "SHIFT_OFF_REQUESTS", "COVER")
MOST_DAYS = 1000


class Contract(NamedTuple):
    most_shifts: dict
    most_minutes: int
    least_minutes: int
    longest_run: int
    shortest_run: int
    shortest_rest: int
    weekends: int


@dataclass
class Ward:
    days: int = 0
    minutes: dict = field(default_factory=dict)
    cannot_follow: dict = field(default_factory=dict)
    contracts: dict = field(default_factory=dict)
    days_off: set = field(default_factory=set)
    wanted: list = field(default_factory=list)
    unwanted: list = field(default_factory=list)
    cover: dict = field(default_factory=dict)


def read_ward(path):
    sections = {name: [] for name in SECTIONS}
    lines = None
    for row, line in enumerate(map(str.strip, read_text(path).splitlines()), 1):
        if line.upper().removeprefix("SECTION_") in sections:
            lines = sections[line.upper().removeprefix("SECTION_")]
        elif line and not line.startswith("#"):
            if lines is None or line.upper().startswith("SECTION_"):
                raise InputError(f"'{line[:40]}' is in no section that nurses has", path, row)
            lines.append((row, [word.strip() for word in line.split(",")]))
    ward = Ward()
    shifts = {words[0] for _, words in sections["SHIFTS"]}
    for name, lines in sections.items():
        if not lines and name in ("HORIZON", "SHIFTS", "STAFF", "COVER"):
            raise InputError(f"has nothing under SECTION_{name}", path)
        for row, words in lines:
            try:
                _read_line(ward, name, words, shifts)
            except ValueError as error:
                cause = "has too few or too many fields" if "unpack" in str(error) else error
                raise InputError(f"in SECTION_{name}, this line {cause}", path, row) from None
    return ward


def _read_line(ward, section, words, shifts):
    if section == "HORIZON":
        (days,) = words
        if ward.days or not _number(days, MOST_DAYS + 1):
            raise ValueError("is a second one, or has no days")
        ward.days = int(days)
    elif section == "SHIFTS":
        shift, minutes, banned = words
        _add(ward.minutes, shift, _number(minutes, 10_000))
        ward.cannot_follow[shift] = [_known(other, shifts) for other in banned.split("|") if other]
    elif section == "STAFF":
        nurse, by_shift, most, least, longest_run, shortest_run, shortest_rest, weekends = words
        limits = (word.split("=") for word in by_shift.split("|") if word)
        most_shifts = {_known(shift, shifts): _number(count) for shift, count in limits}
        numbers = map(_number, (most, least, longest_run, shortest_run, shortest_rest, weekends))
        _add(ward.contracts, nurse, Contract(most_shifts, *numbers))
    elif section == "DAYS_OFF":
        nurse = _known(words[0], ward.contracts)
        ward.days_off |= {(nurse, _number(day, ward.days)) for day in words[1:] if day}
    elif section == "COVER":
        day, shift, need, under, over = words
        _add(
            ward.cover, (_number(day, ward.days), _known(shift, shifts)), [*map(_number, (need, under, over))]
        )
    else:
        nurse, day, shift, weight = words
        wishes = ward.wanted if section == "SHIFT_ON_REQUESTS" else ward.unwanted
        wishes.append(
            (_known(nurse, ward.contracts), _number(day, ward.days), _known(shift, shifts), _number(weight))
        )


def _number(word, below=10**8):
    if not word.lstrip("-").isdecimal() or not 0 <= int(word) < below:
        raise ValueError(f"has '{word[:20]}' where a whole number from 0 to {below - 1:,} belongs")
    return int(word)


def _known(name, names):
    if name.strip() not in names:
        raise ValueError(f"names '{name[:20]}', which the file does not define")
    return name.strip()


def _add(table, key, value):
    if key in table:
        raise ValueError(f"gives {key} a second time")
    table[key] = value

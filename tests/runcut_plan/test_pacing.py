"""Sharing the time limit, on a clock that only the test moves."""

import time
from types import SimpleNamespace

import pytest

import runcut
from runcut_plan.budget import Pace, Work


def paced(monkeypatch, limit, slowness):
    """Three stages and the writing, whose fixed work is 20 in all. Returns the end and the notes."""
    now = [time.monotonic()]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])

    def solve(work, *, seconds, progress, **_):
        progress.began = now[0]
        now[0] += max(seconds, work.own * slowness) - work.checking * slowness
        progress.stage = "checking"
        now[0] += work.checking * slowness
        return SimpleNamespace()

    monkeypatch.setattr(runcut, "solve", solve)
    pace = Pace(now[0], limit, None, 1, 1)
    for share, work in [(0.2, Work(3, 17, 2)), (0.8, Work(6, 11, 4)), (1, Work(1, 10))]:
        pace.solve(work, {}, share, work)
    return pace.progress.seconds + 10 * slowness, pace.overrun_notes(10)


@pytest.mark.parametrize("slowness", [0.3, 1, 3])
def test_the_limit_is_used_and_kept_at_any_speed(monkeypatch, slowness):
    end, notes = paced(monkeypatch, 100, slowness)
    assert end == pytest.approx(100, abs=5)
    assert not notes


def test_a_note_says_when_the_fixed_work_does_not_fit(monkeypatch):
    end, notes = paced(monkeypatch, 10, 1)
    assert end == pytest.approx(20)
    assert "10 s was too short" in notes[0]
    assert "about 20 s" in notes[0]

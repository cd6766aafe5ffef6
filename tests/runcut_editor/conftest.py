"""Plans of the invented sample towns, of which each test gets its own copy."""

import shutil
import time
from functools import cache

import pytest

from runcut_plan import Pace, Request, make_plan


@pytest.fixture(scope="session")
def made_plan(tmp_path_factory):
    @cache
    def make(sample):
        out = tmp_path_factory.mktemp("made") / "plan"
        plan, _ = make_plan(Request(feed=sample, out=out), Pace(time.monotonic(), None, 150_000, 1, 1))
        assert plan.legal
        return out

    return make


@pytest.fixture
def plan_of(made_plan, tmp_path):
    return lambda sample: shutil.copytree(made_plan(sample), tmp_path / "plan")


@pytest.fixture
def plan(plan_of):
    return plan_of("sample:town")

import pytest

from runcut.cli import main
from tests.runcut_transit.feeds import write_feed

QUICK = ["--evaluations", "300", "--set", "search={use: sequence, stages: [exact-blocks]}"]


@pytest.fixture
def plan(tmp_path, capsys, monkeypatch):
    """Plans the feed, with some files changed, into `out`. Returns the status and all that was printed."""
    monkeypatch.chdir(tmp_path)

    def call(*options, **changes):
        write_feed(tmp_path / "feed", **changes)
        status = main(["plan", "feed", "--out", "out", *QUICK, *options])
        return status, "".join(capsys.readouterr())

    return call

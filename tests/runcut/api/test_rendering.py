"""Files that a problem renders: the time kept for them, and leaving them out."""

import runcut
from tests.runcut.halves import WALK, Halves, write_input


class Slow(Halves):
    def render_seconds(self, data, tables):
        return 1000.0


def test_an_estimate_for_rendering_never_starves_the_search(tmp_path):
    budget = {"method": WALK, "seconds": 100, "evaluations": 50, "workers": 1}
    result = runcut.solve(Slow, write_input(tmp_path), out=tmp_path / "out", **budget)
    assert result.search.evaluations == 50
    assert set(result.files()) - set(result.files(rendered=False)) == {"report.txt"}

"""`runcut lateness`, on the invented town."""

import csv

import pytest

import runcut
from runcut.cli import main


def lateness(out, *options):
    return main(["lateness", "sample:town", "--problem", "vehicles", "--out", str(out), *options])


def test_a_higher_price_buys_punctuality(tmp_path, capsys, open_page):
    runcut.solve("vehicles", "sample:town", evaluations=0, out=tmp_path / "=<i>theirs")
    given = ["--against", str(tmp_path / "=<i>theirs")]
    assert lateness(tmp_path / "out", "--prices", "9000;0", "--evaluations", "200000", *given) == 0
    theirs, cheap, punctual = csv.DictReader(
        (tmp_path / "out/lateness.csv").read_text("utf-8-sig").splitlines()
    )
    assert theirs["name"] == "'=<i>theirs"
    assert float(punctual["late_minutes"]) < float(cheap["late_minutes"])
    assert float(punctual["cost"]) > float(cheap["cost"])
    assert runcut.check("vehicles", solution=tmp_path / "out/price-9000").cost == float(punctual["cost"])
    assert "running times are assumed" in capsys.readouterr().out
    labels = open_page(tmp_path / "out/lateness.html").locator(".textpoint")
    labels.first.wait_for()
    assert labels.all_text_contents() == ["price-0", "price-9000", "=<i>theirs"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--prices", "1,-2"], "numbers of 0 or more"),
        (["--prices", "few"], "not 'few'"),
        (["--set", "late_price=3"], "Give the prices with --prices"),
        (["--problem", "rostering"], "not for 'rostering'"),
    ],
)
def test_bad_options_are_refused_before_any_search(tmp_path, capsys, options, words):
    assert lateness(tmp_path / "out", *options) == 2
    assert words in " ".join(capsys.readouterr().err.split())
    assert not (tmp_path / "out").exists()

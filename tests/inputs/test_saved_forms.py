"""Any table, saved in any of the usual ways, reads the same. Damage gives an `InputError` or a result."""

import contextlib
import csv
import datetime
import io

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import runcut
from runcut.config import read_yaml
from runcut.errors import InputError
from runcut.experiment.inputs import best_known
from runcut.tables import decode, other_encoding, parse_clock, parse_date, parse_table
from tests.inputs.cases import FILES, TABLES, write_input
from tests.runcut_transit.feeds import FEED, load, write_feed

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=40)
NAMES = st.sampled_from(["007", "1E5", "NO", "São João", "Köln", 'The "Hub"', "a, b", "a;b|c", "<b>", "7:20"])
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
SLIPS = st.sampled_from([*',;"\n -:.0', "", "9" * 30, "-1", "nan", "é", "1e400"])


@seeded
@given(
    rows=st.lists(st.tuples(NAMES, NAMES), max_size=5),
    encoding=ENCODINGS,
    separator=st.sampled_from(",;\t|"),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    case=st.sampled_from([str.lower, str.upper, " {} ".format]),
    frame=st.sampled_from(["{}", "Jobs of June\n\n{}\n\n", "```csv\n{}```\n"]),
    order=st.sampled_from([1, -1]),
)
def test_a_table_reads_the_same(rows, encoding, separator, ending, quoting, case, frame, order):
    text = io.StringIO(newline="")
    writer = csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting)
    writer.writerows(row[::order] for row in [(case("job"), case("site")), *rows])
    with other_encoding(None if encoding.startswith("utf-8") else encoding):
        read = parse_table(frame.format(text.getvalue()).encode(encoding), "t.csv", ["job", "site"])
    assert [(row["job"], row["site"]) for row in read] == rows


def test_a_markdown_table_is_a_table():
    text = b"| job | site |\n|:---|---:|\n| 007 | Porto |\n"
    assert parse_table(text, "t.md", ["job", "site"]) == [{"job": "007", "site": "Porto"}]


def test_total_is_a_name_except_in_a_last_row_of_numbers():
    for text in b"job,size\nTotal,1\nb,2\n", b"job,size\na,1\nTotal,large\n", b"job,size\nTotal,1\nTotal,2\n":
        assert len(parse_table(text, "t.csv", ["job", "size"])) == 2
    with pytest.raises(InputError, match="row 4: looks like a row of totals"):
        parse_table(b"job,size\na,1\nb,2\nTOTAL:,3\n", "t.csv", ["job", "size"])


@seeded
@given(st.integers(0, 48 * 60), st.sampled_from(["{}:{:02}", "{:02}:{:02}:59", "{}h{:02}", "{}H{:02}min"]))
def test_times(minutes, form):
    assert parse_clock(form.format(*divmod(minutes, 60))) == minutes


@seeded
@given(
    st.dates(datetime.date(1990, 1, 1), datetime.date(2090, 1, 1)),
    st.sampled_from(["%Y%m%d", "%Y%m%d.0", "%d %b %Y", "%d-%b-%Y", "%B %d, %Y", "%d/%m/%Y", "%m/%d/%Y"]),
)
def test_a_date_is_right_or_called_ambiguous(date, form):
    if "/" in form and date.day <= 12 and date.day != date.month:
        with pytest.raises(ValueError, match="two ways"):
            parse_date(date.strftime(form))
    else:
        assert parse_date(date.strftime(form)) == date


def test_a_month_in_portuguese():
    assert parse_date("5 de março de 2026") == parse_date("5/mar/2026") == datetime.date(2026, 3, 5)


@seeded
@given(
    tree=st.dictionaries(NAMES, st.recursive(NAMES, st.lists, max_leaves=4), min_size=1, max_size=3),
    encoding=ENCODINGS,
    frame=st.sampled_from(["{}", "# Règles\n---\n{}"]),
)
def test_yaml_reads_the_same(tmp_path_factory, tree, encoding, frame):
    file = tmp_path_factory.getbasetemp() / "saved.yaml"
    file.write_text(frame.format(yaml.safe_dump(tree, allow_unicode=True)), encoding, newline="\r\n")
    with other_encoding(None if encoding.startswith("utf-8") else encoding):
        assert read_yaml(file) == tree


def test_best_known_values(tmp_path):
    file = tmp_path / "best.csv"
    file.write_text("instance;best\nsa\N{COMBINING TILDE}o;1234,5\n", encoding="utf-8")
    assert best_known(file, ["towns/são.zip"]) == {"towns/são.zip": 1234.5}
    file.write_text("instance;best\na;1234,5\nb;25.100\n")
    with pytest.raises(InputError, match=r"row 3: .* two ways"):
        best_known(file, ["a", "b"])


def slip(data, file):
    text = file.read_text(encoding="utf-8")
    at = data.draw(st.integers(0, len(text)))
    text = text[:at] + data.draw(SLIPS) + text[at + data.draw(st.integers(0, 6)) :]
    file.write_text(text, encoding="utf-8")


@pytest.mark.parametrize("problem", ["vehicle-crew", "pdt-pae", "task-roster", "rostering", *FILES])
@settings(seeded, max_examples=25)
@given(data=st.data())
def test_a_slip_of_the_hand_never_crashes_a_reader(tmp_path_factory, problem, data):
    path = write_input(tmp_path_factory.getbasetemp() / f"slip-{problem}", problem)
    slip(data, path if problem in FILES else path / f"{data.draw(st.sampled_from([*TABLES[problem]]))}.csv")
    with contextlib.suppress(InputError):
        assert runcut.load(problem, path).data is not None


@seeded
@given(st.sampled_from(sorted(FEED)), st.data())
def test_nor_the_reader_of_feeds(tmp_path_factory, name, data):
    feed = write_feed(tmp_path_factory.getbasetemp() / "slip-feed")
    slip(data, feed / f"{name}.txt")
    with contextlib.suppress(InputError):
        assert all(0 <= trip.start <= trip.end for trip in load(feed)[0].trips)


@pytest.mark.parametrize(("name", "encoding"), [("Kraków Główny", "cp1250"), ("José Müller", "mac-roman")])
def test_other_bytes_are_refused_until_their_encoding_is_named(name, encoding):
    with pytest.raises(InputError, match=r"t, row 2: is not text in UTF-8.*--encoding"):
        decode(f"name\n{name}".encode(encoding), "t")
    with other_encoding(encoding):
        assert decode(name.encode(encoding), "t") == decode(name.encode(), "t") == name

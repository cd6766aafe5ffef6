import contextlib
import subprocess
import sys

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from runcut.errors import InputError
from runcut.tables import csv_text, find_table, other_encoding, parse_table, read_named, read_table

CLEAN = "job,site\n007,São João\n1E5,Köln\nNO,Sé\n"
ROWS = [{"job": "007", "site": "São João"}, {"job": "1E5", "site": "Köln"}, {"job": "NO", "site": "Sé"}]


def parse(data, **options):
    return parse_table(data.encode() if isinstance(data, str) else data, "t.csv", ["job", "site"], **options)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"]
)
def test_encodings(encoding):
    with other_encoding(encoding):
        assert parse(CLEAN.encode(encoding)) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        *(CLEAN.replace(",", separator) for separator in [";", "\t", "|", " , "]),
        *(CLEAN.replace("\n", ending) for ending in ["\r\n", "\r", "\n\n", ",,\n"]),
        "sep=~\n" + CLEAN.replace(",", "~"),
        "Jobs, by site; June\n\n" + CLEAN,
        CLEAN.replace("job,site", " JOB , Síte "),
        CLEAN.replace("007", '="007"'),
        CLEAN.replace("NO,", "job,site\nNO,") + ",\n",
        CLEAN.rstrip(),
    ],
)
def test_dialects(text):
    assert parse(text) == ROWS


def test_rows_are_numbered_as_the_file_has_them():
    assert [row.row for row in parse('Title\njob,site\n\na,"two\nlines"\nb,c\n')] == [4, 6]


def test_aliases_absent_columns_and_others():
    text = "Tarefa,site,Note\n1,a,b\n"
    options = {"optional": ["size"], "aliases": {"job": ["tarefa"]}}
    assert parse(text, **options) == [{"job": "1", "site": "a", "size": ""}]
    assert parse(text, **options, others=True)[0]["note"] == "b"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "is empty"),
        ("job;sitte\n1;2\n", "row 1: there is no column 'site'. Should 'sitte' be 'site'"),
        ("job,site,Site\n1,2,3\n", "columns 2 and 3 are both 'site'"),
        ("job,site\n1,2,5\n", "row 2: has 3 cells"),
        ('job,site\n1,"a\n2,b\n', "row 2: a quotation mark"),
        ('job,site\n1,"a\n2,b\n3,"c\n', "row 2: a quotation mark"),
        ("job,site\n1,Москва\n".encode("cp1251"), "row 2: .* --encoding"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not text in UTF-8"),
    ],
)
def test_faults(data, message):
    with pytest.raises(InputError, match=message):
        parse(data)


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.sampled_from([b"job", b"site", b",", b";", b'"', b"\n", b"\r"]) | st.binary(max_size=3)))
def test_any_bytes_give_rows_or_an_input_error(pieces):
    with contextlib.suppress(InputError):
        assert all(row.keys() == {"job", "site"} for row in parse(b"".join(pieces)))


@pytest.mark.parametrize("text", ["=1+1", "@SUM(A1)", "+cmd|x", "-2+f(x)", "'=1", '="a"', 'a,"b"', "-0:10"])
def test_written_text_comes_back_and_is_no_formula_if_inert(text):
    assert parse(csv_text([{"site": text, "job": 1}])) == [{"job": "1", "site": text}]
    written = csv_text([{"site": text, "job": 1}], ["job"], inert=True)
    assert parse(written) == [{"job": "1", "site": text}]
    assert written.splitlines()[1][2:].lstrip('"')[0] not in "=@+"


def test_ids_stay_text_in_a_spreadsheet_and_read_back_unchanged():
    ids = ["=1+1", "-5", "@a", "+b c", "007", "'x"]
    text = csv_text([{"id": name} for name in ids])
    assert text.splitlines()[1:] == ["'=1+1", "-5", "'@a", "'+b c", "007", "'x"]
    assert [row["id"] for row in parse_table(text.encode(), "t.csv", ["id"])] == ids


def test_negative_times_are_written_plainly():
    assert csv_text([{"a": "-0:10", "b": None, "c": True}]) == "a,b,c\n-0:10,,1\n"


def test_workbook(tmp_path):
    path = tmp_path / "book.xlsx"
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Notes").write(0, 0, "Invented")
        sheet = book.add_worksheet("Jobs ")
        sheet.write(0, 1, "Title")
        sheet.write_row(2, 1, ["Job", "At"])
        for row, (job, minutes, style) in enumerate(
            [("007", 440, "h:mm"), ("1E5", 1460, "[h]:mm"), (7, 0, "h:mm")]
        ):
            sheet.write(3 + row, 1, job)
            sheet.write(3 + row, 2, minutes / 1440, book.add_format({"num_format": style}))
    rows = read_named(path, "jobs", ["job", "at"])
    assert [(row.row, row["job"], row.clock("at")) for row in rows] == [
        (4, "007", 440),
        (5, "1E5", 1460),
        (6, "7", 0),
    ]
    assert read_table(path, ["job", "at"]) == rows
    assert read_named(path, "sites", ["site"]) is None
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(InputError, match="damaged"):
        read_table(path, ["job"])


def test_finding_a_table(tmp_path):
    for name in ["JOBS.CSV", "~$jobs.xlsx"]:
        (tmp_path / name).write_text(CLEAN, encoding="utf-8")
    assert read_named(tmp_path, "jobs", ["job", "site"]) == ROWS
    (tmp_path / "jobs.xlsx").touch()
    with pytest.raises(InputError, match="has both"):
        find_table(tmp_path, "jobs")


def test_csv_needs_no_heavy_library():
    code = (
        "import sys, runcut.tables as t; t.parse_table(b'a\\n1', 'f', ['a']); print('polars' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("cost;km\n1.200;0,7", None),
        ("cost;km\n1.200;7", None),
        ("cost;km\n1.200;0.7", 1.2),
        ("cost,km\n1.200,7", 1.2),
    ],
)
def test_a_point_among_semicolons_may_group_thousands(tmp_path, text, cost):
    (tmp_path / "fleet.csv").write_text(text)
    (row,) = read_table(tmp_path / "fleet.csv", ["cost", "km"])
    assert row.number("cost", high=90) == 1.2
    if cost:
        assert row.number("cost") == cost
    else:
        with pytest.raises(InputError, match=r"two ways. Write 1.2 or 1200"):
            row.number("cost")


@pytest.mark.parametrize("above", ["Observed delays,,\n", "sep=,\n", "Day,Monday\n\n"])
def test_a_title_is_passed_over_where_no_column_is_required(tmp_path, above):
    (tmp_path / "delays.csv").write_text(f"{above}day,trip,minutes\nMonday,1,12\n")
    rows = read_table(tmp_path / "delays.csv", (), ["day", "trip", "minutes"])
    assert rows == [{"day": "Monday", "trip": "1", "minutes": "12"}]

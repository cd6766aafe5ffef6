"""The YAML reader keeps text as text, and refuses what would mislead or exhaust it."""

import pytest

from runcut.config import parse_yaml, read_yaml
from runcut.errors import InputError

BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 30}]\n" for n in range(9))
TOWER = "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(99))


def test_scalars_stay_text_except_null():
    assert parse_yaml("[007, no, 7:20, 1e3, 2026-06-15, null, ~, 'null', '']") == [
        *["007", "no", "7:20", "1e3", "2026-06-15"],
        *[None, None, "null", ""],
    ]


def test_aliases_are_copies_and_may_be_merged():
    data = parse_yaml("a: &a {x: 1, y: [2]}\nb: {<<: *a, x: 3}")
    assert data["b"] == {"x": "3", "y": ["2"]}
    assert data["b"]["y"] is not data["a"]["y"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_byte_order_mark_is_passed_over(tmp_path, encoding):
    (tmp_path / "a.yaml").write_bytes("place:\xa0São João\r\n".encode(encoding))
    assert read_yaml(tmp_path / "a.yaml") == {"place": "São João"}


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("a: 1\nb: 2\na: 3", "'a' is already set on line 1", 3),
        ("a:\n\tb: 1", "has a tab", 2),
        ("a: [1,\nb: 2", "is not valid YAML", 2),
        ("a: !!python/name:math.pi", "has a tag", 1),
        ("a: &a [*a]", "nested more than", 1),
        ("a: 1\n---\nb: 2", "second document", 3),
        ("[a]: 1", "a key must be a word", 1),
        ("a: 1\nb: \x07", "control character", 2),
        pytest.param("[" * 500, "nested more than", None, id="deep"),
        pytest.param(TOWER, "nested more than", 1, id="tower"),
        pytest.param(BOMB, "more than 200,000 values", 1, id="bomb"),
    ],
)
def test_faults_name_their_line(text, cause, line):
    with pytest.raises(InputError, match=cause) as caught:
        parse_yaml(text, "a.yaml")
    assert (caught.value.file, caught.value.row) == ("a.yaml", line)


def test_a_missing_file_and_a_folder_are_input_errors(tmp_path):
    for path in tmp_path, tmp_path / "none.yaml":
        with pytest.raises(InputError, match="cannot be read"):
            read_yaml(path)

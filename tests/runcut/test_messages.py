"""Sentences for users."""

from runcut.messages import Note, counted, some


def test_a_note_is_text_that_a_program_can_take_apart():
    note = Note("There is no depot.", "Give one.", kind="assumed-depot", places=3)
    assert note == "There is no depot. Give one."
    assert (Note.kind_of(note), note.fact, note.details) == (
        "assumed-depot",
        "There is no depot.",
        {"places": 3},
    )
    assert Note.kind_of("plain") == ""


def test_counts_and_lists():
    assert [counted(1, "bus", "buses"), counted(1200, "trip")] == ["1 bus", "1,200 trips"]
    assert [some("ab"), some("abcdef")] == ["a, b", "a, b, c, d and 2 more"]

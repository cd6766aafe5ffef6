"""Random edits, sent as the page sends them, against a full check and against undoing them."""

import random
from collections import Counter
from contextlib import closing

import pytest

import runcut
from runcut import InputError
from runcut_editor import move_days, places_for_days
from runcut_editor.store.cells import all_cells
from runcut_editor.web.session import Session
from runcut_plan import check_plan
from runcut_vehicle_crew import edits

WAYS = ["move", "swap", "tails"]


def random_edit(draw, draft):
    """A tab, an edit and its arguments."""
    tab = draw.choice(list(draft.days))
    day = draft.days[tab].checked
    block = draw.choice(list(day.buses))
    trips = day.stored.blocks[block].trips
    first = draw.randrange(len(trips))
    some = trips[first : first + draw.choice([1, 1, 3])]
    trip = day.rulebook.trips[some[0]]
    kind = draw.choice(day.rulebook.timetable.bus_types)
    how = draw.choice(WAYS)
    way = {
        "route": trip.route,
        "origin": trip.origin,
        "destination": draw.choice(list(day.rulebook.trips.values())).origin,
    }
    choices = [
        *[("move_trips", {"trips": some, "block": draw.choice([None, *day.buses]), "how": how})] * 4,
        ("set_bus", {"block": block, "depot": kind.depot, "bus": kind.bus}),
        ("shift_trips", {"trips": some, "minutes": draw.randint(-4, 4)}),
        ("retime_trip", {"trip": trip.id, "start": trip.start - 7, "end": trip.end + draw.randint(0, 30)}),
        ("copy_trip", {"trip": trip.id, "start": trip.start + 13}),
        ("add_trip", {"start": trip.start, "end": trip.end, **way}),
        ("delete_trips", {"trips": some}),
        ("pin", {"blocks": [block]}),
        ("change_rules", {"changes": {draw.choice(["trip_shift", "sign_on", "min_layover"]): "4"}}),
    ]
    if day.duties:
        piece = draw.choice(draw.choice(list(day.stored.duties.values())))
        time = draw.choice([own.time for own in edits.relief_points(day, piece)] or [0])
        choices += [
            *[("move_pieces", {"pieces": [piece], "duty": draw.choice([None, "", *day.duties]), "how": how})]
            * 4,
            ("cut_piece", {"piece": piece, "time": time}),
            ("join_pieces", {"piece": piece}),
            ("move_relief", {"block": piece.block, "time": piece.end, "to": time}),
        ]
    if draft.roster:
        crew, line = draw.choice(list(draft.roster.lines.items()))
        at = draw.randrange(7)
        target = draw.choice([None, "", *draft.roster.lines])
        choices += [
            *[("move_days", {"cells": [(crew, at, line.duties[at])], "crew": target, "how": how})] * 3,
            (draw.choice(["enter_leave", "remove_leave"]), {"crew": crew, "first": at, "last": 6}),
            ("pin_crews", {"crews": [crew]}),
            ("change_rules", {"changes": {"roster.rest": "12:00"}}),
        ]
    return tab, *draw.choice(choices)


def order(session, name, **arguments):
    return session.order(name, arguments, session.status()["revision"], arguments.get("tab", ""))


def edited(session, draw):
    """The tab and the page's state after an edit that is not refused."""
    while True:
        tab, edit, arguments = random_edit(draw, session.editor.draft)
        try:
            return tab, order(session, "edit", tab=tab, edit=edit, arguments=arguments, label=edit)
        except InputError:
            continue


def in_full(draft):
    """The broken rules that the public check finds in the tables, and the days' costs."""
    verdicts = {name: runcut.check(day.instance, solution=day.tables) for name, day in draft.days.items()}
    if draft.roster:
        verdicts["roster"] = runcut.check(draft.roster_input[0], solution={"roster": draft.roster.rows()})
    faults = [
        (name, own.item, own.message) for name, verdict in verdicts.items() for own in verdict.violations
    ]
    return Counter(faults), {name: verdict.cost for name, verdict in verdicts.items()}


@pytest.mark.parametrize("seed", [3, 5])
def test_the_page_agrees_with_a_full_check_and_undo_restores_the_plan(plan_of, seed):
    draw = random.Random(seed)
    folder = plan_of("sample:electric-town")
    with closing(Session(folder)) as session:
        history = [all_cells(session.editor.draft)]
        for _ in range(25):
            tab, state = edited(session, draw)
            shown = [*state["faults"], *session.slow(tab)["faults"]]
            faults, costs = in_full(session.editor.draft)
            assert Counter((own["tab"], own["item"], own["message"]) for own in shown if own["tab"]) == faults
            assert costs[tab] is None or costs[tab] == pytest.approx(state["figures"]["Cost"])
            history[len(session.editor.done) :] = [all_cells(session.editor.draft)]
        for cells in reversed(history[:-1]):
            order(session, "undo")
            assert all_cells(session.editor.draft) == cells
        assert not session.editor.has_unsaved
        assert not session.editor.draft.violations
        while session.editor.undone:
            state = order(session, "redo")
        assert all_cells(session.editor.draft) == history[-1]
        order(session, "save")
    verdict = check_plan(folder)
    assert len(verdict.violations) == len(shown)
    assert verdict.cost is None or verdict.cost == pytest.approx(state["cost"])


@pytest.mark.parametrize("problem", ["vehicles", "crews", "vehicle-crew"])
def test_an_edited_solution_is_saved_as_it_was_shown(tmp_path, problem):
    draw = random.Random(4)
    runcut.solve(problem, "sample:town", evaluations=20_000, out=tmp_path, workbook=True)
    with closing(Session(tmp_path)) as session:
        for _ in range(20):
            _, state = edited(session, draw)
        order(session, "save")
    verdict = runcut.check(problem, solution=tmp_path)
    assert sorted(own.message for own in verdict.violations) == sorted(
        own["message"] for own in state["faults"]
    )
    assert verdict.cost is None or verdict.cost == pytest.approx(state["cost"])


@pytest.mark.parametrize("sample", ["sample:town", "sample:electric-town"])
@pytest.mark.parametrize("how", WAYS)
def test_the_rows_that_light_up_are_those_where_a_drop_is_legal(plan_of, sample, how):
    draw = random.Random(5)
    with closing(Session(plan_of(sample))) as session:
        draft = session.editor.draft
    day = next(iter(draft.days.values())).checked
    found = 0
    for _ in range(4):
        trip = draw.choice(list(day.block_of))
        duty = draw.choice(list(day.duties))
        for places, move, work, rows in (
            (edits.places_for_trips, edits.move_trips, trip, day.buses.keys() - {day.block_of[trip]}),
            (
                edits.places_for_pieces,
                edits.move_pieces,
                day.stored.duties[duty][-1],
                day.duties.keys() - {duty},
            ),
        ):
            tried = {row: move(day, [work], row, how).applied(day) for row in (*rows, None)}
            legal = {row: own.cost - day.cost for row, own in tried.items() if not own.violations}
            assert dict(places(day, [work], how)) == pytest.approx(legal)
            found += len(legal)
    assert found


def test_the_same_holds_for_the_roster(plan):
    with closing(Session(plan)) as session:
        draft = session.editor.draft
    crew, line = next(iter(draft.roster.lines.items()))
    for day in (0, 5):
        cells = [(crew, day, line.duties[day])]
        tried = {own: move_days(draft, cells, own) for own in draft.roster.lines if own != crew}
        legal = {
            name: own.roster_verdict.cost - draft.roster_verdict.cost
            for name, own in tried.items()
            if own.roster_verdict.legal and own.roster.lines != draft.roster.lines
        }
        assert {name: cost for name, cost in places_for_days(draft, cells) if name} == legal

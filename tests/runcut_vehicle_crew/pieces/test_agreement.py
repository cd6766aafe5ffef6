"""Each kind of rule on both sides of its boundary, for the checker and the search alike."""

import pytest

import runcut
from runcut import InputError, hookimpl
from runcut.registry import register
from runcut_kernels import Random
from runcut_vehicle_crew import Measure
from tests.runcut_vehicle_crew.pieces.invented import clock, write

FREE = {
    "extends": "standard",
    "max_stretch": None,
    "unattended": 0,
    "sign_on": 0,
    "sign_off": 0,
    "split_duty_share": None,
}


def day(folder, *lengths, start=360):
    """One bus at one terminal, which is its depot's gate: a trip, a stand, a trip, and so on."""
    trips = []
    for at, length in enumerate(lengths):
        if at % 2 == 0:
            trips.append(
                {
                    "trip": f"t{at}",
                    "start": clock(start),
                    "end": clock(start + length),
                    "from": "A",
                    "to": "A",
                    "block": "b",
                }
            )
        start += length
    places = [{"place": "A", "depot": 0}, {"place": "D", "depot": 1}]
    return write(
        folder,
        trips=trips,
        places=places,
        deadheads=[{"from": a, "to": b, "minutes": 0} for a, b in ("AD", "DA")],
    )


def one_duty(folder, lengths, rules, start=360):
    """The verdict on one duty that has it all, which the search must share."""
    instance = runcut.load("crews", day(folder, *lengths, start=start), rules=rules)
    duties = instance.problem.construct(instance.data, Random(1))
    duties.replace(duties.ids, [list(range(duties.rules.size))])
    verdict = runcut.check(instance, solution=instance.problem.tabulate(instance.data, duties))
    assert verdict.legal == duties.legal
    assert not verdict.legal or verdict.cost == pytest.approx(duties.cost)
    return verdict


EVERY = {"every": 270, "of": "driving", "take": [[45], [15, 30]]}
# A rule, a day that just keeps it, and one that just breaks it.
BREAKS = [
    (EVERY, [200, 45, 200], [200, 44, 200]),
    (EVERY, [100, 15, 170, 30, 100], [100, 30, 170, 15, 100]),
    (EVERY, [135, 5, 135], [135, 5, 136]),
    ({"every": 240, "of": "time", "take": [[20]]}, [100, 10, 130, 20, 60], [100, 11, 130, 20, 60]),
    ({"total": 30, "parts": 10}, [60, 10, 60, 20, 60], [60, 9, 60, 21, 60]),
    ({"total": 30, "over": 360}, [170, 20, 170], [170, 20, 171]),
    ({"share": 0.2}, [100, 40, 100], [100, 39, 100]),
    ({"longest": 25}, [60, 25, 60, 10, 60], [60, 24, 60, 24, 60]),
    ({"longest": 20, "between": [470, 600]}, [100, 30, 60], [99, 30, 60]),
    ({"longest": 20, "when": {"driving": [200, None]}}, [100, 5, 99], [100, 5, 100]),
    ({"require": {"longest_part": [None, 300]}}, [140, 20, 140], [140, 21, 140]),
    ({"any_of": [{"longest": 30}, {"total": 40, "parts": 10}]}, [60, 20, 60, 20, 60], [60, 29, 60, 10, 60]),
]


@pytest.mark.parametrize(("rule", "kept", "broken"), BREAKS)
def test_a_break_rule(tmp_path, rule, kept, broken):
    assert one_duty(tmp_path, kept, FREE | {"breaks": [rule]}).legal
    assert {fault.rule for fault in one_duty(tmp_path, broken, FREE | {"breaks": [rule]}).violations} == {
        "breaks.0"
    }


# Sign-on and sign-off add 15 minutes.
SHIPPED = [
    ("city", [160, 5, 150], [160, 5, 151]),
    ("eu", [270, 45, 200], [271, 45, 200]),
    ("eu", [100, 15, 170, 30, 100], [100, 14, 170, 30, 100]),
    ("german", [200, 30, 200], [200, 29, 200]),
    ("german", [100, 15, 100, 15, 70, 15, 100], [100, 15, 100, 15, 71, 15, 100]),
    ("german", [100, 12, 100, 38, 100], [135, 10, 136, 10, 10]),
    ("german", [250, 30, 245], [250, 30, 246]),
    ("gb", [330, 30, 150], [330, 29, 150]),
    ("gb", [150, 20, 150, 25, 150], [150, 20, 150, 25, 151]),
    ("clt", [110, 5, 110], [110, 6, 110]),
    ("clt", [160, 30, 155], [160, 31, 155]),
    ("clt", [200, 60, 200], [200, 59, 200]),
    ("us", [200, 30, 200], [200, 29, 200]),
]


@pytest.mark.parametrize(("name", "kept", "broken"), SHIPPED)
def test_the_breaks_of_a_shipped_rule_set(tmp_path, name, kept, broken):
    rules = {"extends": name, "min_layover": 0, "layover_share": 0, "quotas": [], "pull_out_margin": 0}
    assert one_duty(tmp_path, kept, rules).legal
    faults = one_duty(tmp_path, broken, rules).violations
    assert faults
    assert all(fault.rule.startswith("breaks.") for fault in faults)


@pytest.mark.parametrize(("minutes", "legal"), [(203, True), (204, False)])
def test_the_default_break_holds_wherever_a_split_is_spent(tmp_path, minutes, legal):
    """From A, the second part has 40 minutes of travel, 42 and 40 with the empty bus, and 5 to sign off."""
    times = {"t0": (360, 420, "early"), "t1": (420, 480, "early"), "t2": (720, 720 + minutes, "late")}
    folder = write(
        tmp_path,
        trips=[
            {"trip": trip, "start": clock(start), "end": clock(end), "from": "A", "to": "A", "block": block}
            for trip, (start, end, block) in times.items()
        ],
        places=[{"place": "A", "depot": 0}, {"place": "D", "depot": 1}],
        deadheads=[{"from": a, "to": b, "minutes": 40} for a, b in ("AD", "DA")],
    )
    pieces = [("1", "early", 318, 420), ("2", "early", 420, 520), ("1", "late", 678, 760 + minutes)]
    rows = [
        {"duty": duty, "block": block, "start": clock(start), "end": clock(end)}
        for duty, block, start, end in pieces
    ]
    instance = runcut.load("crews", folder)
    events = runcut.solve(instance, evaluations=100).tables["events"]
    events = [
        {column: cell for column, cell in row.items() if column != "duty"} for row in events if row["block"]
    ]
    verdict = runcut.check(instance, solution={"events": events, "pieces": rows})
    assert [fault.rule for fault in verdict.violations] == ([] if legal else ["breaks.0"])
    assert legal or "where its first part ends" in verdict.violations[0].message


def test_types_and_premiums_have_their_prices(tmp_path):
    types = {"short": {"when": {"worked": [None, 200]}, "normal": 180, "duty": 100}, "other": {}}
    rules = FREE | {
        "duty_types": types,
        "premiums": [{"of": "night", "price": 0.5}, {"of": "driving", "above": 150, "price": 2}],
    }
    assert one_duty(tmp_path, [80, 10, 80], rules, start=330).cost == 100 + 180 + 0.5 * 30 + 2 * 10
    assert one_duty(tmp_path, [100, 1, 100], rules).cost == 300 + 440 + 2 * 50


def test_a_plugin_adds_a_measure(tmp_path):
    class Standing(Measure):
        name = "standing"

        def of(self, span, rules):
            return span.end - span.start if span.activity == "standing" else 0

    class Plugin:
        @hookimpl
        def runcut_operators(self):
            return [Standing]

    register(Plugin(), "standing")
    rules = FREE | {"require": {"standing": [None, 12], "pieces": 1}}
    assert one_duty(tmp_path, [60, 12, 60], rules).legal
    assert not one_duty(tmp_path, [60, 13, 60], rules).legal


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"require": {"drivng": [None, 500]}}, "no measure 'drivng'.*driving"),
        ({"duty_types": {"long": {"when": {"worked": [600, None]}}}}, "no duty can be of the type 'long'"),
        ({"duty_types": {"any": {}, "short": {"when": {"worked": [None, 200]}}}}, "of 'any' first"),
        ({"quotas": [{"type": "late", "most": 2}]}, "duty_types lacks"),
        ({"breaks": [{"every": 270}]}, "go together"),
    ],
)
def test_rules_without_sense_are_refused(tmp_path, rules, cause):
    with pytest.raises(InputError, match=cause):
        runcut.load("crews", day(tmp_path, 60), rules=rules)


def test_a_leg_that_is_too_long_needs_no_search(tmp_path):
    result = runcut.solve("crews", day(tmp_path, 300), rules=FREE | {"breaks": [EVERY]}, evaluations=1000)
    assert result.search.evaluations == 0
    assert any("trip t0" in note and "--set breaks.0.every=300" in note for note in result.notes)


def test_stranded_legs_are_named_with_the_least_change(tmp_path):
    rules, folder = FREE | {"require": {"shortest_piece": [90, None]}}, day(tmp_path, 100, 700, 40)
    result = runcut.solve("crews", folder, rules=rules, evaluations=5000)
    assert any(
        "no legal duty can hold the work on" in note and "trip t2" in note and "shortest_piece" in note
        for note in result.notes
    )
    (change,) = (
        note.details["settings"] for note in result.notes if getattr(note, "kind", "") == "least-change"
    )
    assert change == {"require.shortest_piece.0": 40}
    assert runcut.solve("crews", folder, rules=rules, set=change, evaluations=5000).legal


def test_a_quota_that_cannot_hold_is_named(tmp_path):
    rules = FREE | {"quotas": [{"when": {"worked": [None, 300]}, "most": 0}]}
    result = runcut.solve("crews", day(tmp_path, 100), rules=rules, evaluations=2000)
    assert [fault.rule for fault in result.violations] == ["quotas.0"]
    assert any(note.endswith("--set quotas.0.most=1") for note in result.notes)

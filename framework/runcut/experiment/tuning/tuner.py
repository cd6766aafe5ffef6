"""The trials, the test and the method file. All runs are an experiment's, so a tuning resumes as one does."""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from runcut.config import Method, read_yaml, validate
from runcut.errors import InputError
from runcut.experiment.inputs import find_inputs, read_input, refuse_repeats
from runcut.experiment.plan import blaming, cross, refuse_too_many
from runcut.experiment.runner import executor_for
from runcut.experiment.runs import Executor, Input, Row, Setup, digest
from runcut.experiment.setups import Point, Setups
from runcut.experiment.store import Store
from runcut.experiment.tuning.spec import Tuning
from runcut.experiment.tuning.verdict import Score, Verdict, judge, references, score
from runcut.io.folder import OutputFolder
from runcut.tables import csv_text

METHOD = "method.yaml"
TRIALS = "trials.csv"


@dataclass(frozen=True)
class Trial:
    """One point of the search space, with its score.

    Number 0 is the untuned method. There is no score if the settings do not go together.
    """

    number: int
    point: Point
    score: Score | None
    error: str = ""


@dataclass(frozen=True)
class Tuned:
    """The winning trial, and how it did on the test instances."""

    winner: Trial
    verdict: Verdict | None
    """None if no trial beat the untuned method."""

    def __str__(self) -> str:
        if self.verdict is None:
            return "No trial beat the untuned method on the training instances, so this is that method."
        return f"Trial {self.winner.number} won on the training instances. {self.verdict}"


def tune(
    file: Path,
    out: Path,
    *,
    data: Path | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    report: Callable[[Trial], None] = lambda trial: None,
) -> Tuned:
    """Run or resume the tuning of a file in the folder `out`. `report` hears of each trial."""
    with blaming(file):
        plan = _plan(validate(Tuning, read_yaml(file), file), file.parent, data or file.parent)
    study = _study(plan.spec.seed)
    folder = OutputFolder(out, [METHOD, TRIALS])
    spec = plan.spec
    untuned = plan.setup("untuned", {})
    every_input = cross([*plan.train, *plan.test], [untuned], [0])
    with Store(out / "train") as training, executor_for(every_input, out, workers, scheduler) as perform:
        trials = []
        for trial in _trials(plan, study, training, perform):
            trials.append(trial)
            report(trial)
        winner = min((trial for trial in trials if trial.score), key=lambda trial: trial.score or ())
        tuned = plan.setup(_name(winner.point), winner.point)
        verdict = None
        if winner.number:
            with Store(out / "test") as testing:
                verdict = judge(*_rows(testing, perform, plan.test, [tuned, untuned], spec.test_seeds))
        outcome = Tuned(winner, verdict)
        folder.write({TRIALS: csv_text([*map(_line, trials)]), METHOD: _method_file(plan, tuned, outcome)})
    return outcome


@dataclass(frozen=True)
class _Plan:
    spec: Tuning
    maker: Setups
    method: Method
    train: list[Input]
    test: list[Input]

    def setup(self, name: str, point: Point) -> Setup:
        return self.maker.at(name, self.method, point)


def _plan(spec: Tuning, home: Path, data: Path) -> _Plan:
    maker = Setups(spec, home)
    method = maker.method(spec.method)
    for key, dimension in spec.space.items():
        for value in dimension.extremes():
            maker.at("space", method, {key: value})
        if dimension.choices is None and not dimension.integer:
            _refuse_whole_numbers(maker, method, key, *dimension.extremes())
    refuse_repeats("seeds", spec.seeds)
    refuse_repeats("test_seeds", spec.test_seeds)
    found = find_inputs("train", spec.train, data), find_inputs("test", spec.test, data)
    training_runs = (spec.trials + 1) * len(found[0]) * len(spec.seeds)
    refuse_too_many(training_runs + 2 * len(found[1]) * len(spec.test_seeds))
    train, test = ([read_input(maker, one) for one in side] for side in found)
    seen = {(one.sha256 or one.name, one.date): one.name for one in train}
    for one in test:
        if twin := seen.get((one.sha256 or one.name, one.date)):
            raise InputError(f"test: '{one.name}' is the training instance '{twin}', so it cannot judge")
    return _Plan(spec, maker, method, train, test)


def _refuse_whole_numbers(maker: Setups, method: Method, key: str, low: float, high: float) -> None:
    try:
        maker.at("space", method, {key: low + min(high - low, 1) / 2})
    except InputError as error:
        raise InputError(f"{error.cause}. Add `integer: true` to its range") from None


def _study(seed: int) -> Any:
    try:
        import optuna
    except ModuleNotFoundError:
        raise InputError("tuning needs Optuna: install runcut with its extra `tune`") from None
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    return optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))


def _trials(plan: _Plan, study: Any, store: Store, perform: Executor) -> Iterator[Trial]:
    """The sampler is seeded, so that a second command asks for the same trials and finds them done."""
    spec = plan.spec
    [baseline] = _rows(store, perform, plan.train, [plan.setup("untuned", {})], spec.seeds)
    if all(row.error for row in baseline):
        raise InputError(f"every run of the untuned method failed: {baseline[0].error}")
    reference = references(baseline)
    yield Trial(0, {}, score(baseline, reference))
    outcomes: dict[str, tuple[Score | None, str]] = {}
    for first in range(0, spec.trials, spec.batch):
        asked = [study.ask() for _ in range(min(spec.batch, spec.trials - first))]
        points = [{key: axis.suggest(one, key) for key, axis in spec.space.items()} for one in asked]
        setups = []
        for name, point in {_name(point): point for point in points if _name(point) not in outcomes}.items():
            try:
                setups.append(plan.setup(name, point))
            except InputError as error:
                outcomes[name] = None, error.cause
        for rows in _rows(store, perform, plan.train, setups, spec.seeds):
            reference = references(rows) | reference  # for instances that had no legal solution yet
            outcomes[rows[0].method] = score(rows, reference), max(row.error for row in rows)
        for one, point in zip(asked, points, strict=True):
            trial = Trial(one.number + 1, point, *outcomes[_name(point)])
            study.tell(one, (trial.score or Score(len(baseline) + 1, 0)).value)
            yield trial


def _name(point: Point) -> str:
    return f"trial-{digest(point)[:10]}"


def _rows(
    store: Store, perform: Executor, inputs: Sequence[Input], setups: Sequence[Setup], seeds: Sequence[int]
) -> list[list[Row]]:
    """Each setup's."""
    if runs := cross(inputs, setups, seeds):
        perform(store.expect(runs), store.keep)
    return [[store.rows[run.folder] for run in runs if run.setup is setup] for setup in setups]


def _line(trial: Trial) -> dict[str, Any]:
    name = _name(trial.point) if trial.number else "untuned"
    scores = trial.score._asdict() if trial.score else {}
    return {"trial": trial.number, "method": name, **scores, "error": trial.error, **trial.point}


def _method_file(plan: _Plan, setup: Setup, outcome: Tuned) -> str:
    comment = textwrap.fill(str(outcome), 100, initial_indent="# ", subsequent_indent="# ")
    name = plan.method.name
    method = {"name": f"{name}-tuned", "description": f"{name}, tuned.", "search": setup.method["search"]}
    return f"{comment}\n{yaml.safe_dump(method, sort_keys=False, allow_unicode=True)}"

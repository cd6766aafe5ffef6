"""The state of one server, and the questions and orders that its page may send."""

import gc
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Literal

from runcut import InputError, Progress
from runcut_editor.editor import Editor
from runcut_editor.model import crews, trips
from runcut_editor.model.draft import Draft
from runcut_editor.model.optimising import optimise_day, optimise_roster
from runcut_editor.model.settings import ROSTER as ROSTER_PREFIX
from runcut_editor.model.settings import change_rules
from runcut_editor.web import views
from runcut_editor.web.calls import call, chosen
from runcut_editor.web.forms import rule_fields
from runcut_editor.web.jobs import Job
from runcut_editor.web.starting import Choices, NewPlan, Seconds
from runcut_editor.web.views import ROSTER, View
from runcut_vehicle_crew import Piece, edits


def _by_name(*functions: Callable[..., Any]) -> dict[str, Callable[..., Any]]:
    return {function.__name__: function for function in functions}


_OF_SCHEDULE = _by_name(
    edits.move_trips, edits.set_bus, edits.move_pieces, edits.cut_piece, edits.join_pieces, edits.move_relief
)
_OF_DAY = _by_name(
    trips.add_trip, trips.copy_trip, trips.delete_trips, trips.retime_trip, trips.shift_trips, Draft.pin
)
_OF_DRAFT = _by_name(crews.move_days, crews.enter_leave, crews.remove_leave, crews.pin_crews, change_rules)
_PLACES = {"move_trips": edits.places_for_trips, "move_pieces": edits.places_for_pieces}
_REMEMBERED = 4  # revisions, from which a page gets only the rows that have changed
Version = Literal["present", "saved", "proposal"] | tuple[Literal["scenario"], str]


class Outdated(InputError):
    """The order came from a page that does not show the present state."""


class Session:
    """The open folder, or the start of a new plan.

    Args:
        folder: A plan or a solution. If there is no such folder, or it is empty, a new plan goes there.
    """

    def __init__(self, folder: Path | None) -> None:
        is_new = folder is None or not folder.exists() or (folder.is_dir() and not any(folder.iterdir()))
        self._editor = Editor(folder) if folder and not is_new else None
        self.new_plan = NewPlan(folder)
        self._lock = threading.RLock()
        self._revision = 0
        self._drafts: dict[int, Draft] = {}
        self._job: Job | None = None
        self._proposal: Draft | None = None
        self._failure = ""
        self._notes = list(self._editor.notes) if self._editor else []
        gc.freeze()  # A collection that walked the whole plan would hold up an edit.

    def close(self) -> None:
        """Let go of the folder."""
        with self._lock:
            self.new_plan.close()
            if self._editor:
                self._editor.close()

    @property
    def editor(self) -> Editor:
        """That of the open folder."""
        if self._editor is None:
            raise InputError("no plan is open yet")
        return self._editor

    def ask(self, name: str, arguments: dict[str, Any]) -> Any:
        """The answer to a question, which changes nothing."""
        own = Session.state, Session.status, Session.slow, Session.places, Session.reliefs, Session.compare
        questions = _by_name(*own, Session.rules, Session.survey)
        return call(chosen(name, questions), (self,), arguments)

    def order(self, name: str, arguments: dict[str, Any], revision: int, tab: str) -> View:
        """Carry out an order from a page that shows a tab at a revision, and return the new state."""
        of_history = Session.undo, Session.redo, Session.keep, Session.restore, Session.forget
        orders = _by_name(
            Session.edit, Session.optimise, Session.make, Session.save, Session.reload, *of_history
        )
        with self._lock:
            if name == "stop":
                if self._job:
                    self._job.stop()
                return self.state(tab, revision)
            if revision != self._revision:
                raise Outdated("the plan was changed in another tab, so this step was not made")
            if self._job or (self._proposal and name != "decide"):
                raise InputError(
                    "a search is running" if self._job else "accept or reject the search's result first"
                )
            self._failure = ""
            self._notes = []
            call(chosen(name, orders | _by_name(Session.decide)), (self,), arguments)
            self._revision += 1
            return self.state(tab, revision)

    def status(self) -> View:
        """What a page watches: the revision, and the job's progress."""
        job = self._job
        return {"revision": self._revision, "job": job and job.view()}

    def state(self, tab: str = "", known: int = -1) -> View:
        """A tab as it is now, for a page that has its rows of the revision `known`."""
        with self._lock:
            state = self.status() | {"failure": self._failure, "notes": self._notes}
            if not (editor := self._editor):
                return state
            draft = editor.draft
            names = [own["name"] for own in views.tabs_of(draft)]
            state |= views.tab_view(draft, tab if tab in names else names[0], self._drafts.get(known))
            self._drafts = {at: own for at, own in self._drafts.items() if at > self._revision - _REMEMBERED}
            self._drafts[self._revision] = draft
            return state | {
                "title": editor.folder.name,
                "unsaved": editor.has_unsaved,
                "undo": next(reversed(editor.done), ""),
                "redo": next(iter(editor.undone), ""),
                "scenarios": editor.scenarios,
                "proposal": self._proposal is not None,
            }

    def slow(self, tab: str) -> View:
        """The figures and rules that take longer, with the revision that they are of."""
        with self._lock:
            draft = self.editor.draft
            revision = self._revision
        return views.slow_view(draft, tab) | {"revision": revision}

    def places(self, tab: str, edit: str, arguments: dict[str, Any]) -> Any:
        """The rows to which an edit could give some work without breaking a rule, the cheapest first."""
        draft = self.editor.draft
        if tab == ROSTER:
            return call(crews.places_for_days, (draft,), arguments)
        return call(chosen(edit, _PLACES), (draft.day(tab).checked,), arguments)

    def reliefs(self, tab: str, piece: Piece) -> View:
        """The relief points in a piece, and in the work before and after it on its bus."""
        day = self.editor.draft.day(tab).checked
        within = edits.relief_points(day, piece)
        work = [own for own, _ in day.pieces_on.get(piece.block, ())]
        work += [Piece(*times, piece.block) for times in day.manning[piece.block].open_work]
        before = max((own for own in work if own < piece), default=None)
        after = min((own for own in work if own > piece), default=None)
        return {
            "within": within,
            "start": edits.relief_points(day, before._replace(end=piece.end)) if before else [],
            "end": edits.relief_points(day, after._replace(start=piece.start)) if after else [],
        }

    def compare(self, first: Version, second: Version) -> list[View]:
        """Two versions side by side."""
        with self._lock:
            drafts = self._version(first), self._version(second)
        return views.comparison(*drafts)

    def rules(self, name: str | None = None) -> list[View]:
        """The form of a named rule set, or of the draft's own rules."""
        if name is not None:
            return self.new_plan.rule_fields(name)
        draft = self.editor.draft
        return rule_fields(draft.rules) + rule_fields(
            draft.roster_rules if draft.days else None, ROSTER_PREFIX
        )

    def survey(self, choices: Choices) -> View:
        """The week and the map of a new plan's input."""
        return self.new_plan.survey(choices)

    def edit(self, tab: str, edit: str, arguments: dict[str, Any], label: str) -> None:
        """Call an edit of the public API, as one step of the history."""
        draft = self.editor.draft
        if edit in _OF_SCHEDULE:
            edited = draft.edit(tab, lambda day: call(_OF_SCHEDULE[edit], (day,), arguments))
        elif edit in _OF_DAY:
            edited = call(_OF_DAY[edit], (draft, tab), arguments)
        else:
            edited = call(chosen(edit, _OF_DRAFT), (draft,), arguments)
        self.editor.record(edited, label)

    def undo(self) -> None:
        """Take back the latest step."""
        self.editor.undo()

    def redo(self) -> None:
        """Make it again."""
        self.editor.redo()

    def keep(self, name: str) -> None:
        """Keep the draft as a scenario."""
        self.editor.keep(name)

    def restore(self, version: Version) -> None:
        """Go on from a scenario, or from the saved plan."""
        name = version[1] if isinstance(version, tuple) else f"the {version} plan"
        self.editor.record(self._version(version), f"Go back to {name}")

    def forget(self, name: str) -> None:
        """Delete a scenario."""
        self.editor.forget(name)

    def save(self) -> None:
        """Write the folder."""
        self._notes = self.editor.save()

    def reload(self) -> None:
        """Read the folder again."""
        self.editor.reload()
        self._notes = list(self.editor.notes)
        self._drafts = {}

    def optimise(
        self, tab: str, rows: dict[Literal["block", "duty", "crew"], list[str]], seconds: Seconds
    ) -> None:
        """Begin a search of some rows, or of all that are not pinned. Its result becomes the proposal."""
        draft = self.editor.draft
        job = Job("The search", Progress())
        if tab == ROSTER:
            search = partial(optimise_roster, draft, rows.get("crew", ()))
        else:
            search = partial(optimise_day, draft, tab, rows.get("block", ()), rows.get("duty", ()))
        budget = {
            "seconds": seconds,
            "progress": job.progress,
            "on_tick": lambda _: job.is_stopped,
            "every": 0.2,
        }
        self._begin(job, partial(search, **budget), partial(setattr, self, "_proposal"))

    def decide(self, accept: bool) -> None:
        """Accept the proposal, as one step of the history, or reject it."""
        if accept:
            self.editor.record(self._version("proposal"), "Optimise")
        self._proposal = None

    def make(self, choices: Choices) -> None:
        """Begin a new plan, which opens when it is made."""
        if self._editor:
            raise InputError("a plan is open already")
        pace, make = self.new_plan.making(choices)
        job = Job("Making the plan", pace.progress, pace.hurry)
        self._begin(job, lambda: Editor(make()), partial(setattr, self, "_editor"))

    def _begin(self, job: Job, work: Callable[[], Any], take: Callable[[Any], None]) -> None:
        def done(result: Any, failure: str) -> None:
            with self._lock:
                take(result)
                self._failure = self.new_plan.shortened(failure)
                self._job = None
                self._revision += 1

        self._job = job
        job.start(work, done)

    def _version(self, version: Version) -> Draft:
        editor = self.editor
        if isinstance(version, tuple):
            return editor.scenario(version[1])
        found = {"present": editor.draft, "saved": editor.saved, "proposal": self._proposal}[version]
        if found is None:
            raise InputError("no search has made a proposal")
        return found

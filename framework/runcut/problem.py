"""What a plugin says about its problem: how to read it, start on it, write it down and check it."""

import datetime
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from runcut.errors import InputError
from runcut.settings import Settings
from runcut.tables.rows import Row as Row
from runcut.tables.rows import Tables as Tables

if TYPE_CHECKING:
    from runcut.resuming import Resumed
    from runcut_kernels import Random, Solution

DataT = TypeVar("DataT")


@dataclass(frozen=True)
class Violation:
    """One broken rule.

    Attributes:
        rule: The setting or the rule that is broken.
        item: What breaks it, such as "route 12".
        amount: By how much.
        message: What is wrong, as the rest of a sentence about the item.
        time: The minute of the day at which it happens, if there is one.
    """

    rule: str
    item: str
    amount: float
    message: str
    time: int | None = None

    def __str__(self) -> str:
        return f"{self.item}: {self.message} [{self.rule}]"


@dataclass(frozen=True)
class Verdict:
    """A checker's findings. `cost` is None where the tables are too broken to be priced."""

    cost: float | None
    violations: Sequence[Violation] = ()
    metrics: Mapping[str, float] = field(default_factory=dict)
    discrepancies: Sequence[Violation] = ()
    """Cells that should follow from the solution and do not, such as hours. After an edit they are stale."""

    @property
    def legal(self) -> bool:
        """Whether no rule is broken."""
        return not self.violations


@dataclass
class Source:
    """The input to read. The reader appends each assumption that it makes to `notes`."""

    path: Path
    date: datetime.date | None = None
    notes: list[str] = field(default_factory=list)
    content: Any = None
    """The input itself, if it was given as an object. `path` is then only its name."""
    options: Mapping[str, str] = field(default_factory=dict)
    """Those of the problem's `options` that were given."""
    files: list[Path] = field(default_factory=list)
    """The reader appends each file that it reads outside `path` and without `read_table`."""


class Problem(ABC, Generic[DataT]):
    """A problem, generic in the data that `load` returns. The docstring's first line is its summary."""

    _hook: ClassVar[str] = "problems"
    name: ClassVar[str]

    Rules: ClassVar[type[Settings]] = Settings
    """The settings of `--rules`."""
    default_rules: ClassVar[str] = "standard"
    """The name of the rule set that the defaults of `Rules` make up."""

    rule_sets: ClassVar[str | None] = None
    """The folder under `rules/` with its named rule sets, if that is not `name`."""

    options: ClassVar[Sequence[str]] = ()
    """The options that choose a part of its input. The hook `runcut_options` gives each a flag."""
    general_methods: ClassVar[bool] = True
    """Whether the engine's `best` and `annealing` suit it, and so stand in for presets that it lacks."""
    outputs: ClassVar[Mapping[str, Sequence[str]]]
    """Each table of a solution, with the columns that `check` needs. `tabulate` may add other tables."""

    alternative: ClassVar[Mapping[str, Sequence[str]]] = {}
    """Tables that can define a solution in place of `outputs`, with the columns that do so.

    `check` and `resume` get those that exist. Tables from files then have `edited`, as `StoredTables` has.
    """
    derived: ClassVar[Sequence[str]] = ()
    """Other tables of `tabulate` that `check` verifies where they exist. It gets all their columns."""
    time_columns: ClassVar[Sequence[str]] = ()
    """The columns of H:MM times or ISO dates. With any, `runcut solve` also writes a workbook."""

    extra_files: ClassVar[Sequence[str]] = ()
    """The names of the files that `render` makes, so that a clash is found before the search."""

    headline: ClassVar[Sequence[str]] = ()
    """The metrics that a summary shows unless details are asked for. By default it shows all."""
    sample_input: ClassVar[str | None] = None
    """A small input that comes with it, such as `sample:NAME`."""
    sample_folder: ClassVar[Path | None] = None
    """Where the input `sample:NAME` is the file or folder NAME, with any suffix."""
    move_template: ClassVar[Path | None] = None
    """A folder of files for `runcut new-plugin --for`, which replace those for a move on `Chains`."""

    @abstractmethod
    def load(self, source: Source, rules: Any) -> DataT:
        """Read and validate the input, or raise `InputError`."""

    @abstractmethod
    def construct(self, data: DataT, random: "Random") -> "Solution":
        """A first solution, quickly. It need not be legal."""

    @abstractmethod
    def tabulate(self, data: DataT, solution: "Solution") -> Tables:
        """The solution as the tables of `outputs`, with whatever else a person wants to read."""

    @abstractmethod
    def check(self, data: DataT, tables: Tables) -> Verdict:
        """Judge the tables from the rules alone. Every cell is text, as if read from a file."""

    def resume(self, data: DataT, tables: Tables, notes: list[str]) -> "Solution | Resumed":
        """A solution as near as can be to earlier tables. Appends what had to change to `notes`."""
        raise InputError(f"{self.name} cannot continue from an earlier solution")

    def renew(self, data: DataT, tables: Tables) -> Tables:
        """A legal solution's tables with their derived cells worked out again.

        They are written if the search, which need not be able to hold every solution, finds none as good.
        """
        return tables

    def cost_of(self, data: DataT, solution: "Solution") -> float:
        """What the checker makes of a legal solution, where the search's cost has further terms."""
        return solution.cost

    def hopeless(self, data: DataT, first: "Solution") -> bool:
        """Whether no search from `first` can end legal. If so there is none, and `explain` says why."""
        return False

    def is_settled(self, data: DataT) -> bool:
        """Whether the input leaves nothing to search for."""
        return False

    def advise(self, data: DataT, seconds: float) -> list[str]:
        """Sentences on what would be cheaper, such as an easier rule. It may take about so many seconds."""
        return []

    def narrowed(self, data: DataT, solution: "Solution") -> str:
        """A note on why the search sees only some of the solutions, if so. Its bound is then left out."""
        return ""

    def bound_covers(self, data: DataT) -> tuple[str, str]:
        """A word for the solutions that its bounds hold for, and a phrase for those that they leave out."""
        return "all", ""

    def explain(self, data: DataT, solution: "Solution") -> list[str]:
        """Sentences for the summary: why the solution is illegal, say, and what would help."""
        return []

    def sheets(self, data: DataT, tables: Tables) -> Tables:
        """The tables as a workbook shows them. It may add columns and tables, which are not read back."""
        return tables

    def render(self, data: DataT, result: Any) -> Mapping[str, str | bytes]:
        """Files to write beside the tables of a `runcut.Result`, such as a report, by name."""
        return {}

    def render_seconds(self, data: DataT, tables: Tables) -> float:
        """About how long `render` takes for tables like these. The search ends that much sooner."""
        return 0.0

"""For a command that chains several searches, or works on stored solutions, as `runcut plan` does."""

from runcut.api.budget import Budget
from runcut.api.check import load_for
from runcut.api.interrupts import stop_on_interrupt
from runcut.api.reserve import Reserve
from runcut.api.solve import result_of
from runcut.api.stored import StoredSolution, open_solution, read_record
from runcut.api.workbooks import WorkbookEntry, results_workbook

__all__ = [
    "Budget",
    "Reserve",
    "StoredSolution",
    "WorkbookEntry",
    "load_for",
    "open_solution",
    "read_record",
    "result_of",
    "results_workbook",
    "stop_on_interrupt",
]

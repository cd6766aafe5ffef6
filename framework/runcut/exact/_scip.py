"""One SCIP model, from building to freeing."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMEMPHASIS, Model
from pyscipopt.scip import Expr, ExprCons, Term

from runcut.exact._arrays import Arrays, Options
from runcut.exact._inputs import INFINITY, Watch
from runcut.exact.results import Floats, IntegerResult, Interrupted, Status

_STATUSES = {
    "optimal": Status.OPTIMAL,
    "infeasible": Status.INFEASIBLE,
    "unbounded": Status.UNBOUNDED,
    "inforunbd": Status.INFEASIBLE_OR_UNBOUNDED,
    "gaplimit": Status.GAP_LIMIT,
    "totalnodelimit": Status.NODE_LIMIT,
    "timelimit": Status.TIME_LIMIT,
}


class Scip:
    """A model in SCIP. As a context manager, it frees the model at the end."""

    def __init__(self, arrays: Arrays, options: Options, start: Floats | None = None) -> None:
        self._model = Model()
        self._model.hideOutput()
        self._configure(options)
        self._variables = self._add_variables(arrays)
        self._add_rows(arrays)
        if start is not None:
            self._offer(start)

    def __enter__(self) -> "Scip":
        return self

    def __exit__(self, *_: object) -> None:
        self._model.free()  # with an event handler the model is a reference cycle

    def report_progress(self, solution: Callable[[Floats], None], bound: Callable[[float], None]) -> None:
        """Have SCIP call these with each better solution and bound."""

        def on_event(model: Any, event: Any) -> None:
            if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
                solution(self._best())
            elif (proved := self._bound()) is not None:
                bound(proved)

        events = [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.DUALBOUNDIMPROVED]
        self._model.attachEventHandlerCallback(on_event, events)

    def solve(self, watch: Watch) -> IntegerResult:
        """SCIP runs in a thread without the GIL, while this one waits for a reason to stop it."""
        self._model.setParam("limits/time", watch.seconds_left)
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(self._model.optimizeNogil)
            stopped = None
            try:
                while not stopped and not wait([running], timeout=0.02).done:
                    stopped = watch.reason_to_stop()
            except KeyboardInterrupt:
                self._halt(running)
                raise Interrupted(self._result(Status.STOPPED, running)) from None
            finally:
                self._halt(running)
        return self._result(stopped, running)

    def clashing_rows(self, seconds: float) -> list[int]:
        """The rows of an irreducible infeasible subsystem, if one is found in time."""
        self._model.setParams({"iis/time": seconds, "iis/silent": True, "iis/removebounds": False})
        clash = self._model.generateIIS()
        if not clash.isSubscipInfeasible():
            return []
        return sorted(int(row.name) for row in clash.getSubscip().getConss())

    def _halt(self, running: Any) -> None:
        if not running.done():
            # Unlike interruptSolve(), this is allowed in every stage and is not reset as solving begins.
            self._model.setParam("limits/time", 0)
            wait([running])

    def _result(self, stopped: Status | None, running: Any) -> IntegerResult:
        if running.exception():
            return IntegerResult(Status.FAILED)
        status = _STATUSES.get(self._model.getStatus(), Status.FAILED)
        if stopped and status is Status.TIME_LIMIT:
            status = stopped
        found = self._model.getNSols() and status is not Status.UNBOUNDED
        return IntegerResult(status, self._best() if found else None, None, self._bound())

    def _best(self) -> Floats:
        best = self._model.getBestSol()
        return np.array([best[variable] for variable in self._variables])

    def _bound(self) -> float | None:
        if self._model.getStageName() == "PROBLEM":
            return None
        bound = self._model.getDualbound()
        return bound if abs(bound) < INFINITY else None

    def _configure(self, options: Options) -> None:
        if options.without_lp:
            self._model.setEmphasis(SCIP_PARAMEMPHASIS.CPSOLVER)
        self._model.setParams(
            {
                "misc/catchctrlc": False,
                "limits/gap": options.gap,
                "limits/totalnodes": -1 if options.nodes is None else options.nodes,
                "randomization/randomseedshift": options.seed % 2**30,
            }
        )
        if options.cutoff is not None:
            self._model.setObjlimit(options.cutoff)

    def _add_variables(self, arrays: Arrays) -> list[Any]:
        binary = arrays.integer & (arrays.lower == 0) & (arrays.upper == 1)
        kinds = np.where(binary, "B", np.where(arrays.integer, "I", "C"))
        columns = (column.tolist() for column in (kinds, arrays.lower, arrays.upper, arrays.costs))
        return [self._model.addVar("", *column) for column in zip(*columns, strict=True)]

    def _add_rows(self, arrays: Arrays) -> None:
        terms = [Term(variable) for variable in self._variables]
        columns = arrays.columns.tolist()
        coefficients = arrays.coefficients.tolist()
        rows = zip(
            arrays.row_lengths.tolist(), arrays.row_lower.tolist(), arrays.row_upper.tolist(), strict=True
        )
        end = 0
        for row, (length, lower, upper) in enumerate(rows):
            begin = end
            end = end + length
            total = Expr({terms[columns[entry]]: coefficients[entry] for entry in range(begin, end)})
            self._model.addCons(ExprCons(total, lhs=lower, rhs=upper), name=str(row))

    def _offer(self, start: Floats) -> None:
        solution = self._model.createSol()
        for column in np.flatnonzero(start).tolist():
            solution[self._variables[column]] = start[column]
        self._model.addSol(solution)

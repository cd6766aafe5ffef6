"""Tiny invented timetables, typed as a planner would. The depot D is five minutes from A and from B."""

import runcut

PLACES = "place,depot\nD,1\nA,\nB,"
DEADHEADS = "from,to,minutes\nD,A,5\nA,D,5\nD,B,5\nB,D,5\nA,B,10\nB,A,10"


def typed(folder, trips, columns="", **tables):
    """Each of the `trips` is `trip,route,start,end,from,to`, and then a cell for each further column."""
    texts = {"places": PLACES, "deadheads": DEADHEADS} | tables
    texts["trips"] = "\n".join([f"trip,route,start,end,from,to{columns}", *trips])
    folder.mkdir(exist_ok=True)
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text + "\n")
    return folder


def solved(problem, folder, date=None, **rules):
    rules = {"extends": "standard", **rules}
    return runcut.solve(problem, folder, rules=rules, date=date, evaluations=30_000)


def broken(result, tables=None, **changes):
    """The rules that a result's tables break under other settings."""
    instance = result.instance
    tables = tables or {name: result.tables[name] for name in ("events", "pieces") if name in result.tables}
    verdict = runcut.check(instance.problem, instance.input, tables, rules=instance.rules, set=changes)
    return {fault.rule for fault in verdict.violations}

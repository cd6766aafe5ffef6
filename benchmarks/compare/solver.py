"""One run of whichever runcut is on the path. It prints the seconds and the cost of each legal best."""

import json
import sys

if __name__ == "__main__":
    # An editable install would supply, from the working tree, any module that a revision lacks.
    sys.meta_path[:] = [finder for finder in sys.meta_path if "__editable__" not in finder.__module__]
    import runcut

    job = json.loads(sys.argv[1])
    trace = runcut.solve(job.pop("problem"), job.pop("input"), **job).search.trace
    print(json.dumps([(point.seconds, point.cost) for point in trace if not point.violation]))

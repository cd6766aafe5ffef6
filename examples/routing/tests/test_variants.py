import pytest

import runcut

HEAD = "TYPE : {}\nDIMENSION : 3\nCAPACITY : 0.3\nNODE_COORD_TYPE : TWOD_COORDS\n"
NODES = "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\nDEMAND_SECTION\n1 0\n2 0.1\n3 0.2\n"
WINDOWS = "TIME_WINDOW_SECTION\n1 0 100\n2 0 100\n3 0 100\n"
PAIR = "2 5 1\n0 0 0 0 0 100 0 0 0\n1 3 4 -5 0 100 0 2 0\n2 6 8 5 0 100 0 0 1\n"


def solve(tmp_path, problem, text):
    (tmp_path / "input").write_text(text)
    return runcut.solve(problem, tmp_path / "input", evaluations=500)


@pytest.mark.parametrize(
    ("problem", "text", "cost"),
    [
        ("cvrp", HEAD.format("CVRP") + NODES, 20),
        ("vrptw", HEAD.format("VRPTW") + NODES + WINDOWS, 20),
        ("pcvrptw", HEAD.format("PCVRPTW") + NODES + WINDOWS + "PRIZE_SECTION\n1 0\n2 30\n3 4\n", 14),
        ("pdptw", PAIR, 10_020),
    ],
)
def test_each_variant_finds_its_optimum(tmp_path, problem, text, cost):
    result = solve(tmp_path, problem, text)
    assert (result.legal, result.cost) == (True, cost)


@pytest.mark.parametrize(
    ("problem", "text", "cause"),
    [
        ("vrptw", HEAD.format("OVRP") + NODES + WINDOWS, "row 1.*OVRP"),
        ("cvrp", HEAD.format("CVRP") + NODES + WINDOWS, "row 13.*no part of cvrp"),
        (
            "vrptw",
            "SERVICE_TIME : 9\n"
            + HEAD.format("VRPTW")
            + NODES
            + WINDOWS
            + "SERVICE_TIME_SECTION\n1 0\n2 1\n3 1\n",
            "Keep one",
        ),
        ("pdptw", PAIR.replace("-5", "-4"), "row 3.*opposite load"),
    ],
)
def test_what_would_be_misread_is_refused(tmp_path, problem, text, cause):
    with pytest.raises(runcut.InputError, match=cause):
        solve(tmp_path, problem, text)

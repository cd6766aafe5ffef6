"""A small invented input for each problem."""

import json
from random import Random

TRIPS = """trip,route,start,end,from,to,block
007,10,6:00,6:40,São João,Centro,b1
1E5,10,6:50,7:30,Centro,São João,b1
NO,20,6:00,6:40,São João,Centro,b2
=1+1,20,6:50,7:30,Centro,São João,b2
<b>,20,13:00,13:45,São João,Centro,b3
t6,20,14:05,14:45,Centro,São João,b3
"""
TOWN = {
    "trips": TRIPS,
    "places": "place,lat,lon,depot\nSão João,10,20,0\nCentro,10.02,20,0\nYard,10.01,20.01,1\n",
    "deadheads": "from,to,minutes\nYard,Centro,12\nCentro,Yard,13\nYard,São João,7\n",
}
STAFFED = TOWN | {"drivers": "driver,previous_end\nJoão,22:30\nAna,14:00\nZé,\nBia,\nRui,\nEva,14:00\n"}
DEPOT = {
    "duties": "duty,day,start,end,worked\nd1,weekday,6:00,14:00,440\nd2,weekday,6:00,14:00,440\n"
    "d3,weekday,14:00,22:00,450\ns1,saturday,7:00,14:00,400\ns2,sunday,8:00,15:00,400\n",
    "crews": "crew,days_off\nJoão,Sun\nAna,\nZé,Sat Sun\nBia,\nRui,\nEva,\n",
    "leave": "crew,from,to\nJoão,2,4\nAna,8,9\n",
    "pins": "crew,day,duty\nZé,3,d1\nAna,4,d2\n",
}
TABLES = {
    **dict.fromkeys(["vehicles", "crews", "vehicle-crew", "work-lines"], TOWN),
    **dict.fromkeys(["pdt-pae", "task-roster"], STAFFED),
    "rostering": DEPOT,
}
_LEGS = [(300, 360, 0, 1), (370, 420, 1, 0)]
FILES = {
    "set-cover": "3 4\n1 2 3 1\n2 1 2\n2 2 3\n2 3 4\n",
    "mdvsp": "1 2\n2\n-1 50 60\n55 -1 7\n65 -1 -1\n",
    "evsp": "1 1 1 5 5\n0 1440 0 0\n0 1440 0 0\n300 360 60 40\n0 5 9\n5 0 6\n9 6 0\n150 0.8\n",
    "bdsp": json.dumps(
        {
            "legs": [{"tour": 1, "start": s, "end": e, "startPos": a, "endPos": b} for s, e, a, b in _LEGS],
            "distances": {0: {0: 2, 1: 10}, 1: {0: 10, 1: 2}},
            "extra": {0: {"startWork": 15, "endWork": 10}, 1: {"startWork": 0, "endWork": 0}},
        }
    ),
}
PROBLEMS = [*TABLES, *FILES]


def write_tables(folder, tables):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def write_input(path, problem):
    if problem in TABLES:
        return write_tables(path, TABLES[problem])
    path.write_text(FILES[problem])
    return path


def shuffled(text, seed):
    header, *rows = text.splitlines(keepends=True)
    Random(seed).shuffle(rows)
    return "".join([header, *rows])

"""The columns of a table of legs, as rows.pxd describes them."""

MOVE_COLUMNS = (
    "move_start",
    "move_end",
    "route",
    "extra_driving",
    "overrun",
    "place",
    "inner",
    "inner_start",
)
LEG_COLUMNS = (
    "start",
    "origin",
    "end",
    "destination",
    "last_place",
    "last_overrun",
    "follower",
    "depot",
    "is_stand",
)
COLUMNS = (*MOVE_COLUMNS, *LEG_COLUMNS)
COLUMN = {name: at for at, name in enumerate(COLUMNS)}

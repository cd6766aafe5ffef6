"""Joining short rotas into long ones."""

from runcut_rostering.native.moves import RotaLinks
from runcut_rostering.native.roster import Roster

_TRIES = 60  # partners for each line


def rotas_of(after: list[int]) -> list[list[int]]:
    """The rows of each rota, in order."""
    seen = set[int]()
    rotas = []
    for row in range(len(after)):
        rota = []
        while row not in seen:
            seen.add(row)
            rota.append(row)
            row = after[row]
        rotas += [rota] * bool(rota)
    return rotas


def join_rotas(roster: Roster) -> None:
    """Join rotas wherever no rule forbids it. That costs nothing, and shares the work more evenly."""
    links = RotaLinks()
    members = dict(enumerate(rotas_of(roster.after.tolist())))
    rota_of = {row: number for number, rows in members.items() for row in rows}
    for step in range(1, min(roster.size, _TRIES)):
        for a in range(roster.size):
            one = rota_of[a]
            other = rota_of[b := (a + step) % roster.size]
            if one != other and links.price(roster, (a, b))[0] == 0:  # type: ignore[index]
                links.apply(roster, (a, b))
                rota_of |= dict.fromkeys(members[other], one)
                members[one] += members.pop(other)

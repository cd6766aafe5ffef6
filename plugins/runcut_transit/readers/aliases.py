"""The other names of a timetable's tables and columns. Case, accents and spaces do not matter."""

TABLE_NAMES = {
    "trips": ["viagens", "viajes"],
    "places": ["locais", "lugares"],
    "deadheads": ["deslocamentos"],
    "routes": ["linhas", "lineas"],
    "reliefs": ["relief points", "rendicoes", "relevos"],
    "travel": ["crew travel", "travel times"],
    "fleet": ["frota", "flota"],
    "layovers": ["recovery times"],
    "delays": ["running times", "atrasos"],
}

ALIASES = {
    "trip": ["trip id", "viagem", "viaje", "id"],
    "route": ["route id", "line", "linha", "linea", "ruta"],
    "start": ["start time", "departure", "departure time", "inicio", "partida", "saida", "salida"],
    "end": ["end time", "arrival", "arrival time", "fim", "termino", "chegada", "fin", "llegada"],
    "from": ["origin", "origem", "origen", "de"],
    "to": ["destination", "destino", "para"],
    "block": ["block id", "bloco", "bloque"],
    "day": ["day type", "dia", "days", "day of week", "tipo de dia"],
    "service": ["service id", "calendar", "servico", "servicio"],
    "date": ["service date", "data", "fecha"],
    "place": ["place id", "local", "lugar", "id"],
    "name": ["nome", "nombre"],
    "lat": ["latitude", "latitud"],
    "lon": ["longitude", "lng", "long", "longitud"],
    "group": ["grupo"],
    "relief": ["reliefs", "rendicao", "relevo"],
    "break": ["breaks", "intervalo", "descanso"],
    "depot": ["garage", "garagem", "cochera"],
    "minutes": ["min", "time", "minutos", "tempo", "tiempo"],
}
"""The other headings under which each column of a timetable is known."""

_BY_TABLE = {
    "trips": {
        "layover": ["recovery", "min layover"],
        "next": ["next trip", "next trip id"],
        "buses": ["bus types", "vehicle types"],
        "depots": ["garages", "garagens", "cocheras"],
        "km": ["distance km", "length km", "kms"],
    },
    "deadheads": {"km": ["distance km", "length km", "kms"]},
    "layovers": {
        "minutes": ["layover", "recovery", "min", "minutos"],
        "place": ["terminal", "stop", "stop id"],
    },
    "delays": {
        "day": ["date", "service date", "dia", "data", "fecha"],
        "minutes": ["delay", "delay minutes", "minutos"],
        "start": ["actual start", "actual departure", "departure"],
        "end": ["actual end", "actual arrival", "arrival"],
    },
    "reliefs": {
        "trip": ["trip id", "viagem", "viaje"],
        "place": ["place id", "local", "lugar", "stop", "stop id"],
        "time": ["hora", "horario", "relief time"],
    },
    "fleet": {
        "bus": ["type", "bus type", "vehicle type", "tipo"],
        "count": ["buses", "number", "quantity", "qty", "quantidade"],
        "battery_kwh": ["battery", "battery capacity", "battery capacity kwh"],
        "kwh_per_km": ["consumption", "consumption kwh per km", "kwh km"],
    },
}


def aliases_in(table: str) -> dict[str, list[str]]:
    """The other names of the columns of one table. Some words mean different things in different tables."""
    return ALIASES | _BY_TABLE.get(table, {})


DEPOT_NAMES = {"depot", *ALIASES["depot"]}

FEED_COLUMNS = ["gtfs_trip", "gtfs_route", "gtfs_service", "gtfs_first_stop", "gtfs_last_stop"]
"""The columns in which `runcut import` keeps the fields of `FeedTrip`."""

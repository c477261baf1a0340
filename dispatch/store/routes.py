"""A plan's routes as rows of `routes` and `assignments`, and back.

The columns hold the codec's compact form. Whatever has no column is in the route's `details`, in
the full form: its other fields, and each stop that `assignments` cannot give exactly.
"""

from collections.abc import Iterable, Iterator

from sqlmodel import Session, select

from dispatch.io.plan_codec import PlainData, PlanDecoder, encode, encode_route
from dispatch.io.reports.itinerary import pair_stops
from dispatch.model import Route
from dispatch.store.tables import StoredAssignment, StoredRoute

_ROUTE_COLUMNS = ("vehicle", "leaves_base", "back_at_base", "distance_km", "paths")
_ENDS = ("pickup", "pickup_stop", "pickup_wait"), ("dropoff", "dropoff_stop", "dropoff_wait")


def save_route(session: Session, plan_number: int, route: Route, decoder: PlanDecoder) -> None:
    """Add the rows of one route. `decoder` is that of the plan's day."""
    data = encode_route(route)
    assignments = list(_assignments(plan_number, route, data["stops"]))
    from_columns = _stops_by_number(map(vars, assignments), decoder)
    other_stops = {
        str(number): encode(stop)
        for number, stop in enumerate(route.stops, start=1)
        if number not in from_columns or decoder.stop(from_columns[number]) != stop
    }
    stored = StoredRoute(
        plan=plan_number,
        turn=route.vehicle.turn,
        driver=route.vehicle.driver,
        plate=route.vehicle.plate,
        details=encode(route, without=[*_ROUTE_COLUMNS, "stops"]) | {"stops": other_stops},
        **{name: data[name] for name in _ROUTE_COLUMNS},
    )
    session.add_all([*assignments, stored])


def load_routes(session: Session, plan_number: int, decoder: PlanDecoder) -> Iterator[PlainData]:
    """Yield a plan's routes as `decoder` takes them, in the order of the day's fleet."""
    assignments: dict[tuple[str, int], list[PlainData]] = {}
    # Read as plain data, as making objects of the rows would double the time to load a plan.
    found = session.connection().execute(
        StoredAssignment.table().select().filter_by(plan=plan_number)
    )
    names = list(found.keys())
    for row in (dict(zip(names, values, strict=True)) for values in found.all()):
        assignments.setdefault((row["vehicle"], row["turn"]), []).append(row)
    rows = session.exec(select(StoredRoute).where(StoredRoute.plan == plan_number))
    routes = {(row.vehicle, row.turn): row for row in rows}
    turns = ((each.id, each.turn) for each in decoder.day.turns)
    for key in (each for each in turns if each in routes):
        stored = routes[key]
        # Rows of older schemas have no details and no paths.
        data: PlainData = {"halts": [], "stops": {}} | (stored.details or {})
        data |= {name: getattr(stored, name) for name in (*_ROUTE_COLUMNS, "turn")}
        stops = _stops_by_number(assignments.get(key, []), decoder)
        stops |= {int(number): stop for number, stop in data["stops"].items()}
        yield data | {"stops": [stops[n] for n in sorted(stops)], "paths": stored.paths or []}


def _assignments(plan: int, route: Route, stops: list[PlainData]) -> Iterator[StoredAssignment]:
    """Yield a row for each pickup and its drop-off. The table numbers stops from 1."""
    for pickup, dropoff in pair_stops(route):
        stop = route.stops[pickup]
        yield StoredAssignment(
            plan=plan,
            request=stops[pickup]["request"],
            leg=stops[pickup]["leg"],
            vehicle=route.vehicle.id,
            pickup=stops[pickup]["time"],
            dropoff=stops[dropoff]["time"],
            pickup_stop=pickup + 1,
            dropoff_stop=dropoff + 1,
            pickup_wait=stops[pickup]["wait"],
            dropoff_wait=stops[dropoff]["wait"],
            turn=route.vehicle.turn,
            part=stop.part.number if stop.part else 0,
            passengers=stop.passengers,
            boarding_minutes=stop.minutes,
            unconfirmed=int(stop.is_unconfirmed),
        )


def _stops_by_number(rows: Iterable[PlainData], decoder: PlanDecoder) -> dict[int, PlainData]:
    """Return the compact stops of assignments, but for requests that are not in the day."""
    stops = {}
    for row in (each for each in rows if each["request"] in decoder.requests):
        for action, number, wait in _ENDS:
            stops[row[number]] = stop = {
                "request": row["request"],
                "leg": row["leg"],
                "action": action,
                "time": row[action],
                "wait": row[wait],
                "minutes": row["boarding_minutes"],
            }
            if row["part"]:
                stop["part"] = {"number": row["part"], "passengers": row["passengers"]}
    return stops

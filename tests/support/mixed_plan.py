"""A plan made by hand, with turns, a split party, wheelchairs, a journey and open returns."""

from dispatch.model import (
    Outage,
    Part,
    Plan,
    Revision,
    Route,
    Rules,
    RushHour,
    Stop,
    Turn,
)
from tests.support.builders import COURT, SCHOOL, SEARCH, at, day, place, request, vehicle

GARAGE = place("Garage", 0, 6)


def stop(time, action, trip, leg="outbound", *, wait=0, minutes=0, part=None):
    where = trip.ends(leg)[action == "dropoff"]
    timing = {"time": at(time), "wait": wait or minutes, "minutes": minutes}
    return Stop(place=where, action=action, request=trip, leg=leg, part=part, **timing)


def route(vehicle, leaves, back, km, *stops):
    figures = {"distance_km": km, "minutes_out": at(back) - at(leaves), "rider_minutes": 0}
    return Route(
        vehicle=vehicle, stops=stops, leaves_base=at(leaves), back_at_base=at(back), **figures
    )


def mixed_plan(notes="Side door"):
    """BUS has two turns and ends at the garage. VAN has a split shift."""
    turns = Turn(start=360, end=780, driver="Early"), Turn(start=780, end=1200, driver="Late")
    places = {"wheelchair_places": 2, "seats_per_wheelchair": 2, "end_place": GARAGE}
    bus = vehicle("BUS", ("06:00", "20:00"), seats=16, turns=turns, fixed_cost=40, **places)
    gap = Outage(start=at("12:30"), end=at("16:00"), cause="shift_gap")
    van = vehicle("VAN", seats=8, driver="Day", stretcher_places=1, outages=(gap,), max_km=90)
    early, late = bus.in_turns()

    big = request("BIG", "08:00", passengers=23, wheelchairs=1, split=True, requester="Choir")
    contact = {"phone": "555 0101", "department": "Renal", "email": "renal@example.org"}
    lift = {"wheelchairs": 1, "boarding_minutes": 3, "notes": notes, "requester": "Clinic"}
    lift |= contact
    estimated = request("EST", "10:00", "14:00", will_call=True, return_to=SCHOOL, **lift)
    first = request("J1", "09:00", journey="Tour")
    second = request("J2", "10:00", origin=COURT, destination=SCHOOL, journey="tour")
    unknown = request("OPEN", "11:30", will_call=True, phone="555 0102")
    rung = request("RUNG", "11:30", "16:30")
    one, two = Part(number=1, passengers=15, wheelchairs=1), Part(number=2, passengers=8)
    routes = (
        route(
            *(early, "08:00", "10:56", 24),
            stop("08:00", "pickup", big, part=one, minutes=5),
            stop("08:35", "dropoff", big, part=one, minutes=5, wait=65),
            stop("10:00", "pickup", estimated, minutes=8),
            stop("10:28", "dropoff", estimated, minutes=8),
        ),
        route(
            *(late, "13:40", "15:20", 42),
            stop("14:00", "pickup", estimated, "return", minutes=8),
            stop("14:28", "dropoff", estimated, "return", minutes=8),
        ),
        route(
            *(van, "08:00", "16:50", 48),
            stop("08:00", "pickup", big, part=two),
            stop("08:30", "dropoff", big, part=two),
            stop("09:00", "pickup", first),
            stop("09:20", "dropoff", first, wait=40),
            stop("10:00", "pickup", second),
            stop("10:20", "dropoff", second, wait=32),
            stop("11:30", "pickup", unknown),
            stop("11:30", "pickup", rung),
            stop("11:50", "dropoff", unknown),
            stop("11:50", "dropoff", rung, wait=280),
            stop("16:30", "pickup", rung, "return"),
            stop("16:50", "dropoff", rung, "return"),
        ),
    )
    rush = RushHour(start=420, end=540, factor=1.5, weekdays=(0, 1, 2, 3, 4))
    return Plan(
        day=day([big, estimated, first, second, unknown, rung], [bus, van]),
        rules=Rules(wheelchair_minutes=5, traffic=(rush,)),
        routes=routes,
        unserved=(),
        distance_km=114,
        cost=154,
        search=SEARCH,
        version=2,
        revision=Revision(now=at("12:00"), called_in=(("RUNG", at("16:30")),)),
    )

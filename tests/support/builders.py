"""Small days for tests, made by hand or at random.

Hand-made places lie along the equator. Under the default rules a drive takes 3 minutes a kilometre
plus 2, so the office is 20 minutes from the court and 38 from the school.
"""

import datetime
import math
import random

from dispatch.clock import clock
from dispatch.model import Day, Place, RejectedRow, Request, Rules, SearchRecord, Stop, Vehicle
from dispatch.planning.assembly import assemble_plan
from dispatch.planning.workload import whole_day
from dispatch.travel.great_circle import EARTH_RADIUS_KM, GreatCircle

DATE = datetime.date(2027, 3, 2)
RULES = Rules()
TRAVEL = GreatCircle(RULES.speed_kmh, RULES.stop_minutes)
SEARCH = SearchRecord(algorithm="hybrid", seed=1, threads=1, iterations=10, seconds=0.5)
AWKWARD_TEXTS = ["=1+1", "#N/A", "{{7*7}}", "{#", "${x}`", "</script><b>", "<!--", "A/B:1 \"ç'"]


def at(time):
    hours, minutes = time.split(":")
    return 60 * int(hours) + int(minutes)


def place(name, km_east, km_north=0):
    # A hair short, so that whole kilometres never round up to an extra minute.
    degrees = math.degrees(1 / EARTH_RADIUS_KM) * (1 - 1e-10)
    return Place(name=name, latitude=km_north * degrees, longitude=km_east * degrees)


OFFICE, COURT, SCHOOL = place("Office", 0), place("Court", 6), place("School", 12)


def request(id="R1", depart="09:00", back=None, **fields):
    fields = {"origin": OFFICE, "destination": COURT, "passengers": 1} | fields
    return Request(
        id=id, date=DATE, depart=depart and at(depart), return_at=back and at(back), **fields
    )


def vehicle(id="V1", shift=("06:00", "18:00"), **fields):
    fields = {"seats": 4, "base": OFFICE} | fields
    return Vehicle(id=id, shift_start=at(shift[0]), shift_end=at(shift[1]), **fields)


def day(requests, vehicles=None, **fields):
    fleet = [vehicle()] if vehicles is None else vehicles
    return Day(date=DATE, requests=tuple(requests), vehicles=tuple(fleet), **fields)


def planned(day, *orders, rules=RULES, search=SEARCH):
    """The plan that gives each vehicle a chosen order of stops, without a search.

    In "R1 R2 R1 R2" a request's first mention is its pickup and the second its drop-off. The third
    and fourth are those of its return.
    """
    work = whole_day(day, rules, TRAVEL)
    firsts = (legs[0] for legs in work.jobs)
    next_stop = {leg.request.id: 2 * j for j, leg in enumerate(firsts) if leg.kind == "outbound"}
    numbered = [[] for _ in work.duties]
    for stops, order in zip(numbered, orders, strict=False):
        for id in order.split() if isinstance(order, str) else order:
            stops.append(next_stop[id])
            next_stop[id] += 1
    return assemble_plan(work, numbered, search)


def courses(plan):
    return {
        route.vehicle.id: ", ".join(
            f"{clock(e.time)} {e.request.id if isinstance(e, Stop) else f'{e.kind} {e.place.name}'}"
            for e in route.entries
        )
        for route in plan.routes
    }


def reasons(plan):
    return {entry.request.id: entry.reason for entry in plan.unserved}


def awkward_plan(text):
    """A plan with this text in every field that a user can fill."""
    where = Place(name=text, latitude=0, longitude=0.05, address=text)
    about = dict.fromkeys(["requester", "names", "phone", "purpose"], text)
    requests = [
        request(text, destination=where, **about),
        request(text + "2", destination=where, passengers=9, **about),
    ]
    rejected = RejectedRow(file=text, sheet=text, row=2, column=text, message=text)
    fleet = [vehicle(text, driver=text, plate=text)]
    return planned(day(requests, fleet, rejected=(rejected,), notes=(text,)), [text, text])


def full_plan(search=SEARCH):
    """Two vehicles, a shared ride, a night trip, a refusal, a rejected row and a note."""
    requests = [
        request("R1", "09:00", "11:00", passengers=2, requester="Legal", purpose="Hearing"),
        request("R2", "09:00", destination=SCHOOL),
        request("R3", "22:00", "25:30"),
        request("R4", "14:00", destination=place("Farm", 3, 4), passengers=7),
    ]
    fleet = [vehicle("V1"), vehicle("V2"), vehicle("V3", shift=("20:00", "28:00"))]
    rejected = RejectedRow(file="requests.csv", row=9, column="depart", message="Not a time.")
    return planned(
        day(requests, fleet, rejected=(rejected,), notes=("Ignored the column colour.",)),
        "R1 R2 R1 R2 R1 R1",
        "",
        "R3 R3 R3 R3",
        search=search,
    )


def random_day(seed, requests, vehicles):
    """Trips crowded into a morning, on a mixed fleet with two bases."""
    chance = random.Random(seed)
    places = [place(f"P{n}", chance.uniform(0, 8), chance.uniform(0, 8)) for n in range(6)]
    bases = places[:2]
    spread = chance.choice([30, 120, 240])
    priced = chance.random() < 0.5  # equal prices are what make ties between plans

    def trip(number):
        origin = chance.choice(bases if chance.random() < 0.7 else places)
        depart = at("08:00") + chance.randrange(0, spread, 5)
        return Request(
            id=f"R{number}",
            date=DATE,
            depart=depart,
            return_at=chance.choice([None, depart + 20, depart + 60, depart + 150]),
            origin=origin,
            destination=chance.choice([other for other in places if other != origin]),
            passengers=chance.choice([1, 1, 2, 3, 4, 6]),
            priority=chance.choice([1, 1, 2, 3.5]),
        )

    def car(number):
        return vehicle(
            f"V{number}",
            shift=(chance.choice(["06:00", "06:00", "08:30"]), chance.choice(["11:30", "18:00"])),
            seats=chance.choice([4, 4, 8]),
            base=chance.choice(bases),
            cost_per_km=chance.choice([1, 1.5, 2]) if priced else 1,
            fixed_cost=chance.choice([0, 5, 40]) if priced else 0,
        )

    return day(map(trip, range(requests)), [car(number) for number in range(vehicles)])


def random_rules(seed):
    chance = random.Random(f"rules {seed}")
    return Rules(
        leave_tolerance=chance.choice([0, 15, 15, 30]),
        return_wait=chance.choice([10, 30, 30]),
        max_detour=chance.choice([5, 30, 30, 180]),
        max_ride=chance.choice([25, 180, 180, 180]),
        penalty=chance.choice([4, 12, 100_000, 100_000]),
    )

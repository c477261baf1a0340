import itertools
import random

import pytest

from dispatch.clock import clock
from dispatch.model import Rules
from dispatch.planning.timetable import NoTimetableError
from dispatch.planning.verify import find_faults
from tests.support.builders import (
    COURT,
    OFFICE,
    SCHOOL,
    TRAVEL,
    at,
    day,
    place,
    planned,
    request,
    vehicle,
)


def times(plan):
    assert find_faults(plan, TRAVEL) == []
    return " ".join(clock(stop.time) for stop in plan.routes[0].stops)


def test_a_free_vehicle_comes_when_asked_and_leaves_its_base_just_in_time():
    plan = planned(day([request(back="11:00")], [vehicle(base=SCHOOL)]), "R1 R1 R1 R1")
    assert times(plan) == "09:00 09:20 11:00 11:20"
    assert (plan.routes[0].leaves_base, plan.routes[0].back_at_base) == (at("08:22"), at("11:58"))


@pytest.mark.parametrize(
    ("shift", "expected"),
    [(("09:10", "18:00"), "09:10 09:30"), (("06:00", "09:35"), "08:55 09:15")],
)
def test_a_shift_moves_a_pickup_no_more_than_it_must(shift, expected):
    assert times(planned(day([request()], [vehicle(shift=shift)]), "R1 R1")) == expected


def test_the_wait_between_two_trips_is_spent_empty():
    requests = [request("R1"), request("R2", "10:00", origin=COURT, destination=OFFICE)]
    assert times(planned(day(requests), "R1 R1 R2 R2")) == "09:00 09:20 10:00 10:20"


def test_a_pickup_is_moved_so_that_nobody_sits_parked():
    requests = [request("R1"), request("R2", "09:10")]
    first, second, *_ = planned(day(requests), "R1 R2 R1 R2").routes[0].stops
    assert at("09:00") <= first.time == second.time <= at("09:10")


def test_a_party_sits_parked_only_as_long_as_the_windows_force_it_to():
    requests = [request("R1"), request("R2", "09:45")]
    assert times(planned(day(requests), "R1 R2 R1 R2")) == "09:15 09:30 09:50 09:50"


def test_an_impossible_order_is_an_error():
    with pytest.raises(NoTimetableError, match="V1"):
        planned(day([request("R1", "12:00"), request("R2", "09:00")]), "R1 R1 R2 R2")


def score(requests, order, stop_times):
    """Minutes aboard and minutes off the asked times; None if the tight rules below are broken."""
    off = aboard = 0
    for id, trip in requests.items():
        pickup, dropoff = (time for name, time in zip(order, stop_times, strict=True) if name == id)
        if dropoff - pickup > TRAVEL.between(trip.origin, trip.destination).minutes + 14:
            return None
        off += abs(pickup - trip.depart)
        aboard += dropoff - pickup
    return aboard, off


def every_timetable(requests, order):
    """Every choice of pickup times, with drop-offs as early as they can be."""
    for shifts in itertools.product(range(-5, 6), repeat=len(requests)):
        pickups = {id: requests[id].depart + by for id, by in zip(requests, shifts, strict=True)}
        here, now, stop_times = OFFICE, 0, []
        for id in order:
            there = requests[id].origin if id in pickups else requests[id].destination
            arrival = now + TRAVEL.between(here, there).minutes
            here, now = there, pickups.pop(id, arrival)
            if now < arrival:
                break
            stop_times.append(now)
        else:
            yield stop_times


@pytest.mark.parametrize("seed", range(40))
def test_no_other_timetable_is_better(seed):
    chance = random.Random(seed)
    places = [place(f"P{n}", n / 4) for n in range(3)]
    order = chance.sample(["A", "B", "C"] * 2, 6)
    requests = {}
    for id in "ABC":
        origin, destination = chance.sample(places, 2)
        depart = clock(at("09:00") + 3 * order.index(id) + chance.randint(-6, 6))
        requests[id] = request(id, depart, origin=origin, destination=destination)
    scores = [score(requests, order, each) for each in every_timetable(requests, order)]
    best = min(filter(None, scores), default=None)

    try:
        plan = planned(day(requests.values()), order, rules=Rules(leave_tolerance=5, max_detour=14))
    except NoTimetableError:
        assert best is None
    else:
        assert find_faults(plan, TRAVEL) == []
        assert score(requests, order, [stop.time for stop in plan.routes[0].stops]) == best

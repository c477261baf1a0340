"""Random days that mix the rules of parties, vehicles, drivers and traffic, and events in them."""

import random
from dataclasses import replace

from dispatch.model import Break, Outage, RushHour, Turn
from tests.support.builders import RULES, at, random_rules
from tests.support.priced_days import with_prices
from tests.support.real_days import happenings, real_day


def mixed_day(seed, requests, vehicles, exact=False):
    """With `exact`, it has only what brute force can follow: no splits, and no late outages."""
    chance, day = random.Random(f"mixed {seed}"), real_day(seed, requests, vehicles)
    places, ids = day.places, [each.id for each in day.vehicles]
    trips = [_party(each, places, ids, chance, exact) for each in day.requests]
    for first in range(0, len(trips) - 1, 3):
        if chance.random() < 0.4:
            trips[first : first + 2] = _journey(*trips[first : first + 2], chance, exact)
    fleet = tuple(_vehicle(each, places, chance, exact) for each in day.vehicles)
    return replace(day, requests=tuple(trips), vehicles=fleet)


def mixed_rules(seed, priced=False, traffic=False):
    chance = random.Random(f"mixed rules {seed}")
    rules = random_rules(seed) if seed % 3 == 0 else RULES
    rules = replace(rules, wheelchair_minutes=chance.choice([0, 5]))
    if priced:
        rules = replace(with_prices(rules, seed), arrive_margin=10)
    starts = [at("07:30") + chance.randrange(0, 240, 10) for _ in range(2 * traffic)]
    periods = (
        RushHour(start=start, end=start + chance.choice([20, 90]), factor=chance.choice([1.3, 2]))
        for start in starts
    )
    return replace(rules, traffic=tuple(periods))


def mixed_happenings(day, plan, now, chance):
    """As `happenings`, with calls for open returns and edits of the new columns."""
    day, events = happenings(day, now, chance)
    served = {stop.request.id for route in plan.routes for stop in route.stops}
    waiting = (each.id for each in plan.day.requests if each.will_call and each.id in served)
    ready = {id: now + chance.choice([0, 25]) for id in waiting if chance.random() < 0.4}
    places = day.places
    requests = tuple(
        replace(each, return_to=chance.choice(places)) if chance.random() < 0.04 else each
        for each in day.requests
    )
    fleet = tuple(_refitted(each, places, chance) for each in day.vehicles)
    return replace(day, requests=requests, vehicles=fleet), replace(events, ready=ready)


def _party(request, places, ids, chance, exact):
    def sometimes(value, otherwise, share=0.2):
        return value if chance.random() < share else otherwise

    wheelchairs = sometimes(min(request.passengers, chance.choice([1, 1, 2])), 0, 0.3)
    has_room = request.passengers > max(wheelchairs, request.wheelchairs)
    request = replace(
        request,
        wheelchairs=wheelchairs,
        stretchers=sometimes(1, 0, 0.1) * has_room,
        boarding_minutes=sometimes(chance.choice([2, 8]), 0, 0.3),
        max_ride=sometimes(chance.choice([20, 35]), None),
        share_group=sometimes(chance.choice("ab"), ""),
        return_to=sometimes(chance.choice(places), None) if request.return_at else None,
    )
    if not request.wait:
        request = replace(request, return_vehicle=sometimes(chance.choice(["any", *ids]), ""))
        request = replace(request, will_call=sometimes(True, False))
    if not exact and chance.random() < 0.25:
        return replace(request, passengers=request.passengers + 3, split=True)
    return request


def _journey(first, second, chance, exact):
    """The second goes on from the first. Unless `exact`, their windows may overlap."""
    gap = 110 if exact else chance.choice([10, 25, 60])
    is_within = not (exact or first.wait) and chance.random() < 0.3  # the first's round trip
    depart = (first.asked_time if is_within else first.last_asked_time) + gap
    back = second.return_at and depart + 60
    second = replace(
        second, depart=depart, arrive_by=None, return_at=back, wait=second.wait and not is_within
    )
    return [replace(each, journey=f"J{first.id}", will_call=False) for each in (first, second)]


def _vehicle(vehicle, places, chance, exact):
    vehicle = replace(
        vehicle,
        wheelchair_places=chance.choice([None, 1, 2, 2]),
        stretcher_places=chance.choice([None, 1]),
        seats_per_wheelchair=chance.choice([0, 0, 2]),
        end_place=chance.choice([None, None, chance.choice(places)]),
        max_km=chance.choice([None, None, 15, 30]),
        driver=chance.choice(["", "Early", "Early", "Late"]),
    )
    if exact and vehicle.end_place:
        vehicle = replace(vehicle, outages=(), shift_end=max(vehicle.shift_end, at("11:30")))
    if chance.random() < 0.1 and not (exact and vehicle.end_place):
        away = Outage(start=at("09:00"), end=at("09:40"), cause="driver_away")
        vehicle = replace(vehicle, outages=(*vehicle.outages, away))
    return _in_turns(vehicle, chance) if chance.random() < 0.35 else vehicle


def _in_turns(vehicle, chance):
    handover = at("09:00") + chance.randrange(0, 120, 15)
    pause = Break(minutes=15, earliest=handover + 15, latest=handover + 90)
    turns = (
        Turn(start=vehicle.shift_start, end=handover, driver=vehicle.driver),
        Turn(
            start=handover + chance.choice([0, 10]),
            end=vehicle.shift_end,
            driver=f"Relief of {vehicle.id}",
            pause=chance.choice([None, pause]),
            longest_day=vehicle.longest_day,
        ),
    )
    return replace(vehicle, turns=turns, pause=None, longest_day=None)


def _refitted(vehicle, places, chance):
    draw = chance.random()
    if draw < 0.03:
        return replace(vehicle, end_place=chance.choice([None, *places]))
    if draw < 0.06:
        return replace(vehicle, max_km=chance.choice([None, 10]))
    if draw < 0.09 and (vehicle.turns or vehicle.shift_end >= at("11:30")):
        return replace(vehicle, turns=()) if vehicle.turns else _in_turns(vehicle, chance)
    return vehicle

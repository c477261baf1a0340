"""The best plan for a tiny day with special rules, by trying every assignment and every order.

It shares only travel times with the product.
"""

import math
from collections import namedtuple
from functools import cache
from itertools import combinations, pairwise, product

# `boards` is 1 at a pickup and -1 at a drop-off. The vehicle then `stands` for some minutes.
Call = namedtuple("Call", "key place opens closes boards stands longest", defaults=(0, 0, math.inf))


def best_cost(day, rules, travel):
    between, shifts = cache(travel.between), day.turns
    legs = [leg for request in day.requests for leg in limits_of(request, rules, between)]
    shortest = cache(lambda shift, own: _shortest(shift, own, between))
    costs = []
    for choice in product([None, *shifts], repeat=len(legs)):
        given = list(zip(legs, choice, strict=True))
        if all(_may_have(request, given) for request in day.requests):
            cost = sum(rules.penalty * on.key[0].priority for (on, _), its in given if not its)
            work = {each: tuple(leg for leg, its in given if its is each) for each in shifts}
            km = {each: shortest(each, own) for each, own in work.items() if own}
            for vehicle in day.vehicles:
                if own := [km[each] for each in km if each.id == vehicle.id]:
                    in_range = sum(own) <= (vehicle.max_km or math.inf)
                    cost += (
                        vehicle.fixed_cost + vehicle.cost_per_km * sum(own)
                        if in_range
                        else math.inf
                    )
            if not any(_has_two_vehicles(*pair, shifts) for pair in combinations(km, 2)):
                costs.append(cost)
    return min(costs)


def _has_two_vehicles(one, other, shifts):
    is_person = one.driver and len({each.id for each in shifts if each.driver == one.driver}) < 3
    overlap = one.shift_start < other.shift_end and other.shift_start < one.shift_end
    return is_person and one.driver == other.driver and overlap


def _may_have(request, given):
    vehicles = [its for (on, _), its in given if on.key[0] is request]
    journey = [
        its for (on, _), its in given if request.journey and on.key[0].journey == request.journey
    ]
    if not all(vehicles + journey):
        return not any(vehicles + journey)
    back = {"": request.vehicle, "any": ""}.get(request.return_vehicle, request.return_vehicle)
    return (not request.wait or vehicles[0] is vehicles[-1]) and all(
        pin in ("", each.id) and set(request.needs) <= set(each.features)
        for each, pin in zip(vehicles, [request.vehicle, back], strict=False)
    )


def limits_of(request, rules, between):
    def leg(name, origin, destination, opens, closes, deadline=math.inf):
        longest = between(origin, destination).minutes + rules.max_detour
        longest = min(longest, rules.max_ride, request.max_ride or math.inf)
        key = request, name  # one object, since comparing requests by value is slow
        return (
            Call(key, origin, max(opens, 0), closes, 1, boarding),
            Call(key, destination, 0, deadline, -1, boarding, boarding + longest),
        )

    home, away, leeway = request.origin, request.destination, rules.leave_tolerance
    lifted = request.wheelchairs + request.stretchers
    boarding = request.boarding_minutes + rules.wheelchair_minutes * lifted
    direct, deadline = boarding + between(home, away).minutes, request.arrive_by or math.inf
    if depart := request.depart:
        window = max(depart - leeway, request.not_before or 0), depart + leeway
    elif request.arrive_by:
        depart = deadline - direct
        window = request.not_before or depart - 2 * leeway - rules.arrive_margin, depart
    else:
        depart = request.not_before
        window = depart, depart + 2 * leeway
    if request.return_at is None:
        return [leg("out", home, away, *window, deadline)]
    ready = max(depart + direct + boarding, request.return_at)
    return [
        leg("out", home, away, *window, min(deadline, (depart + direct + ready - boarding) // 2)),
        leg("back", away, request.return_to or home, ready, ready + rules.return_wait),
    ]


def _shortest(vehicle, legs, between):
    """Each outage is a call at the base, before the work, during it or after it."""
    spans = sorted((each.start, each.end) for each in vehicle.outages)
    best, last = math.inf, vehicle.end_place or vehicle.base
    for order in _orders(legs, vehicle, [], between):
        for turns in product(_empty_turns(order), repeat=len(spans)):
            calls, start, end = list(order), vehicle.shift_start, vehicle.shift_end
            for turn in sorted(set(turns), reverse=True):
                here = [span for span, its in zip(spans, turns, strict=True) if its == turn]
                begins, ends = min(span[0] for span in here), max(span[1] for span in here)
                if turn == 0:
                    start = max(start, ends)
                elif turn == len(order) and last == vehicle.base:
                    end = min(end, begins)
                else:
                    windows = (0, begins), (ends, math.inf)
                    calls[turn:turn] = [Call("outage", vehicle.base, *each) for each in windows]
            places = [vehicle.base, *(call.place for call in calls), last]
            km = sum(between(*way).km for way in pairwise(places))
            if km < best and _waits(calls) and _can_rest(vehicle, calls, start, end, between):
                best = km
    return best


def _orders(legs, vehicle, order, between):
    """`legs` holds the calls that each leg has yet to make: two, one or none."""
    if not any(legs):
        yield order
    for index, calls in enumerate(legs):
        if calls:
            longer, left = [*order, calls[0]], [*legs[:index], calls[1:], *legs[index + 1 :]]
            aboard = [rest[0].key[0] for rest in left if len(rest) == 1]
            fits = has_room(vehicle, aboard) and len({e.share_group for e in aboard}) < 2
            may_share = len(aboard) < 2 or not any(each.alone for each in aboard)
            if fits and may_share and _can_be_timed(longer, between):
                yield from _orders(left, vehicle, longer, between)


def has_room(vehicle, parties):
    """Seat the riders one by one."""
    seats, places = vehicle.seats, [vehicle.wheelchair_places, vehicle.stretcher_places]
    for party in parties:
        riders = [0] * party.wheelchairs + [1] * party.stretchers
        seats -= party.passengers - len(riders)
        for kind in riders:
            if places[kind] is None:
                seats -= 1
            else:
                places[kind] -= 1
                seats -= vehicle.seats_per_wheelchair * (kind == 0)
    return min(seats, *(each or 0 for each in places)) >= 0


def _empty_turns(calls):
    return [n for n in range(len(calls) + 1) if not sum(call.boards for call in calls[:n])]


def _waits(calls):
    for turn, call in enumerate(calls):
        if call.boards == 1 and call.key[1] == "out" and call.key[0].wait and call.key[0].return_at:
            four = [each.key[0] for each in calls[turn : turn + 4]]
            if four != [call.key[0]] * 4 or turn not in _empty_turns(calls):
                return False
    return True


def _can_rest(vehicle, calls, start, end, between):
    def works(calls, start=start, end=end):
        ends = [
            Call("base", at, start, end) for at in (vehicle.base, vehicle.end_place or vehicle.base)
        ]
        return _can_be_timed([ends[0], *calls, ends[1]], between, vehicle.longest_day)

    if not (pause := vehicle.pause):
        return works(calls)
    begins_by, ends_from = pause.latest - pause.minutes, pause.earliest + pause.minutes
    if works(calls, start=max(start, ends_from)) or works(calls, end=min(end, begins_by)):
        return True
    return any(
        works(
            [
                *calls[:turn],
                Call("break", place, pause.earliest, begins_by, 0, pause.minutes),
                *calls[turn:],
            ]
        )
        for turn in _empty_turns(calls)
        for place in {call.place for call in calls[max(turn - 1, 0) : turn + 1]}
    )


def _can_be_timed(calls, between, longest_day=None):
    """By Bellman-Ford. With an edge (a, b, gap), time b is at least time a plus gap."""
    edges = [(len(calls) - 1, 0, -longest_day)] if longest_day else []
    for turn, (call, following) in enumerate(pairwise(calls), start=1):
        edges.append((turn - 1, turn, call.stands + between(call.place, following.place).minutes))
        if following.boards < 0:
            pickup = next(n for n, each in enumerate(calls) if each.key is following.key)
            edges.append((turn, pickup, -following.longest))
    times = [call.opens for call in calls]
    for _ in range(len(calls) + 1):
        before = times.copy()
        for a, b, gap in edges:
            times[b] = max(times[b], times[a] + gap)
        if any(time > call.closes for time, call in zip(times, calls, strict=True)):
            return False
        if times == before:
            return True
    return False

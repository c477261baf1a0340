"""Random routing problems, and a check of their routes that owes nothing to the optimizer."""

import dataclasses
import itertools
import math

import numpy as np

from dispatch.optimizer.problem import (
    NO_LIMIT,
    BreakWindow,
    Capacity,
    Job,
    Occupancy,
    Problem,
    StopSpec,
    VehicleSpec,
)

PLACES = 9


def random_problem(dice, jobs, vehicles, *, metric=True, rides=True, groups=False):
    """Drives differ by direction. Unless `metric`, a detour may be quicker than the direct way."""
    duration = np.array([[dice.randint(1, 14) for _ in range(PLACES)] for _ in range(PLACES)])
    np.fill_diagonal(duration, 0)
    for via in range(PLACES if metric else 0):
        duration = np.minimum(duration, duration[:, [via]] + duration[[via]])
    fleet = [random_vehicle(dice) for _ in range(vehicles)]
    work = [random_job(dice, rides) for _ in range(jobs)]
    for index in range(0, jobs - 1, 3) if groups else ():
        work[index : index + 2] = [job._replace(group=index) for job in work[index : index + 2]]
    allowed = np.array([[dice.random() < 0.95 for _ in fleet] for _ in work])
    return Problem(work, fleet, (duration / 4).astype("f4"), duration.astype("i4"), allowed)


def random_job(dice, ride):
    def stop(opens):
        closes = opens + dice.choice([10, 30, 60, 200])
        return StopSpec(dice.randrange(PLACES), opens, closes, dice.choice([0, 0, 3]))

    first = stop(dice.randint(0, 100))
    second = stop(first.opens + dice.randint(0, 45)) if ride else None
    return Job(first, second, dice.randint(1, 3), 1e5, dice.choice([12, 20, 35, NO_LIMIT]))


def random_vehicle(dice):
    return VehicleSpec(
        start=dice.randrange(2),
        end=dice.randrange(2),
        seats=dice.choice([4, 8]),
        shift_start=dice.choice([0, 20]),
        shift_end=dice.choice([150, 400]),
        max_duration=dice.choice([80, NO_LIMIT]),
        distance_cost=dice.choice([1, 1.5]),
        fixed_cost=dice.choice([0, 5]),
    )


def with_every_rule(problem, dice, *, priced=False):
    """Give a problem of rides some of each further rule. Outages are added as its last jobs."""
    jobs = [with_party(job, dice) for job in problem.jobs]
    for first in range(0, len(jobs) - 8, 12):
        for index in dice.sample(range(first, first + 9), dice.randint(2, 5)):
            jobs[index] = jobs[index]._replace(group=len(jobs) + first)
    fleet, allowed = [with_limits(each, dice, priced) for each in problem.vehicles], problem.allowed
    for number, vehicle in enumerate(fleet):
        if dice.random() < 0.3:
            start = dice.choice([35, 60, 110])
            ends = StopSpec(vehicle.base, closes=start), StopSpec(vehicle.base, opens=start + 15)
            jobs.append(Job(*ends, 1, 1e9, occupancy=Occupancy.OUTAGE, assigned_vehicle=number))
            allowed = np.vstack([allowed, np.arange(len(fleet)) == number])
    changes = {"jobs": jobs, "vehicles": fleet, "allowed": allowed}
    return dataclasses.replace(problem, **changes, rider_cost=0.2 if priced else None)


def with_party(job, dice):
    wheelchairs = dice.choice([0, 0, 1, min(job.load, 2)])
    return job._replace(
        amounts=(job.load, wheelchairs, dice.random() < 0.1) if dice.random() < 0.9 else (),
        share_group=dice.choice([0, 0, 0, 0, 7, 300]),
        occupancy=dice.choice([Occupancy.SHARES] * 10 + [Occupancy.ALONE, Occupancy.STANDS]),
    )


def with_limits(vehicle, dice, priced):
    opens = dice.randint(30, 90)
    pause = BreakWindow(opens, opens + dice.choice([15, 40]), 15, dice.choice([100, 150, 180]))
    capacities = (
        Capacity(vehicle.seats - 1, (1, dice.choice([0, 1, 2]))),
        Capacity(dice.choice([0, 1, 2, 2]), (0, 1)),
        Capacity(dice.choice([0, 1]), (0, 0, 1)),
        Capacity(6000, (1000, 0, 0, 9)),
    )
    return vehicle._replace(
        capacities=capacities[: dice.choice([0, 2, 4, 4])],
        base=dice.choice([vehicle.end, vehicle.start]),
        max_distance=dice.choice([6.1, 12.1, math.inf, math.inf]),
        pause=pause if dice.random() < 0.6 else vehicle.pause,
        time_cost=0.3 * priced,
    )


def on_a_line(positions, seats, vehicles):
    """Deliveries from a base at zero."""
    places = np.array([0, *positions])
    apart = abs(places[:, None] - places)
    jobs = [Job(StopSpec(place), None, 1, 1e5) for place in range(1, len(places))]
    return Problem(
        jobs, [VehicleSpec(0, 0, seats)] * vehicles, apart.astype("f4"), apart.astype("i4")
    )


def route_stops(problem, vehicle, stops):
    spec = problem.vehicles[vehicle]
    start, end = (
        StopSpec(place, spec.shift_start, spec.shift_end) for place in (spec.start, spec.end)
    )
    return [start, *(problem.jobs[stop // 2][stop % 2] for stop in stops), end]


def checked_cost(problem, routes):
    """Assert that the routes keep every rule, and return their cost with the penalties."""
    stops = [stop for route in routes for stop in route]
    served = {stop // 2 for stop in stops}
    assert len(stops) == len(set(stops)) == sum(2 if problem.jobs[j].second else 1 for j in served)
    left_out = {job.group for j, job in enumerate(problem.jobs) if j not in served} - {-1}
    assert all(problem.jobs[job].group not in left_out for job in served)
    assert all(is_valid(problem, vehicle, route) for vehicle, route in enumerate(routes))
    driving = sum(route_cost(problem, vehicle, route) for vehicle, route in enumerate(routes))
    return driving + sum(job.penalty for j, job in enumerate(problem.jobs) if j not in served)


def route_cost(problem, vehicle, stops):
    """The cost without that of time."""
    spec = problem.vehicles[vehicle]
    cost = spec.fixed_cost + spec.distance_cost * route_distance(problem, vehicle, stops)
    return cost if work_positions(problem, stops) else 0


def route_distance(problem, vehicle, stops):
    pairs = itertools.pairwise(route_stops(problem, vehicle, stops))
    return sum(float(problem.distance[one.place, other.place]) for one, other in pairs)


def work_positions(problem, stops):
    """The positions, counted from the vehicle's start, of the stops that are not outages."""
    jobs = enumerate((problem.jobs[stop // 2] for stop in stops), start=1)
    return [position for position, job in jobs if job.occupancy != Occupancy.OUTAGE]


def aboard(problem, stops):
    """The jobs aboard on leaving the vehicle's start, and each stop."""
    numbers = itertools.accumulate(({stop // 2} for stop in stops), set.__xor__, initial=set())
    return [[problem.jobs[job] for job in jobs] for jobs in numbers]


def is_valid(problem, vehicle, stops):
    spec, is_used = problem.vehicles[vehicle], bool(work_positions(problem, stops))
    return not stops or (
        all(may_ride_together(spec, jobs) for jobs in aboard(problem, stops))
        and (problem.allowed is None or all(problem.allowed[stop // 2, vehicle] for stop in stops))
        and (not is_used or route_distance(problem, vehicle, stops) <= spec.max_distance)
        and time_bounds(problem, vehicle, stops) is not None
        and (not spec.pause.length or has_time_for_break(problem, vehicle, stops))
    )


def may_ride_together(spec, jobs):
    def taken(weights):
        return sum(a * w for job in jobs for a, w in zip(job.amounts, weights, strict=False))

    return (
        sum(job.load for job in jobs) <= spec.seats
        and all(taken(weights) <= limit for limit, weights in spec.capacities)
        and len({job.share_group for job in jobs}) <= 1
        and (len(jobs) == 1 or all(job.occupancy == Occupancy.SHARES for job in jobs))
    )


def time_limits(problem, vehicle, stops):
    """Each (a, b, c) says that time[b] - time[a] <= c. After the route's end comes time zero."""
    spec, route = problem.vehicles[vehicle], route_stops(problem, vehicle, stops)
    zero, limits = len(route), []
    if work := work_positions(problem, stops):
        back = work[-1] + 1 if spec.base in (None, spec.end) else zero - 1
        limits.append((work[0] - 1, back, spec.max_duration))
    for index, stop in enumerate(route):
        limits += [(zero, index, stop.closes), (index, zero, -stop.opens)]
    for index, (one, other) in enumerate(itertools.pairwise(route)):
        drive = int(problem.duration[one.place, other.place])
        limits.append((index + 1, index, -one.service - drive))
    for index, stop in enumerate(stops):
        job = problem.jobs[stop // 2]
        if job.second and stop % 2 == 0:
            dropoff = stops.index(stop + 1, index)
            limits.append((index + 1, dropoff + 1, job.first.service + job.ride_limit))
    return limits


def time_bounds(problem, vehicle, stops):
    """The earliest and the latest valid time of each stop, or None if there are no valid times."""
    limits, zero = time_limits(problem, vehicle, stops), len(stops) + 2
    latest = bellman_ford(limits, zero)
    if latest is None:
        return None
    earliest = bellman_ford([(b, a, c) for a, b, c in limits], zero)
    return [-time for time in earliest[1:-2]], latest[1:-2]


def has_time_for_break(problem, vehicle, stops):
    pause, zero = problem.vehicles[vehicle].pause, len(stops) + 2
    limits, rest = time_limits(problem, vehicle, stops), zero + 1
    limits += [(zero, rest, pause.closes - pause.length), (rest, zero, -pause.opens)]
    choices = [[(0, rest, -pause.length)], [(rest, zero - 1, 0)]]  # off duty
    for left, before, after in break_places(problem, vehicle, stops):
        choices.append([(rest, left, -before), (left + 1, rest, -pause.length - after)])
    return any(bellman_ford(limits + choice, rest) is not None for choice in choices)


def break_places(problem, vehicle, stops):
    """Yield a position, the least time from it to a break, and from that to the next position."""
    spec, route = problem.vehicles[vehicle], route_stops(problem, vehicle, stops)
    base, work = spec.end if spec.base is None else spec.base, work_positions(problem, stops)

    def drive(origin, destination, is_moved):
        percent = spec.pause.drive_percent if is_moved else 100
        return math.ceil(int(problem.duration[origin, destination]) * percent / 100)

    for left, jobs in enumerate(aboard(problem, stops)):
        here, there, service = route[left].place, route[left + 1].place, route[left].service
        if jobs and jobs[0].occupancy >= Occupancy.STANDS:
            yield left, service + drive(here, there, False), 0
        if not jobs:
            to_work = left + 1 in work
            yield left, service + drive(here, there, to_work), 0
            yield left, service, drive(here, there, not to_work)
            further = problem.distance[here, base] + problem.distance[base, there]
            further += route_distance(problem, vehicle, stops) - problem.distance[here, there]
            if spec.time_cost and base not in (here, there) and further <= spec.max_distance:
                yield left, service + drive(here, base, False), drive(base, there, not to_work)


def bellman_ford(edges, last_node):
    """Shortest distances from the last node, or None if there is a negative cycle."""
    distance = [math.inf] * last_node + [0]
    for _ in range(last_node + 2):
        before = list(distance)
        for a, b, length in edges:
            distance[b] = min(distance[b], distance[a] + length)
        if distance == before:
            return distance
    return None

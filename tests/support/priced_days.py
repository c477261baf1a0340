"""Random prices and promises, and tiny days with windows narrow enough to try every minute."""

import random
from dataclasses import replace

from dispatch.model import ESSENTIAL, Break
from tests.support.builders import at, random_day, random_rules


def with_prices(rules, seed):
    chance = random.Random(f"prices {seed}")
    hour, rider = chance.choice([(10, 10), (10, 10), (60, 0), (0, 25), (3, 40), (30, 5)])
    return replace(rules, cost_per_hour=hour, rider_cost_per_hour=rider)


def with_own_prices(day, seed):
    chance = random.Random(f"own prices {seed}")
    fleet = (
        replace(v, cost_per_hour=chance.choice([None, None, None, 0, 45])) for v in day.vehicles
    )
    return replace(day, vehicles=tuple(fleet))


def narrow_rules(seed):
    chance = random.Random(f"narrow {seed}")
    widths = {"leave_tolerance": chance.choice([1, 3]), "return_wait": chance.choice([2, 6])}
    return replace(random_rules(seed), max_ride=180, **widths)


def day_with_breaks(seed, requests, vehicles):
    chance = random.Random(f"breaks {seed}")
    day = with_own_prices(random_day(seed, requests, vehicles), seed)

    def pause():
        start, minutes = at("08:30") + chance.randrange(0, 150, 5), chance.choice([10, 30])
        return Break(
            minutes=minutes, earliest=start, latest=start + minutes + chance.choice([0, 8])
        )

    fleet = (replace(v, pause=pause()) if chance.random() < 0.35 else v for v in day.vehicles)
    return replace(day, vehicles=tuple(fleet))


def with_promises(day, seed):
    """Some requests get an earliest pickup, in each of its three uses, and some are essential."""
    chance = random.Random(f"promises {seed}")

    def promised(request):
        if chance.random() < 0.1:
            request = replace(request, priority=ESSENTIAL)
        if chance.random() < 0.7:
            return request
        if request.depart is None:
            return replace(request, not_before=request.arrive_by - chance.choice([15, 45, 90]))
        if request.arrive_by is None and chance.random() < 0.5:
            return replace(request, depart=None, not_before=request.depart)
        return replace(request, not_before=request.depart + chance.choice([-5, 0, 5]))

    return replace(day, requests=tuple(map(promised, day.requests)))

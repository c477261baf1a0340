"""Varies the fleet of a period's days, for studies of how many vehicles are needed."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace

from dispatch.errors import DispatchError
from dispatch.model import Day, FleetSize, Plan, Vehicle
from dispatch.text.wording import did_you_mean, quoted


def fleet_ids(days: Sequence[Day]) -> list[str]:
    """Return the id of each vehicle that is in the fleet on any of the days."""
    return list(dict.fromkeys(vehicle.id for day in days for vehicle in day.vehicles))


def resolve_vehicle_ids(written: Sequence[str], days: Sequence[Day]) -> list[str]:
    """Return the vehicle ids that a user wrote, in the fleet's spelling, or raise an error.

    Each text is an id, or several separated by commas.
    """
    ids = fleet_ids(days)
    known = {id.casefold(): id for id in ids} | {id: id for id in ids}
    names = [n.strip() for text in written for n in ([text] if text in ids else text.split(","))]
    for name in filter(None, names):
        if name not in known and name.casefold() not in known:
            code = "The fleet has no vehicle {id}{hint}"
            raise DispatchError(code, id=quoted(name), hint=did_you_mean(name, ids))
    return [known.get(name) or known[name.casefold()] for name in names if name]


def added_vehicles(seats: Sequence[int], days: Sequence[Day]) -> list[Vehicle]:
    """Return a new vehicle for each number of seats, with the commonest base, shift and costs."""
    fields = "base", "shift_start", "shift_end", "cost_per_km", "fixed_cost", "cost_per_hour"
    fleet = (each for day in days for each in day.turns)
    kinds = Counter(Vehicle(id="", seats=0, **{f: getattr(v, f) for f in fields}) for v in fleet)
    taken = fleet_ids(days)
    ids = (id for n in range(1, len(taken) + len(seats) + 1) if (id := f"+{n}") not in taken)
    return [replace(kinds.most_common(1)[0][0], id=next(ids), seats=count) for count in seats]


def with_fleet(day: Day, kept: Collection[str], added: Sequence[Vehicle] = ()) -> Day:
    """Return the day with only the vehicles whose ids are `kept`, and those that are `added`."""
    return replace(day, vehicles=(*(each for each in day.vehicles if each.id in kept), *added))


def _served(plan: Plan) -> int:
    return len(plan.day.requests) - len(plan.unserved)


def size_fleet(plans: Sequence[Plan], planner: Callable[[Day], Plan]) -> Iterator[FleetSize]:
    """Yield ever larger fleets, each time adding the vehicle with which most requests are served.

    `plans` are those of the whole fleet. The method is lazy greedy selection.
    """
    days, most = [plan.day for plan in plans], list(map(_served, plans))
    unused: dict[object, list[str]] = {}
    for id in fleet_ids(days):
        unused.setdefault(_kind(id, days), []).append(id)
    chosen: list[str] = []
    counts, gains = [0] * len(days), dict.fromkeys(unused, sum(most))

    def counts_with(id: str) -> list[int]:
        if len(chosen) + 1 == len(fleet_ids(days)):
            return list(map(max, counts, most))
        return [
            n if n >= full else max(n, _served(planner(with_fleet(day, [*chosen, id]))))
            for day, n, full in zip(days, counts, most, strict=True)
        ]

    while unused:
        # A vehicle seldom adds more to a larger fleet, so only the most promising are tried again.
        tried: dict[object, list[int]] = {}
        while (kind := max(unused, key=gains.__getitem__)) not in tried:
            tried[kind] = counts_with(unused[kind][0])
            gains[kind] = sum(tried[kind]) - sum(counts)
        counts = tried[kind]
        chosen.append(unused[kind].pop(0))
        unused = {each: ids for each, ids in unused.items() if ids}
        yield FleetSize(vehicles=tuple(chosen), served=sum(counts))


def _kind(id: str, days: Sequence[Day]) -> object:
    """Return a value that is equal for vehicles that are interchangeable on all the days."""
    own = ((day.date, each) for day in days for each in day.turns if each.id == id)
    return tuple((date, replace(each, id="", driver="", plate="")) for date, each in own)

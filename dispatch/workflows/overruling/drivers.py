"""Checks a report that somebody else drives a vehicle from now on."""

from collections.abc import Collection, Iterator, Sequence

from dispatch.clock import report_clock
from dispatch.errors import DispatchError
from dispatch.io.cells.text import parse_text
from dispatch.io.reports.text.phrases import turn_label
from dispatch.model import Day, DriverChange, Plan, Vehicle
from dispatch.people import driver_key
from dispatch.planning.fleet_scenarios import resolve_vehicle_ids
from dispatch.text.wording import quoted

_LONGEST_NAME = 200
_MOST_VEHICLES_OF_A_PERSON = 2  # a name on more stands for a contractor


def new_drivers(
    written: Sequence[str], plan: Plan, day: Day, now: int, broken: Collection[str]
) -> Iterator[DriverChange]:
    """Yield the changes in texts like V2=Ana, and one for each vehicle that loses its driver so.

    `day` is the replan's, and `broken` holds the ids of the vehicles that have just broken down.
    """
    named = dict(_parse(text, day, now) for text in written)
    for turn, name in named.items():
        _check_drives_one(turn, name, named)
        if name != turn.driver:
            yield _change(turn, name, now)
        for other in _other_vehicles(turn, name, day, now):
            if other not in named:
                _check_is_free(other, turn, plan, now, broken)
                yield _change(other, "", now)


def split_driver(text: str, day: Day) -> tuple[str, int | None, str]:
    """Return the vehicle's id, any turn, and the name in a text like V2=Ana or V2/1=Ana."""
    ids = {each.id.casefold() for each in day.vehicles}
    cuts = [position for position, char in enumerate(text) if char == "="]
    cut = next((at for at in cuts if text[:at].strip().casefold() in ids), text.find("="))
    vehicle, name = text[:cut].strip(), parse_text(text[cut + 1 :])
    if cut < 0 or not vehicle or not name or len(name) > _LONGEST_NAME or not name.isprintable():
        message = "--driver {text} should be a vehicle and a name, like V2=Ana."
        raise DispatchError(message, text=quoted(text))
    id, _, number = vehicle.rpartition("/")
    has_turn = vehicle.casefold() not in ids and id.casefold() in ids and number.isdecimal()
    found = resolve_vehicle_ids([id if has_turn else vehicle], [day])
    if len(found) != 1:
        raise DispatchError("{name} cannot drive several vehicles at once.", name=name)
    return found[0], int(number[:9]) if has_turn else None, name


def _parse(text: str, day: Day, now: int) -> tuple[Vehicle, str]:
    """Return the turn that is named, or else the one under way or the next; and the name."""
    id, number, name = split_driver(text, day)
    turns = [each for each in day.turns if each.id == id]
    if number is None:
        return next((each for each in turns if each.shift_end > now), turns[-1]), name
    if not 1 <= number <= len(turns):
        raise DispatchError(
            "{id} has no turn {number} on {date}.", id=id, number=number, date=day.date
        )
    return turns[number - 1], name


def _change(turn: Vehicle, name: str, now: int) -> DriverChange:
    return DriverChange(
        vehicle=turn.id, turn=turn.turn, time=now, driver=name, previous=turn.driver
    )


def _is_at_once(one: Vehicle, other: Vehicle, now: int = 0) -> bool:
    start = max(one.shift_start, other.shift_start, now)
    return one.id != other.id and start < min(one.shift_end, other.shift_end)


def _other_vehicles(turn: Vehicle, name: str, day: Day, now: int) -> list[Vehicle]:
    """Return the turns of other vehicles that this person was to drive at the same hours."""
    own = [e for e in day.turns if driver_key(name) and driver_key(e.driver) == driver_key(name)]
    if len({each.id for each in own}) > _MOST_VEHICLES_OF_A_PERSON:
        return []
    working = (each for each in own if all(outage.cause != "day_off" for outage in each.outages))
    return [each for each in working if _is_at_once(turn, each)]


def _check_drives_one(turn: Vehicle, name: str, named: dict[Vehicle, str]) -> None:
    for other, driver in named.items():
        if driver_key(name) and driver_key(name) == driver_key(driver) and _is_at_once(turn, other):
            message = "{name} cannot drive both {one} and {other}."
            raise DispatchError(message, name=name, one=turn_label(turn), other=turn_label(other))


def _check_is_free(
    own: Vehicle, new: Vehicle, plan: Plan, now: int, broken: Collection[str]
) -> None:
    """Raise if the driver of `own` is on leave, or has work in it that is still to be done."""
    start = max(now, new.shift_start)
    for leave in (each for each in own.outages if each.cause == "driver_away"):
        if leave.start <= start < leave.end:
            raise DispatchError(
                "{name} is away on {date}, and cannot drive {new}. If that has changed, "
                "remove the outage first.",
                name=own.driver,
                date=plan.day.date,
                new=turn_label(new),
            )
    route = next((each for each in plan.routes if each.duty_id == own.duty_id), None)
    if route and route.back_at_base > start and own.id not in broken:
        raise DispatchError(
            "{name} drives {own} until {time}, and cannot drive {new} too. Add --driver {own}=NAME "
            "for whoever takes that over, or --out-of-service {id}.",
            name=own.driver,
            own=turn_label(own),
            time=report_clock(route.back_at_base),
            new=turn_label(new),
            id=own.id,
        )

"""Gives vehicles the drivers that the dispatcher has named for the rest of the day."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from dispatch.model import END_OF_PLAN, DriverChange, Outage, Plan, Vehicle
from dispatch.planning.replanning.events import Events, merged_outages


def drivers_in_force(earlier: Plan, events: Events, vehicle: Vehicle) -> list[DriverChange]:
    """Return a vehicle's changes of driver. The old ones lapse if its row names somebody new."""
    standing = [each for each in earlier.overrules.driver_changes if each.vehicle == vehicle.id]
    named = {(each.turn, name) for each in standing for name in (each.previous, each.driver)}
    turns = {each.turn for each in vehicle.in_turns() if (each.turn, each.driver) in named}
    new = (each for each in events.overrules.driver_changes if each.vehicle == vehicle.id)
    return [*(each for each in standing if each.turn in turns), *new]


def with_drivers(vehicle: Vehicle, changes: Sequence[DriverChange]) -> Vehicle:
    """Return the vehicle with its last drivers. It runs while it has one, whoever else is away."""
    for turn in vehicle.in_turns():
        if not (own := [e for e in changes if e.turn == turn.turn]):
            continue
        start, end = (turn.shift_start, turn.shift_end) if turn.turn else (0, END_OF_PLAN)
        outages, starts = list(vehicle.outages), [max(each.time, start) for each in own]
        for change, since, until in zip(own, starts, [*starts[1:], end], strict=True):
            if change.driver != own[0].previous or not change.driver:
                outages = [part for each in outages for part in _outside(each, since, until)]
            if not change.driver and since < until:
                outages.append(Outage(start=since, end=until, cause="driver_away"))
        vehicle = replace(
            _driven_by(vehicle, turn.turn, own[-1].driver), outages=merged_outages(outages)
        )
    return vehicle


def _driven_by(vehicle: Vehicle, turn: int, driver: str) -> Vehicle:
    if not turn:
        return replace(vehicle, driver=driver)
    turns = list(vehicle.turns)
    turns[turn - 1] = replace(turns[turn - 1], driver=driver)
    return replace(vehicle, turns=tuple(turns))


def _outside(outage: Outage, start: int, end: int) -> Iterator[Outage]:
    """Yield the parts of a driver's leave that lie outside a period, or any other outage whole."""
    if outage.cause != "driver_away":
        yield outage
        return
    before = replace(outage, end=min(outage.end, start))
    after = replace(outage, start=max(outage.start, end))
    yield from (each for each in (before, after) if each.start < each.end)

"""Gives a `Day` its fleet: the vehicles in service, with that date's hours and outages."""

import datetime
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from dispatch.io.records.fleet.drivers import absence_key
from dispatch.io.records.fleet.outages import OutagePeriod
from dispatch.io.records.fleet.turns import all_turns, joined_drivers, turns_on
from dispatch.model import Outage, Request, Turn, Vehicle
from dispatch.text.message import tr


def fleet_on(
    date: datetime.date, fleet: Iterable[Vehicle], periods: Iterable[OutagePeriod]
) -> tuple[Vehicle, ...]:
    """Return the vehicles that are in service on a date."""
    booked: dict[str, list[Outage]] = {}
    leave: dict[str, list[Outage]] = {}
    for period in periods:
        if period.vehicle:
            booked.setdefault(period.vehicle, []).extend(period.on(date))
        elif key := absence_key(period.driver):
            leave.setdefault(key, []).extend(period.on(date))
    in_service = (each for each in fleet if _is_in_service(each, date))
    return tuple(_on_date(each, date, booked.get(each.id, ()), leave) for each in in_service)


def note_not_in_service(
    date: datetime.date, fleet: Collection[Vehicle], requests: Iterable[Request]
) -> list[str]:
    """Return notes on the vehicles that are missed on a date: all, or those that are pinned."""
    absent = {each.id for each in fleet if not _is_in_service(each, date)}
    if absent and len(absent) == len(fleet):
        return [tr("On {date}, every vehicle is outside its dates in service.", date=date)]
    pins = {pin for each in requests for pin in (each.vehicle, each.return_vehicle)}
    return [
        tr(
            "A request is pinned to {vehicle}, which on {date} is outside its dates in service.",
            vehicle=id,
            date=date,
        )
        for id in sorted(absent & pins)
    ]


def _is_in_service(vehicle: Vehicle, date: datetime.date) -> bool:
    return (vehicle.in_service_from or date) <= date <= (vehicle.in_service_until or date)


def _on_date(
    vehicle: Vehicle,
    date: datetime.date,
    booked: Iterable[Outage],
    leave: Mapping[str, Sequence[Outage]],
) -> Vehicle:
    turns = turns_on(vehicle, date.weekday())
    outages = {*booked, *_drivers_outages(turns, leave)}
    if not turns:
        outages.add(Outage(cause="day_off"))
        usual = replace(vehicle, week=(), turns=(), driver=joined_drivers(all_turns(vehicle)))
        turns = turns_on(usual, date.weekday())
    are_several = len(turns) > 1
    return replace(
        vehicle,
        shift_start=turns[0].start,
        shift_end=turns[-1].end,
        driver=joined_drivers(turns),
        pause=None if are_several else turns[0].pause,
        longest_day=None if are_several else turns[0].longest_day,
        turns=tuple(replace(turn, gap=None) for turn in turns) if are_several else (),
        end_place=None if vehicle.end_place == vehicle.base else vehicle.end_place,
        gap=None,
        week=(),
        outages=tuple(sorted(outages, key=lambda o: (o.start, -o.end, o.reason, o.cause))),
    )


def _drivers_outages(
    turns: Sequence[Turn], leave: Mapping[str, Sequence[Outage]]
) -> Iterator[Outage]:
    """Yield the gaps in a day's shifts, and its drivers' leave, each within its own turn."""
    for turn in turns:
        if turn.gap:
            yield Outage(start=turn.gap[0], end=turn.gap[1], cause="shift_gap")
        for away in leave.get(absence_key(turn.driver), ()) if leave else ():
            if len(turns) == 1:
                yield away
            elif away.start < turn.end and turn.start < away.end:
                yield replace(away, start=max(away.start, turn.start), end=min(away.end, turn.end))

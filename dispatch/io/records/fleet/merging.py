"""Makes one vehicle of its several rows, which are its weekdays or its drivers' turns."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from dispatch.columns import HOURS_COLUMNS, VEHICLES
from dispatch.io.files.limits import MAX_TURNS
from dispatch.io.headings.table import Row
from dispatch.io.records.fields import RecordError
from dispatch.io.records.fleet.turns import all_turns, describe_overlap, share_a_weekday
from dispatch.io.records.fleet.vehicles import PLACES_FOR, check_vehicle
from dispatch.io.records.ids import duplicate_id
from dispatch.model import Vehicle
from dispatch.text.message import join_texts, tr

VehicleRows = Sequence[tuple[Vehicle, Row]]

_OF_THE_VEHICLE = [c.name for c in VEHICLES.columns if c.field and c.name not in HOURS_COLUMNS]
_HOLD_ALL_WEEK = ("driver", "pause", "longest_day")


def check_fits(earlier: VehicleRows, vehicle: Vehicle, row: Row) -> None:
    """Raise a `RecordError` unless a row can join the earlier rows of its vehicle."""
    turns = all_turns(vehicle)
    for other, other_row in earlier:
        if overlap := describe_overlap(product(all_turns(other), turns)):
            problems = duplicate_id(vehicle.id, other_row, row).problems
            if all_turns(other) != turns:
                problems["id"] = join_texts([problems["id"], overlap], " ")
            raise RecordError(problems)
    for (other, other_row), column in product(earlier, _OF_THE_VEHICLE):
        if len(_given([other, vehicle], column)) > 1:
            problem = tr(
                "This differs from {row}; only the driver and the hours may differ between "
                "a vehicle's rows.",
                row=other_row.label_beside(row),
            )
            raise RecordError({column: problem})
    whole = merged([*earlier, (vehicle, row)])
    check_vehicle(whole)
    if len(whole.turns) >= MAX_TURNS:
        raise RecordError({"id": tr("A vehicle may have {limit} turns at most.", limit=MAX_TURNS)})


def merged(rows: VehicleRows) -> Vehicle:
    """Return the vehicle of rows that fit together. What one leaves empty, another may give."""
    vehicles = [vehicle for vehicle, _ in rows]
    if len(vehicles) == 1:
        return vehicles[0]
    # Rows that are turns of one day lend each other nothing of their drivers' own.
    are_turns = share_a_weekday([turn for each in vehicles for turn in all_turns(each)])
    lent = {} if are_turns else _agreed(vehicles, _HOLD_ALL_WEEK)
    whole, *others = (replace(each, **lent) for each in vehicles)
    for other in others:
        if _differ_only_by_weekday(whole, other):
            week = sorted(whole.week + other.week, key=lambda shift: shift.weekday)
            whole = replace(whole, week=tuple(week))
        else:
            whole = replace(whole, turns=(*whole.turns, *all_turns(other)))
    features = tuple(sorted({feature for each in vehicles for feature in each.features}))
    return replace(replace(whole, **_agreed(vehicles, _OF_THE_VEHICLE)), features=features)


def _differ_only_by_weekday(one: Vehicle, other: Vehicle) -> bool:
    days, more = ({shift.weekday for shift in each.week} for each in (one, other))
    is_alike = all(getattr(one, name) == getattr(other, name) for name in (*_HOLD_ALL_WEEK, "gap"))
    return is_alike and bool(days and more) and not days & more and not other.turns


def _agreed(vehicles: Sequence[Vehicle], names: Sequence[str]) -> dict[str, Any]:
    """Return each of these fields for which the rows give just one value."""
    return {name: given.pop() for name in names if len(given := _given(vehicles, name)) == 1}


def _given(vehicles: Sequence[Vehicle], name: str) -> set[Any]:
    """Return a field's values but for its default, and but for features that places imply."""
    values = {getattr(each, name) for each in vehicles}
    if name == "features":
        implied = {
            f for column, f in PLACES_FOR.items() if any(getattr(v, column) for v in vehicles)
        }
        values = {tuple(each for each in listed if each not in implied) for listed in values}
    return values - {getattr(Vehicle, name, None)}

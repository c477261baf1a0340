"""Places, vehicles and requests as the values of their columns."""

from typing import Any

from dispatch.clock import clock
from dispatch.io.tables.places import Places
from dispatch.io.tables.schema import ENDS
from dispatch.model import Place, Request, Vehicle
from dispatch.store.columns import storable

Values = dict[str, Any]


def place_values(place: Place, places: Places) -> Values:
    aliases = "; ".join(dict.fromkeys(places.aliases.get(place, [])))
    return _as_stored(vars(place) | {"aliases": aliases})


def vehicle_values(vehicle: Vehicle, places: Places) -> Values:
    base = vehicle.base
    written = {
        "base": base.name if places.lists(base) else f"{base.latitude:.7f}, {base.longitude:.7f}",
        "shift_start": clock(vehicle.shift_start),
        "shift_end": clock(vehicle.shift_end),
    }
    values = vars(vehicle) | written
    return _as_stored({k: values[k] for k in list(values)[:9]})


def request_values(request: Request, places: Places) -> Values:
    """A listed place is kept by its name alone, so that correcting it corrects its requests."""
    values: Values = vars(request) | {
        "depart": clock(request.depart),
        "return_at": None if request.return_at is None else clock(request.return_at),
    }
    for later in ("arrive_by", "needs", "vehicle", "wait", "alone", "repeat"):
        del values[later]
    for end in ENDS:
        place = getattr(request, end)
        position = (None, None) if places.lists(place) else (place.latitude, place.longitude)
        values[end] = place.name
        values[f"{end}_latitude"], values[f"{end}_longitude"] = position
    return _as_stored(values)


def differences(stored: Values, given: Values) -> list[str]:
    """The columns that would change. NULL and empty text are the same."""
    return [
        column
        for column, value in given.items()
        if value != stored[column] and (value, stored[column]) != ("", None)
    ]


def _as_stored(values: Values) -> Values:
    return {
        key: storable(value) if isinstance(value, str) else value for key, value in values.items()
    }

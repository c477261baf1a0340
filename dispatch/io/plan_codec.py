"""A plan's parts as plain data, and back. Both plan.json and the store keep plans through it.

A part has two forms, and each takes its fields from the model, so a new field is kept in both:

- The full form (`encode`) stands alone. It holds requests, vehicles and places whole, and times in
  minutes.
- The compact form (`encode_route` and the like) refers to the plan's day. It holds requests and
  vehicles by id, places by name, and times as HH:MM. `PlanDecoder` resolves the references.
"""

import dataclasses
import datetime
import functools
import json
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from pydantic import TypeAdapter

from dispatch.clock import clock, minutes_of
from dispatch.io.cells.features import standard_features
from dispatch.model import END_OF_PLAN, Day, Place, Plan, Route, Rules, Stop, Unserved

PlainData = dict[str, Any]
_Part = TypeVar("_Part")

# The fields that the compact form writes as HH:MM, outside a day.
_TIME_FIELDS = frozenset(
    {"time", "leaves_base", "back_at_base", "earliest", "latest", "start", "end"}
)
_PLACE_FIELDS = frozenset({"origin", "destination", "return_to", "base", "end_place"})

_adapter: Callable[[type], TypeAdapter[Any]] = functools.cache(TypeAdapter)  # slow to build
_minutes_of = functools.lru_cache(END_OF_PLAN)(minutes_of)


def encode(part: object, without: Iterable[str] = ()) -> PlainData:
    """Return the full form of any dataclass of the model, leaving out the fields in `without`."""
    data: PlainData = _adapter(type(part)).dump_python(part, mode="json", exclude=set(without))
    return data


def decode(kind: type[_Part], data: PlainData) -> _Part:
    """Return the instance of `kind` that has this full form. Unknown keys are ignored."""
    part: _Part = _adapter(kind).validate_python(data)
    return part


def decode_json(kind: type[_Part], text: str) -> _Part:
    """Return what `decode` does, from JSON and in half the time."""
    try:
        part: _Part = _adapter(kind).validate_json(text)
    except ValueError:  # it refuses half a surrogate pair, which a file's name may hold
        return decode(kind, json.loads(text))
    return part


def encode_route(route: Route) -> PlainData:
    """Return the compact form of a route, with its stops and halts."""
    stops = list(map(_encode_stop, route.stops))
    halts = [_compact(halt) | _encode_place(halt.place) for halt in route.halts]
    vehicle = {"vehicle": route.vehicle.id, "turn": route.vehicle.turn}
    data = _compact(route, **vehicle, stops=stops, halts=halts)
    return without_empty(data, "turn", "ends_at_base")


def encode_rules(rules: Rules) -> PlainData:
    """Return the compact form of the rules."""
    return vars(rules) | {"traffic": list(map(_compact, rules.traffic))}


def decode_rules(data: PlainData) -> Rules:
    """Return the rules that have this compact form."""
    return decode(Rules, data | {"traffic": list(map(_with_minutes, data.get("traffic", ())))})


def without_empty(data: PlainData, *keys: str) -> PlainData:
    """Return the data without those of these keys that say nothing, as in most plans."""
    return {key: value for key, value in data.items() if value or key not in keys}


def encode_unserved(entry: Unserved) -> PlainData:
    """Return the compact form of an unserved entry, which leaves out its remedies."""
    # A window can close before the day begins, and HH:MM is never negative.
    blocked = [_compact(leg, latest=max(leg.latest, 0)) for leg in entry.blocked]
    return _compact(entry, request=entry.request.id, blocked=blocked, remedies=[])


class PlanDecoder:
    """Rebuilds a plan against the day that it was made for.

    Stops, halts and unserved entries may come in either form. Data that does not fit the day or
    the model raises `ValueError`, `LookupError`, `TypeError` or `AttributeError`.
    """

    def __init__(self, day: Day) -> None:
        self.day = day
        self.requests = {each.id: each for each in day.requests}
        self._vehicles = {(each.id, each.turn): each for each in day.turns}

    def plan(self, data: PlainData) -> Plan:
        """Return a plan whose routes are in compact form, and whose other fields are in full."""
        routes = list(map(self._route, data["routes"]))
        unserved = list(map(self._unserved, data["unserved"]))
        return decode(Plan, data | {"day": self.day, "routes": routes, "unserved": unserved})

    def stop(self, data: PlainData) -> Stop:
        """Return the stop that has this compact or full form."""
        return decode(Stop, self._stop(data))

    @functools.cached_property
    def _places(self) -> dict[tuple[str, float, float], Place]:
        return {_place_key(each): each for each in self.day.places}

    def _stop(self, data: PlainData) -> PlainData:
        """Stops are most of a plan, so they are validated all at once, with it."""
        if isinstance(data.get("place"), dict):
            return data
        request, is_transfer = self.requests[data["request"]], bool(data.get("transfer"))
        end_of_leg = request.ends(data["leg"])[data["action"] == "dropoff"]
        return {
            **data,
            "time": _minutes_of(data["time"]),
            "request": request,
            "place": self._place(data) if is_transfer else end_of_leg,
            "is_transfer": is_transfer,
        }

    def _halt(self, data: PlainData) -> PlainData:
        is_full = isinstance(data["place"], dict)
        return data if is_full else _with_minutes(data) | {"place": self._place(data)}

    def _place(self, data: PlainData) -> Place:
        return self._places[data["place"], data["latitude"], data["longitude"]]

    def _route(self, data: PlainData) -> PlainData:
        stops, halts = list(map(self._stop, data["stops"])), list(map(self._halt, data["halts"]))
        vehicle = self._vehicles[data["vehicle"], data.get("turn", 0)]
        return _with_minutes(data) | {"vehicle": vehicle, "stops": stops, "halts": halts}

    def _unserved(self, data: PlainData) -> PlainData:
        request = data["request"]
        return data | {
            "request": self.requests[request] if isinstance(request, str) else request,
            "blocked": [
                _with_minutes(leg) if isinstance(leg["earliest"], str) else leg
                for leg in data["blocked"]
            ],
        }


def encode_day(day: Day) -> PlainData:
    """Return the compact form of a day's places, requests and vehicles.

    Each place is written once, and referred to by its index. Fields are left out if they have
    their default value or play no part in comparisons, but for a place's aliases and precision,
    which reports show. The requests' order has no effect.
    """
    places = sorted(day.places, key=_place_key)
    indices = {place: index for index, place in enumerate(places)}

    def encode_value(value: Any) -> Any:
        if isinstance(value, Place):
            return indices[value]
        if isinstance(value, tuple):
            return list(map(encode_value, value))
        return encode_fields(value) if dataclasses.is_dataclass(value) else value

    def encode_fields(record: Any) -> PlainData:
        return {
            field.name: encode_value(value)
            for field in dataclasses.fields(record)
            if (field.compare or field.name in ("aliases", "precision")) and field.name != "date"
            if (value := getattr(record, field.name)) != field.default
        }

    return {
        "places": list(map(encode_fields, places)),
        "requests": list(map(encode_fields, sorted(day.requests, key=lambda each: each.id))),
        "vehicles": list(map(encode_fields, day.vehicles)),
        "passed": encode_value(day.passed),
        **({"clock_change": encode_value(day.clock_change)} if day.clock_change else {}),
    }


def decode_day(data: PlainData, date: datetime.date) -> Day:
    """Return the day that has this compact form."""

    def resolve(record: PlainData) -> PlainData:
        places = {key: data["places"][record[key]] for key in _PLACE_FIELDS.intersection(record)}
        lists = {
            key: standard_features(record[key]) for key in ("needs", "features") if key in record
        }
        return record | {"date": date} | places | lists

    records = {key: list(map(resolve, data[key])) for key in ("requests", "vehicles")}
    passed = [data["places"][index] for index in data["passed"]]
    return decode(Day, data | records | {"date": date, "passed": passed})


def _encode_stop(stop: Stop) -> PlainData:
    """Return a stop's compact form. Only a transfer's place does not follow from its leg."""
    part = stop.part and encode(stop.part)
    data = _compact(stop, place=stop.place.name, request=stop.request.id, part=part)
    data = without_empty(data, "minutes", "part")
    del data["is_transfer"]
    return data | {"transfer": True} | _encode_place(stop.place) if stop.is_transfer else data


def _compact(part: object, /, **references: Any) -> PlainData:
    """Return a part's fields in the model's order, with `references` in place of whole values."""
    fields = vars(part) | references
    return fields | {name: clock(fields[name]) for name in _TIME_FIELDS.intersection(fields)}


def _with_minutes(data: PlainData) -> PlainData:
    return data | {name: _minutes_of(data[name]) for name in _TIME_FIELDS.intersection(data)}


def _encode_place(place: Place) -> PlainData:
    return {"place": place.name, "latitude": place.latitude, "longitude": place.longitude}


def _place_key(place: Place) -> tuple[str, float, float]:
    return place.name, place.latitude, place.longitude

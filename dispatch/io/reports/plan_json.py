"""plan.json: the plan for other programs.

It holds the codec's compact form, with sentences added and figures rounded.
"""

import datetime
import json
import math
from dataclasses import asdict, replace

from dispatch.clock import clock, minutes_of
from dispatch.costs import cost_parts
from dispatch.io import plan_codec
from dispatch.io.plan_codec import PlainData, without_empty
from dispatch.io.reports.itinerary import time_totals
from dispatch.io.reports.text.margins import TightArrival, describe_tight_arrival, tight_arrivals
from dispatch.io.reports.text.notices import describe_change, describe_flag
from dispatch.io.reports.text.open_returns import OpenReturn, describe_open_return, open_returns
from dispatch.io.reports.text.phrases import alerts
from dispatch.io.reports.text.refusals import describe_reason
from dispatch.io.reports.text.remedies import describe_remedy
from dispatch.io.reports.text.travel import place_warnings
from dispatch.model import (
    Change,
    NoShow,
    Overrules,
    Plan,
    RejectedRow,
    Remedy,
    Request,
    Revision,
    Ride,
    Route,
    Shift,
    Stop,
    Unserved,
    Vehicle,
)
from dispatch.text.habits import STANDARD, use_habits
from dispatch.text.wording import with_standard_messages

FORMAT = 1

# The released order of the first keys. Any other field of the model follows them.
_ROUTE_KEYS = dict.fromkeys(["vehicle", "base", "leaves_base", "back_at_base", "distance_km"])
_STOP_KEYS = dict.fromkeys(["time", "place", "action", "request", "leg", "passengers"])
_PARTY_KEYS = ("wheelchairs", "stretchers", "journey", "notes", "department", "email")


@use_habits(STANDARD)
def plan_json(plan: Plan) -> bytes:
    """Return the content of plan.json. The same plan always gives the same bytes."""
    plan = replace(plan, day=with_standard_messages(plan.day))
    search = asdict(plan.search)
    del search["seconds"]  # it differs between two runs that find the same plan
    search["stages"] = [
        {"stage": stage, "round": number, "cost": round(cost, 3)}
        for stage, number, cost in plan.search.stages
    ]
    totals, parts = time_totals(plan.routes), cost_parts(plan.routes, plan.unserved, plan.rules)
    travel = without_empty(asdict(plan.travel), "digest")
    document = {
        "format": FORMAT,
        "date": plan.day.date.isoformat(),
        "numbered": plan.version is not None,
        "version": plan.version or 1,
        "revision": plan.revision and _revision(plan.revision, plan),
        "alerts": alerts(plan),  # after the version, which is looked for in the file's first bytes
        "distance_km": round(plan.distance_km, 3),
        "cost": round(plan.cost, 3),
        "cost_parts": {name: round(part, 3) for name, part in parts._asdict().items()},
        "bound": plan.bound and math.floor(plan.bound * 1000) / 1000,  # never rounded up
        "proof": plan.proof and asdict(plan.proof),
        "minutes_out": totals and totals.minutes_out,
        "rider_minutes": totals and totals.rider_minutes,
        "routes": [_route(route) for route in plan.routes],
        "unserved": [_unserved(entry, plan) for entry in plan.unserved],
        "open_returns": list(map(_open_return, open_returns(plan))),
        "tight_arrivals": list(map(_tight_arrival, tight_arrivals(plan))),
        "cancelled": plan.day.cancelled,
        "rejected": [asdict(row) for row in plan.day.rejected],
        # Release 0.1 told of the input only here, so its readers need the alerts here too.
        "notes": [*plan.day.alerts, *place_warnings(plan.travel), *plan.day.notes],
        "rules": plan_codec.encode_rules(plan.rules),
        "travel": travel | {"moved": dict(plan.travel.moved)},
        "search": search,
        "separate_km": plan.separate_km and round(plan.separate_km, 3),
    }
    text = json.dumps(document, indent=2, ensure_ascii=False).removesuffix("\n}")
    # The snapshot is not for people, and is many times quicker to write on one line.
    snapshot = json.dumps(plan_codec.encode_day(plan.day), ensure_ascii=False)
    text += f',\n  "snapshot": {snapshot}\n}}\n'
    # A file name can hold half a surrogate pair, which this turns into a JSON escape.
    return text.encode(errors="backslashreplace")


def plan_from_json(document: PlainData, date: datetime.date) -> Plan:
    """Return what a replan needs of a parsed plan.json: no remedies, paths, flags or changes."""
    day = plan_codec.decode_day(document["snapshot"], date)
    rejected = tuple(RejectedRow(**row) for row in document["rejected"])
    day = replace(day, rejected=rejected, alerts=input_alerts(document))
    if revision := document["revision"]:
        revision = {"now": minutes_of(revision["now"])} | {
            key: [(id, minutes_of(time)) for id, time in revision.get(key, {}).items()]
            for key in ("delays", "called_in")
        }
        revision["overrules"] = _overrules_from(document["revision"])
    needed = {
        "routes": [each | {"paths": ()} for each in document["routes"]],
        "unserved": [each | {"remedies": ()} for each in document["unserved"]],
        "revision": revision,
        "rules": plan_codec.decode_rules(document["rules"]),
        "search": document["search"] | {"seconds": 0, "stages": ()},
        "travel": {"source": document["travel"]["source"]},
    }
    return plan_codec.PlanDecoder(day).plan(document | needed)


def input_alerts(document: PlainData) -> tuple[str, ...]:
    """Return the alerts of a parsed plan.json that are about the input, and not the roads."""
    return tuple(each for each in document.get("alerts", ()) if each in document.get("notes", ()))


def _route(route: Route) -> PlainData:
    data: PlainData = _ROUTE_KEYS | plan_codec.encode_route(route)
    data["stops"] = [
        _STOP_KEYS | encoded | _who(stop)
        for encoded, stop in zip(data["stops"], route.stops, strict=True)
    ]
    if route.vehicle.turn:
        data["driver"] = route.vehicle.driver
    if route.end != route.vehicle.base:
        data["end_place"] = route.end.name
    data["paths"] = data.pop("paths")  # last, since they are long
    return data | {"base": route.vehicle.base.name, "distance_km": round(route.distance_km, 3)}


def _who(stop: Stop) -> PlainData:
    unconfirmed = {"unconfirmed": True} if stop.is_unconfirmed else {}
    return {"passengers": stop.passengers} | _party(stop.party) | unconfirmed


def _party(request: Request) -> PlainData:
    return {key: value for key in _PARTY_KEYS if (value := getattr(request, key))}


def _open_return(entry: OpenReturn) -> PlainData:
    request = entry.request
    start, end = request.ends("return")
    return {
        "request": request.id,
        "who": request.names or request.requester,
        "phone": request.phone,
        "passengers": request.passengers,
        "place": start.name,
        "return_to": end.name,
        "estimate": None if request.return_at is None else clock(request.return_at),
        "message": describe_open_return(entry),
    }


def _tight_arrival(arrival: TightArrival) -> PlainData:
    return {
        "request": arrival.stop.request.id,
        "vehicle": arrival.vehicle.id,
        "time": clock(arrival.stop.time),
        "arrive_by": clock(arrival.deadline),
        "minutes_to_spare": arrival.minutes_to_spare,
        "message": describe_tight_arrival(arrival),
    }


def _ride(ride: Ride) -> PlainData:
    return without_empty(asdict(ride), "turn") | {"pickup": clock(ride.pickup)}


def _revision(revision: Revision, plan: Plan) -> PlainData:
    return {
        "now": clock(revision.now),
        "flags": [
            asdict(flag) | {"time": clock(flag.time), "message": describe_flag(flag, plan)}
            for flag in revision.flags
        ],
        "changes": [_change(change, plan) for change in revision.changes],
        "vehicles": revision.drivers,
        "turns": [{"vehicle": id, "turn": turn} for id, turn in revision.turns],
        "delays": {id: clock(until) for id, until in revision.delays},
        "called_in": {id: clock(ready) for id, ready in revision.called_in},
        **{name: list(map(_overrule, each)) for name, each in vars(revision.overrules).items()},
    }


def _overrule(overrule: object) -> PlainData:
    data = dict(vars(overrule))
    if isinstance(overrule, NoShow):
        data |= {"request": overrule.request.id, "snapshot": plan_codec.encode(overrule.request)}
    return data | ({"time": clock(data["time"])} if "time" in data else {})


def _overrules_from(revision: PlainData) -> PlainData:
    def decoded(data: PlainData) -> PlainData:
        data = data | ({"time": minutes_of(data["time"])} if "time" in data else {})
        return data | {"request": data["snapshot"]} if "snapshot" in data else data

    return {name: list(map(decoded, revision.get(name, ()))) for name in vars(Overrules())}


def _change(change: Change, plan: Plan) -> PlainData:
    before, after = (ride and _ride(ride) for ride in (change.before, change.after))
    encoded = {"request": change.request.id, "before": before, "after": after}
    return vars(change) | encoded | {"message": describe_change(change, plan)}


def _unserved(entry: Unserved, plan: Plan) -> PlainData:
    data = plan_codec.encode_unserved(entry)
    data["remedies"] = [_remedy(remedy, entry, plan) for remedy in entry.remedies]
    first = {"request": None, "reason": None, "message": describe_reason(entry, plan)}
    return first | data | _party(entry.request)


def _remedy(remedy: Remedy, entry: Unserved, plan: Plan) -> PlainData:
    """Return a remedy, with each change under the name of the column or setting that it changes."""
    changes = {
        "depart": remedy.depart is not None and clock(remedy.depart),
        "return": remedy.return_at is not None and clock(remedy.return_at),
        "arrive_by": remedy.arrive_by is not None and clock(remedy.arrive_by),
        "not_before": remedy.not_before is not None and clock(remedy.not_before),
        "lifted": remedy.lifted,
        "parties": remedy.parties,
        "shifts": list(map(_longer_shift, remedy.shifts)),
        "vehicle": remedy.vehicle and _added_vehicle(remedy.vehicle),
        "max_ride": remedy.max_ride,
        "max_km": dict(remedy.max_km),
    }
    return {
        "kind": remedy.kind,
        "message": describe_remedy(remedy, entry.request, plan),
        **{name: change for name, change in changes.items() if change},
        "rides": list(map(_ride, remedy.rides)),
        "extra_km": round(remedy.extra_km, 3),
        **({} if (spare := remedy.minutes_to_spare) is None else {"minutes_to_spare": spare}),
    }


def _longer_shift(shift: Shift) -> PlainData:
    whose = without_empty({"vehicle": shift.vehicle, "turn": shift.turn}, "turn")
    return whose | _shift(shift.start, shift.end)


def _added_vehicle(vehicle: Vehicle) -> PlainData:
    optional = "features", "wheelchair_places", "stretcher_places", "seats_per_wheelchair"
    return {
        "seats": vehicle.seats,
        "base": vehicle.base.name,
        **_shift(vehicle.shift_start, vehicle.shift_end),
        **{key: value for key in optional if (value := getattr(vehicle, key))},
    }


def _shift(start: int, end: int) -> dict[str, str]:
    return {"shift_start": clock(start), "shift_end": clock(end)}

"""Reads a plan.json back with all that the other reports show, which a replan does not need."""

import datetime
from collections.abc import Iterable
from dataclasses import replace

from dispatch.clock import minutes_of
from dispatch.io.plan_codec import PlainData, decode, decode_day
from dispatch.io.reports.plan_json import plan_from_json
from dispatch.io.reports.text.travel import place_warnings
from dispatch.model import Change, Day, Flag, Plan, Remedy, Request, Revision, TravelRecord

_TIMES = (
    "depart",
    "return",
    "arrive_by",
    "not_before",
    "shift_start",
    "shift_end",
    "pickup",
    "time",
)


def whole_plan(document: PlainData, date: datetime.date, earlier: Iterable[PlainData]) -> Plan:
    """Return the plan. The `earlier` versions, the latest first, have its cancelled requests."""
    plan, travel = plan_from_json(document, date), document["travel"]
    record = decode(TravelRecord, travel | {"moved": list(travel.get("moved", {}).items())})
    notes = [each for each in document["notes"] if each not in set(place_warnings(record))]
    stages = [(e["stage"], e["round"], e["cost"]) for e in document["search"].get("stages", ())]
    routes = zip(plan.routes, document["routes"], strict=True)
    unserved = zip(plan.unserved, document["unserved"], strict=True)
    return replace(
        plan,
        day=replace(plan.day, notes=tuple(notes), cancelled=document["cancelled"]),
        routes=tuple(replace(each, paths=tuple(data.get("paths", ()))) for each, data in routes),
        unserved=tuple(
            replace(each, remedies=tuple(_remedy(it, plan.day) for it in data["remedies"]))
            for each, data in unserved
        ),
        travel=record,
        search=replace(plan.search, stages=tuple(stages)),
        version=plan.version if document.get("numbered", plan.version != 1) else None,
        revision=plan.revision
        and _revision(plan.revision, document["revision"], plan.day, earlier),
    )


def _revision(
    revision: Revision, data: PlainData, day: Day, earlier: Iterable[PlainData]
) -> Revision:
    present = {each.id: each for each in day.requests}
    former: dict[str, Request] = {
        each.request.id: each.request for each in revision.overrules.no_shows
    }
    for document in earlier:
        former = {
            each.id: each for each in decode_day(document["snapshot"], day.date).requests
        } | former
    added = {each["request"] for each in data["changes"] if each["kind"] in ("added", "refused")}
    changes = []
    for change in data["changes"]:
        is_reused = change["kind"] == "cancelled" and change["request"] in added  # by other people
        if request := (present | former if is_reused else former | present).get(change["request"]):
            rides = {key: change[key] and _in_minutes(change[key]) for key in ("before", "after")}
            changes.append(decode(Change, change | rides | {"request": request}))
    return replace(
        revision,
        changes=tuple(changes),
        flags=tuple(decode(Flag, _in_minutes(each)) for each in data["flags"]),
        drivers=tuple(data["vehicles"]),
        turns=tuple((each["vehicle"], each["turn"]) for each in data.get("turns", ())),
    )


def _remedy(data: PlainData, day: Day) -> Remedy:
    data, bases = _in_minutes(data), {each.name: each for each in day.places}
    shifts = map(_in_minutes, data.get("shifts", ()))
    parts = {
        "return_at": data.get("return"),
        "rides": list(map(_in_minutes, data["rides"])),
        "shifts": [e | {"start": e["shift_start"], "end": e["shift_end"]} for e in shifts],
        "max_km": list(data.get("max_km", {}).items()),
    }
    if vehicle := data.get("vehicle"):
        parts["vehicle"] = _in_minutes(vehicle) | {"id": "", "base": bases[vehicle["base"]]}
    return decode(Remedy, data | parts)


def _in_minutes(data: PlainData) -> PlainData:
    return data | {key: minutes_of(data[key]) for key in _TIMES if key in data}

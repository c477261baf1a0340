"""Adds to a plan from a plan.json all else that the other reports show."""

from collections.abc import Iterable
from dataclasses import replace

from dispatch.clock import minutes_of
from dispatch.io.plan_codec import PlainData, decode, decode_day
from dispatch.io.reports.text.travel import place_warnings
from dispatch.model import Change, Day, Plan, Request, Revision, TravelRecord


def whole_plan(plan: Plan, document: PlainData, earlier: Iterable[PlainData]) -> Plan:
    """Complete it. The `earlier` versions, the latest first, have its cancelled requests."""
    travel = document["travel"]
    record = decode(TravelRecord, travel | {"moved": list(travel.get("moved", {}).items())})
    notes = [each for each in document["notes"] if each not in set(place_warnings(record))]
    stages = [(e["stage"], e["round"], e["cost"]) for e in document["search"].get("stages", ())]
    routes = zip(plan.routes, document["routes"], strict=True)
    return replace(
        plan,
        day=replace(plan.day, notes=tuple(notes), cancelled=document["cancelled"]),
        routes=tuple(replace(each, paths=tuple(data.get("paths", ()))) for each, data in routes),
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
            rides = {key: change[key] and _ride(change[key]) for key in ("before", "after")}
            changes.append(decode(Change, change | rides | {"request": request}))
    return replace(
        revision,
        changes=tuple(changes),
        drivers=tuple(data["vehicles"]),
        turns=tuple((each["vehicle"], each["turn"]) for each in data.get("turns", ())),
    )


def _ride(data: PlainData) -> PlainData:
    return data | {"pickup": minutes_of(data["pickup"])}

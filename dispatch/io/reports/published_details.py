"""The flags and the remedies in a plan.json, which a replan does not need and a call does."""

import contextlib
import datetime
import json
from dataclasses import replace
from pathlib import Path

from dispatch.clock import minutes_of
from dispatch.io.plan_codec import PlainData, decode
from dispatch.io.reports.published_plans import earlier_folder, plan_file, published_plan
from dispatch.model import Flag, Plan, Remedy

_TIMES = frozenset(
    {"time", "pickup", "depart", "return", "arrive_by", "not_before", "shift_start", "shift_end"}
)


def published_plan_in_full(out: Path, date: datetime.date, version: int | None) -> Plan | None:
    """Return the `published_plan`, with its flags and remedies if they can be read."""
    if not (plan := published_plan(out, date, version)):
        return None
    version = plan.version or 1  # which a replan may have set aside in the meantime
    for file in (plan_file(out, date), earlier_folder(out, date) / f"plan-{version}.json"):
        with contextlib.suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            document = json.loads(file.read_bytes())
            if document["version"] == version:
                return _completed(plan, document)
    return plan


def _completed(plan: Plan, document: PlainData) -> Plan:
    unserved = tuple(
        replace(entry, remedies=tuple(_remedy(each, plan) for each in data["remedies"]))
        for entry, data in zip(plan.unserved, document["unserved"], strict=True)
    )
    if revision := plan.revision:
        flags = (decode(Flag, _in_minutes(each)) for each in document["revision"]["flags"])
        revision = replace(revision, flags=tuple(flags))
    return replace(plan, unserved=unserved, revision=revision)


def _remedy(written: PlainData, plan: Plan) -> Remedy:
    data = _in_minutes(written)
    shifts = map(_in_minutes, data.get("shifts", ()))
    data |= {
        "return_at": data.get("return"),
        "rides": list(map(_in_minutes, data["rides"])),
        "shifts": [e | {"start": e["shift_start"], "end": e["shift_end"]} for e in shifts],
        "max_km": list(data.get("max_km", {}).items()),
    }
    if vehicle := data.get("vehicle"):
        base = next(place for place in plan.day.places if place.name == vehicle["base"])
        data["vehicle"] = _in_minutes(vehicle) | {"id": "", "base": base}
    return decode(Remedy, data)


def _in_minutes(data: PlainData) -> PlainData:
    return data | {name: minutes_of(data[name]) for name in _TIMES.intersection(data)}

"""plan.json: the plan for other programs. The same plan always gives the same bytes."""

import json
from dataclasses import asdict

from dispatch.clock import clock
from dispatch.io.outputs.phrases import REASONS
from dispatch.model import Plan, Route, Stop, Unserved

FORMAT = 1


def plan_json(plan: Plan) -> bytes:
    search = asdict(plan.search)
    del search["seconds"]  # it differs between two runs that find the same plan
    document = {
        "format": FORMAT,
        "date": plan.day.date.isoformat(),
        "distance_km": round(plan.distance_km, 3),
        "cost": round(plan.cost, 3),
        "routes": [_route(route) for route in plan.routes],
        "unserved": [_unserved(entry) for entry in plan.unserved],
        "cancelled": plan.day.cancelled,
        "rejected": [asdict(row) for row in plan.day.rejected],
        "notes": plan.day.notes,
        "rules": asdict(plan.rules),
        "search": search,
    }
    text = json.dumps(document, indent=2, ensure_ascii=False) + "\n"
    # A file name can hold half a surrogate pair, which this turns into a JSON escape.
    return text.encode(errors="backslashreplace")


def _route(route: Route) -> dict[str, object]:
    return {
        "vehicle": route.vehicle.id,
        "base": route.vehicle.base.name,
        "leaves_base": clock(route.leaves_base),
        "back_at_base": clock(route.back_at_base),
        "distance_km": round(route.distance_km, 3),
        "stops": [_stop(stop) for stop in route.stops],
    }


def _stop(stop: Stop) -> dict[str, object]:
    return {
        "time": clock(stop.time),
        "place": stop.place.name,
        "action": stop.action,
        "request": stop.request.id,
        "leg": stop.leg,
        "passengers": stop.request.passengers,
    }


def _unserved(entry: Unserved) -> dict[str, object]:
    return {"request": entry.request.id, "reason": entry.reason, "message": REASONS[entry.reason]}

"""What a dispatcher has reported of a route, as its run sheet says it: no-shows and new drivers."""

from dispatch.clock import report_clock
from dispatch.io.reports.itinerary import PlaceVisit
from dispatch.io.reports.text.constraints import describe_halt
from dispatch.io.reports.text.phrases import request_label
from dispatch.model import Plan, Route
from dispatch.text.message import tr


def describe_halt_at(visit: PlaceVisit) -> str:
    """Return the label of a visit's halt, which names any party that was not there."""
    if visit.no_shows:
        return tr("No-show: {who}", who=", ".join(map(request_label, visit.no_shows)))
    if visit.was_not_ready:
        return tr("Party not ready")
    return describe_halt(visit.halt) if visit.halt else ""


def describe_driver_changes(route: Route, plan: Plan) -> list[str]:
    """Return who drove a route until when, and who has driven it since, if its driver changed."""
    sentences: list[str] = []
    for change in plan.overrules.driver_changes:
        if (change.vehicle, change.turn) != (route.vehicle.id, route.vehicle.turn):
            continue
        previous, time = change.previous, report_clock(change.time)
        if previous and change.time > route.leaves_base:
            sentences.append(tr("{name} drove until {time}.", name=previous, time=time))
        if change.driver and change.time > route.leaves_base:
            sentences.append(tr("{name} drives from {time}.", name=change.driver, time=time))
        elif change.driver and previous:
            sentences.append(
                tr("{name} drives in place of {other}.", name=change.driver, other=previous)
            )
    return sentences

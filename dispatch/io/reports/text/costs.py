"""A plan's time and the parts of its cost, in words."""

from collections.abc import Iterator

from dispatch.costs import cost_parts
from dispatch.io.reports.itinerary import roadside_waits, time_totals
from dispatch.io.reports.text.phrases import format_duration
from dispatch.model import Plan, Route
from dispatch.text.language import local_number
from dispatch.text.message import tr

_LONG_WAIT = 180  # minutes


def cost_part_names() -> list[str]:
    """Return the name of each field of `CostParts`, in their order and in lower case."""
    names = tr("Distance"), tr("Fixed"), tr("Hours out"), tr("Riders' time"), tr("Unserved")
    return [name.lower() for name in names]


def named_cost_parts(plan: Plan) -> list[tuple[str, float]]:
    """Return the name and amount of each part of a plan's cost that is not zero."""
    parts = cost_parts(plan.routes, plan.unserved, plan.rules)
    return [(name, part) for name, part in zip(cost_part_names(), parts, strict=True) if part]


def describe_cost(plan: Plan) -> str:
    """Return a plan's cost, followed by those of its parts that are not zero."""
    shown = " + ".join(f"{name} {local_number(part, 1)}" for name, part in named_cost_parts(plan))
    return f"{local_number(plan.cost, 1)} ({shown})" if shown else local_number(plan.cost, 1)


def time_and_cost_figures(plan: Plan) -> Iterator[tuple[str, str]]:
    """Yield the name and value of the hours out, the riders' extra time and the cost, if known."""
    if plan.routes and (totals := time_totals(plan.routes)):
        yield tr("Hours out"), format_duration(totals.minutes_out)
        extra = local_number(totals.rider_minutes)
        yield tr("Riders"), tr("{minutes} min more than direct drives, in all", minutes=extra)
    if plan.day.requests:
        yield tr("Cost"), describe_cost(plan)


def describe_time_out(route: Route) -> str:
    """Return how long a vehicle is out, or an empty text if its plan was saved without that."""
    if route.minutes_out is None:
        return ""
    return tr("out for {length}", length=format_duration(route.minutes_out))


def price_advice(plan: Plan) -> list[str]:
    """Return a line on `cost_per_hour`, if for want of it a vehicle waits for hours on the road.

    A replan gets none, as it keeps its plan's rules.
    """
    if plan.revision or plan.rules.cost_per_hour:
        return []
    unpriced = (route for route in plan.routes if route.vehicle.cost_per_hour is None)
    change = plan.day.clock_change
    waits = [
        (*wait, route.vehicle.id) for route in unpriced for wait in roadside_waits(route, change)
    ]
    minutes, place, id = max(waits, key=lambda wait: wait[0], default=(0, None, ""))
    if not place or minutes < _LONG_WAIT:
        return []
    advice = tr(
        "{id} waits {length} at {place}, as time has no price. Set cost_per_hour; try 10.",
        id=id,
        length=format_duration(minutes),
        place=place.name,
    )
    return [advice]

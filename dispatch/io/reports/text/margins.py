"""The parties that arrive in time, but without the whole of `arrive_margin`."""

from typing import NamedTuple

from dispatch.clock import report_clock
from dispatch.io.reports.text.phrases import format_duration, request_label
from dispatch.model import Plan, Rules, Stop, Vehicle
from dispatch.text.message import tr


class TightArrival(NamedTuple):
    """A drop-off that meets its party's deadline with less than the margin to spare."""

    vehicle: Vehicle
    stop: Stop
    minutes_to_spare: int

    @property
    def deadline(self) -> int:
        """The party's `arrive_by`."""
        return self.stop.time + self.minutes_to_spare


def tight_arrivals(plan: Plan) -> list[TightArrival]:
    """Return a plan's tight arrivals, the earliest first."""
    arrivals = (
        TightArrival(route.vehicle, stop, spare)
        for route in plan.routes
        for stop in route.stops
        if (spare := _minutes_to_spare(stop, plan.rules)) is not None
    )
    return sorted(arrivals, key=lambda each: each.stop.time)


def describe_tight_arrival(arrival: TightArrival) -> str:
    """Return a sentence on who arrives when, and with how much to spare."""
    vehicle, stop, spare = arrival
    return tr(
        "{who} reaches {place} in {vehicle} at {time}, {margin}.",
        who=request_label(stop.request, stop.part),
        place=stop.place.name,
        vehicle=vehicle.id,
        time=report_clock(stop.time),
        margin=_describe_margin(stop, spare),
    )


def margin_warning(stop: Stop, rules: Rules) -> str:
    """Return the few words that flag a tight arrival beside its stop, or else an empty text."""
    spare = _minutes_to_spare(stop, rules)
    return "" if spare is None else _describe_margin(stop, spare)


def _minutes_to_spare(stop: Stop, rules: Rules) -> int | None:
    """Return the minutes left until the deadline if the stop is a tight arrival, or else None."""
    deadline = stop.request.arrive_by
    if deadline is None or (stop.leg, stop.action) != ("outbound", "dropoff") or stop.is_transfer:
        return None
    return spare if 0 <= (spare := deadline - stop.time) < rules.arrive_margin else None


def _describe_margin(stop: Stop, spare: int) -> str:
    due = report_clock(stop.time + spare)
    if not spare:
        return tr("due by {time}, with no time to spare", time=due)
    return tr("due by {time}, with only {length} to spare", time=due, length=format_duration(spare))

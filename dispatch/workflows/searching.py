"""Searches for a day's plan with the office's settings, wherever the day came from."""

from typing import TYPE_CHECKING

from dispatch.errors import require_no_rejected_rows
from dispatch.model import Day, Plan
from dispatch.planning.clock_change import RealMinutes
from dispatch.workflows.context import Context

if TYPE_CHECKING:
    from dispatch.workflows.travelling import DayTravel


def search(
    context: Context,
    day: Day,
    *,
    will_write: bool = False,
    draft: bool = False,
    source: "DayTravel | None" = None,
) -> Plan:
    """Return a verified plan. A `draft` has no remedies, no proof and no streets for the map.

    A caller that searches one day several times gives its travel as `source`, to fetch it once.
    """
    settings = context.settings
    options = settings.search_options
    if settings.strict:
        require_no_rejected_rows(day.rejected)
    # Imported late, so that a mistake in the input is reported without waiting for numba.
    from dispatch.planning.planner import make_plan
    from dispatch.planning.verify.wall_clock import verify_wall_clock
    from dispatch.workflows.travelling import DayTravel, check_day_size

    check_day_size(day, settings)
    if will_write:
        # Before the search, so that a bad folder wastes none of it and Ctrl-C waits for no import.
        from dispatch.io.reports.publish import check_writable

        check_writable(settings.out, day.date)
    source = source or DayTravel(day, context)
    real, rules, monitor = RealMinutes(day.clock_change), settings.rules, context.monitor
    extras = {"remedies": not draft, "prove": settings.prove and not draft}
    plan = real.to_wall(
        make_plan(real.from_wall(day), rules, options, monitor, source.travel, **extras)
    )
    verify_wall_clock(plan, source.travel)
    return source.record_in(plan, with_paths=not draft)


def with_short_search(context: Context, steps: int) -> Context:
    """Return a context that searches for so many steps, whatever the office's algorithm."""
    return context.with_settings(
        algorithm="hybrid", options={}, iterations=steps, time_limit=None, prove=False
    )

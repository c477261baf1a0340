"""From a day to its plan, wherever the day came from."""

from pathlib import Path
from typing import NamedTuple

from dispatch.model import Day, Plan
from dispatch.optimizer.options import Monitor
from dispatch.settings import Settings
from dispatch.wording import refuse_rejected


class Outcome(NamedTuple):
    plan: Plan
    files: list[Path]


def search(
    day: Day, settings: Settings, monitor: Monitor, *, will_write: bool, in_full: bool = True
) -> Plan:
    """Only a plan `in_full` has remedies and streets."""
    options = settings.search_options
    if settings.strict:
        refuse_rejected(day.rejected)

    # Imported late, so that a mistake in the input is reported without waiting for numba.
    from dispatch.api.travelling import DayTravel
    from dispatch.planning.planner import make_plan

    if will_write:
        # Before the search, so that a bad folder wastes none of it and Ctrl-C waits for no import.
        from dispatch.io.outputs.publish import check_writable

        check_writable(settings.out, day.date)
    source = DayTravel(day, settings)
    plan = make_plan(day, settings.rules, options, monitor, source.travel, remedies=in_full)
    return source.describe(plan, with_paths=in_full)

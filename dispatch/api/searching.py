"""From a day to its plan, wherever the day came from."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from dispatch.model import Day, DispatchError, Plan, RejectedRow
from dispatch.optimizer.options import Monitor
from dispatch.settings import Settings
from dispatch.wording import counted, describe_rejection


class Outcome(NamedTuple):
    plan: Plan
    files: list[Path]


def search(
    day: Day, settings: Settings, monitor: Monitor, *, will_write: bool, remedies: bool = True
) -> Plan:
    options = settings.search_options
    if settings.strict:
        refuse_rejected(day.rejected)

    # Imported late, so that a mistake in the input is reported without waiting for numba.
    from dispatch.planning.planner import make_plan

    if will_write:
        # Before the search, so that a bad folder wastes none of it and Ctrl-C waits for no import.
        from dispatch.io.outputs.publish import check_writable

        check_writable(settings.out, day.date)
    return make_plan(day, settings.rules, options, monitor, remedies=remedies)


def refuse_rejected(rejected: Sequence[RejectedRow]) -> None:
    if rejected:
        heading = f"{counted(len(rejected), 'row')} cannot be read, and strict is on:"
        raise DispatchError("\n  ".join([heading, *map(describe_rejection, rejected)]))

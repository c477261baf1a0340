"""Runs all the checks, and decides which findings are faults.

A revised plan may break a rule where events force it to, provided that it carries the flag.
"""

from collections.abc import Iterator
from typing import get_args

from dispatch.model import Flag, FlagKind, Plan, Stop
from dispatch.planning.verify.exact_drives import ExactDrives
from dispatch.planning.verify.finding import Finding
from dispatch.planning.verify.fleet import fleet_findings
from dispatch.planning.verify.parties import party_findings
from dispatch.planning.verify.past import past_faults
from dispatch.planning.verify.totals import total_faults
from dispatch.planning.verify.vehicles import vehicle_findings
from dispatch.travel.source import Travel


class InvalidPlanError(RuntimeError):
    """A plan breaks the rules: a fault in the program, not in its input."""


def verify(plan: Plan, travel: Travel, earlier: Plan | None = None) -> None:
    """Raise `InvalidPlanError` if `find_faults` finds any fault."""
    if faults := find_faults(plan, travel, earlier):
        raise InvalidPlanError("\n".join(["The plan breaks the rules:", *faults]))


def find_faults(plan: Plan, travel: Travel, earlier: Plan | None = None) -> list[str]:
    """Return a sentence for each fault. `earlier` is the plan that this one revises, if any."""
    excused = set(map(_subject, _excusable(plan)))
    found, drives = _findings(plan, travel), ExactDrives(plan, travel)
    faults = [each.message for each in found if not each.flag or _subject(each.flag) not in excused]
    return [*faults, *total_faults(plan, drives), *past_faults(plan, earlier, drives)]


def find_flags(plan: Plan, travel: Travel) -> tuple[Flag, ...]:
    """Return the flags that the plan must carry, with the most urgent kinds first.

    Of several breaches of one rule by one leg or vehicle, the worst is flagged.
    """
    flags = sorted((f.flag for f in _findings(plan, travel) if f.flag), key=lambda f: f.minutes)
    worst, kinds = {_subject(flag): flag for flag in flags}, get_args(FlagKind)
    return tuple(sorted(worst.values(), key=lambda flag: (kinds.index(flag.kind), flag.time)))


def _findings(plan: Plan, travel: Travel) -> list[Finding]:
    drives = ExactDrives(plan, travel)
    return [*fleet_findings(plan), *vehicle_findings(plan, drives), *party_findings(plan, drives)]


def _excusable(plan: Plan) -> Iterator[Flag]:
    """Yield the plan's flags that may excuse a finding.

    They are those of a party that has set out or is overruled, on its request or its journey, and
    of a vehicle that has left or carries such a party.
    """
    if not plan.revision:
        return
    settled = (each for route in plan.routes for each in route.entries[: route.settled])
    set_out = {each.request for each in settled if isinstance(each, Stop)}
    overruled = plan.revision.overrules.requests
    owed = set_out | {each for each in plan.day.requests if each.id in overruled}
    journeys = {each.journey.casefold() for each in owed} - {""}
    parties = {
        each.id for each in plan.day.requests if each in owed or each.journey.casefold() in journeys
    }
    vehicles = {
        route.vehicle.id
        for route in plan.routes
        if route.settled or any(stop.request.id in parties for stop in route.stops)
    }
    for flag in plan.revision.flags:
        if flag.request in parties if flag.request else flag.vehicle in vehicles:
            yield flag


def _subject(flag: Flag) -> tuple[object, ...]:
    return flag.kind, flag.vehicle, flag.request, flag.leg

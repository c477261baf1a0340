"""Turns what a dispatcher typed about parties and drivers into a replan's events."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dispatch.errors import DispatchError
from dispatch.model import Day, Overrules, Plan
from dispatch.planning.replanning.day_state import DayState
from dispatch.planning.replanning.events import Events
from dispatch.workflows.overruling.drivers import new_drivers
from dispatch.workflows.overruling.moves import new_moves, released_moves
from dispatch.workflows.overruling.no_shows import new_no_shows
from dispatch.workflows.overruling.ready import ready_reports


@dataclass(frozen=True, kw_only=True)
class OverruleOptions:
    """What the dispatcher says of parties and drivers, as it was typed. ID may be ID:LEG.

    Attributes:
        move: Requests to give to vehicles, as ID=VEHICLE.
        release: Requests whose moves no longer hold.
        no_show: Requests whose parties were not there.
        ready: Requests whose parties are ready, as ID or ID=TIME.
        driver: Vehicles that somebody else drives from now on, as VEHICLE=NAME.
        force: Whether a move may break a rule of time.
    """

    move: Sequence[str] = ()
    release: Sequence[str] = ()
    no_show: Sequence[str] = ()
    ready: Sequence[str] = ()
    driver: Sequence[str] = ()
    force: bool = False

    @property
    def parties(self) -> list[str]:
        """The texts that name requests."""
        return [*self.move, *self.release, *self.no_show, *self.ready]


def with_overrules(events: Events, asked: OverruleOptions, plan: Plan, day: Day) -> Events:
    """Return the events with all that is asked, or raise. `day` is the input as it now stands."""
    now = events.now
    no_shows = tuple(new_no_shows(asked.no_show, plan, day, now))
    called_in, ready = ready_reports(asked.ready, plan, day, now)
    retaken = {(each.request, each.leg) for each in ready}
    retaken.update((id, "return") for id in called_in)
    if both := [each.request.id for each in no_shows if each.request.id in dict(retaken)]:
        raise DispatchError("{id} cannot be both a no-show and ready.", id=both[0])
    overrules = Overrules(ready=ready, no_shows=no_shows)
    released = tuple(released_moves(asked.release, plan))
    events = replace(events, ready=called_in, overrules=overrules, released=released)
    if not (asked.move or asked.driver):
        return events
    day = DayState(plan, day, events).day  # which knows who has set out, and who drives
    moves = tuple(new_moves(asked.move, plan, day, now, retaken))
    drivers = tuple(new_drivers(asked.driver, plan, day, now, events.out_of_service))
    return replace(events, overrules=replace(overrules, moves=moves, driver_changes=drivers))

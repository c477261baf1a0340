"""Makes a new plan for the rest of a day.

It first routes the committed legs alone, which are those of the parties that have set out or are
overruled. It then plans every request, with the committed legs no later than in that first search.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from dispatch.model import Day, Plan, Revision, Route, Unserved
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.assembly import assemble_plan
from dispatch.planning.drives import drives_on
from dispatch.planning.journeys import journey_of
from dispatch.planning.legs import Leg
from dispatch.planning.parts import fewest_parts
from dispatch.planning.replanning.changes import with_changes_since
from dispatch.planning.replanning.committed_legs import CommittedLegs
from dispatch.planning.replanning.committed_routes import as_planned, route_committed
from dispatch.planning.replanning.day_state import DayState
from dispatch.planning.replanning.events import Events
from dispatch.planning.replanning.overrules.giving_way import with_parties_put_off
from dispatch.planning.replanning.progress import stops_of
from dispatch.planning.replanning.relaxation import tighten
from dispatch.planning.replanning.stability import (
    as_soon_as_ready,
    favour_planned,
    kept_splits,
    promised_ids,
    unkept_moves,
    with_previous_assignments,
)
from dispatch.planning.search.choices import search_choices
from dispatch.planning.verify import find_flags, verify
from dispatch.planning.windows import legs_of
from dispatch.planning.workload import Workload
from dispatch.same_trip import needs_replanning
from dispatch.travel.source import Travel

# The search is short, as the previous plan is a good start and the dispatcher is waiting.
_STEPS, _STEPS_PER_LEG = 8_000, 100
_QUICK_STEPS_PER_LEG = 10


class Replanner:
    """Revises the plan `earlier`, given the current input and the reported events.

    `travel` must know the places of the earlier plan as well as the current ones. `change_cost` is
    the price of moving a leg to another vehicle.
    """

    def __init__(
        self, earlier: Plan, current: Day, events: Events, travel: Travel, change_cost: float
    ) -> None:
        self._earlier, self._travel, self._change_cost = earlier, travel, change_cost
        rules, drives = earlier.rules, drives_on(current, earlier.rules, travel)
        self._state = state = DayState(earlier, current, events, drives)
        committed = CommittedLegs(state, drives)
        legs = with_previous_assignments(committed.legs(), earlier, change_cost)
        legs, self._reported = as_soon_as_ready(legs, events.overrules), events.overrules
        self._committed = Workload(state.day, rules, travel, legs, state.duties, events.now)
        self._skipped = [Unserved(request=each, reason="journey") for each in committed.skipped]
        settled = {*committed.requests, *(each.id for each in committed.skipped)}
        others = [each for each in state.day.requests if each.id not in settled]
        splits = fewest_parts(others, state.day.vehicles, rules) | kept_splits(others, earlier)
        self._others = legs_of(others, rules, drives, splits)
        self._expired = self._expired_refusals()

    def replan(
        self,
        options: SearchOptions,
        monitor: Monitor,
        told: Plan | None = None,
        *,
        is_slight: bool = False,
    ) -> Plan:
        """Return the revised and verified plan.

        `options` must be the hybrid's, as no other algorithm takes initial solutions. Changes are
        counted from `told`, the plan that people hold, if that is not the earlier one. A change
        that `is_slight` gets a shorter search, unless that leaves somebody newly unserved.
        """
        if is_slight and options.iterations is None and options.time_limit is None:
            quick = self._replan(options, monitor, told, _QUICK_STEPS_PER_LEG)
            if {each.request for each in quick.unserved} <= {
                each.request for each in self._earlier.unserved
            }:
                return quick
        return self._replan(options, monitor, told, _STEPS_PER_LEG)

    def _replan(
        self, options: SearchOptions, monitor: Monitor, told: Plan | None, steps_per_leg: int
    ) -> Plan:
        committed, committed_routes = route_committed(
            self._committed, self._earlier, options, monitor
        )
        work = self._workload(committed, committed_routes)
        if options.iterations is None and options.time_limit is None:
            options = replace(options, iterations=_STEPS + steps_per_leg * len(work.legs))
        starts = [work.sequences_from(self._earlier.routes), work.sequences_from(committed_routes)]
        found = search_choices(work, options, monitor, starts)
        promised = promised_ids(self._state.day.requests, self._earlier)
        patient = self._may_be_put_off()
        work, sequences, record = with_parties_put_off(
            work, found, patient, promised, options, monitor
        )
        excluded = [*self._stranded(work.legs), *self._skipped, *self._expired.values()]
        plan = assemble_plan(work, sequences, record, excluded=excluded)
        return self._revised(plan, told or self._earlier)

    def workload_as_planned(self) -> Workload:
        """Return the whole workload, with the committed legs no later than in the earlier plan."""
        routes = self._earlier.routes
        return self._workload(as_planned(self._committed, routes), routes)

    def _workload(self, committed: Workload, routes: Sequence[Route]) -> Workload:
        work = tighten(committed, routes)
        others = [leg for leg in self._others if leg.request.id not in self._expired]
        others = with_previous_assignments(others, self._earlier, self._change_cost)
        return replace(work, legs=[*work.legs, *favour_planned(others, self._earlier)])

    def _may_be_put_off(self) -> set[str]:
        """Return the ids of the overruled requests that have not been promised a trip in time."""
        overrules = self._state.overrules
        if not overrules.requests:
            return set()
        flagged = {flag.request for flag in find_flags(self._earlier, self._travel)}
        moved = {each.request for each in unkept_moves(overrules.moves, self._earlier)}
        return overrules.requests & (flagged | moved | self._reported.requests)

    def _stranded(self, carried: Sequence[Leg]) -> Iterator[Unserved]:
        """Yield each request with a leg that no vehicle can carry, and the rest of its journey."""
        ids = {leg.id for leg in carried}
        lost = dict.fromkeys(
            leg.request
            for leg in self._committed.legs
            if leg.id not in ids and not (leg.request.will_call and leg.kind == "return")
        )
        made = stops_of(entry for duty in self._state.duties for entry in duty.history)
        begun = {each.request.id for each in made} | {each.request.id for each in carried}
        for request in lost:
            is_stranded = request.id in begun or journey_of(request, lost)[0] is request
            yield Unserved(request=request, reason="stranded" if is_stranded else "journey")

    def _expired_refusals(self) -> dict[str, Unserved]:
        """Return, by id, the earlier refusals whose time has passed, with the same reasons.

        A journey expires only as a whole, since its other requests must not be served without one.
        """
        refused = {entry.request.id: entry for entry in self._earlier.unserved}
        passed = {leg.group for leg in self._others if leg.latest_pickup < self._state.now}
        same = {
            leg.request.id: replace(entry, request=leg.request, remedies=())
            for leg in self._others
            if leg.group in passed
            and (entry := refused.get(leg.request.id))
            and not needs_replanning(entry.request, leg.request)
        }
        edited = {leg.group for leg in self._others if leg.request.id not in same}
        ids = (leg.request.id for leg in self._others if leg.group not in edited)
        return {id: same[id] for id in ids}

    def _revised(self, plan: Plan, told: Plan) -> Plan:
        earlier, state = self._earlier, self._state
        revision = Revision(
            now=state.now,
            delays=tuple(state.delays.items()),
            called_in=tuple(state.called_in.items()),
            overrules=state.overrules,
        )
        plan = replace(plan, revision=revision, version=(earlier.version or 1) + 1)
        plan = replace(plan, revision=replace(revision, flags=find_flags(plan, self._travel)))
        plan = with_changes_since(told, plan)
        verify(plan, self._travel, earlier)
        return plan

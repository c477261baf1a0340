"""Says what closing a day would record, or what its closing has recorded. It changes nothing."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from dispatch.io.reports.text.phrases import id_with_turn
from dispatch.model import Plan, Request
from dispatch.model.closing import Closing, LegKey, ResultCode, TripResult, in_force
from dispatch.model.submission import Submission
from dispatch.workflows.accounts.closing import changed_since_planned
from dispatch.workflows.accounts.period import open_period
from dispatch.workflows.accounts.reported import (
    closing_stamp,
    reported_odometers,
    with_reported_results,
)
from dispatch.workflows.accounts.results import (
    actual_results,
    final_rides,
    legs_of,
    planned_results,
)
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import Period
from dispatch.workflows.store_archive import StoreArchive


@dataclass(frozen=True, kw_only=True)
class DraftLeg:
    """One leg of a day.

    Attributes:
        request: None if only a closing still knows of it.
        planned, result: By the plan, and as things stand. None is a leg that is not counted.
        report: What its driver has tapped, if anything.
        is_withdrawn: Whether it counts as done, though its request is cancelled.
    """

    key: LegKey
    request: Request | None
    planned: TripResult | None
    result: TripResult | None
    report: ResultCode | None
    is_withdrawn: bool


@dataclass(frozen=True, kw_only=True)
class DraftOdometer:
    """The odometer of a vehicle's day, or of one turn. A driver may have given only one end."""

    vehicle: str
    turn: int
    driver: str
    planned_km: float | None
    start_km: float | None
    end_km: float | None
    is_reported: bool
    is_questioned: bool

    @property
    def label(self) -> str:
        """Its name in a closing, such as V1 or V1/2."""
        return id_with_turn(self.vehicle, self.turn)


@dataclass(frozen=True, kw_only=True)
class ClosingDraft:
    """A day as a closing would take it, if nothing were named.

    Attributes:
        closing: The one in force, if the day is closed.
        unplanned: The ids of the booked requests that the plan lacks.
        stamp: For `CloseOptions.if_stamp`.
    """

    plan: Plan
    closing: Closing | None
    legs: Sequence[DraftLeg]
    odometers: Sequence[DraftOdometer]
    unplanned: Sequence[str]
    stamp: str


@workflow
def draft_closing(context: Context, date: datetime.date) -> ClosingDraft | None:
    """Return a date's legs and odometers, or None if it has no plan."""
    archive = StoreArchive(context, date)
    if not (plan := archive.load()):
        return None
    closings, reports = archive.closings(), archive.submissions()
    last, planned = in_force(closings), planned_results(plan, final_rides(plan))
    counted = [] if last else reports  # a correction starts from the closing alone
    results = with_reported_results(archive, plan, actual_results(planned, last), counted)
    withdrawn, unplanned = changed_since_planned(archive, plan, results)
    cancelled = open_period(context, Period(date, date)).cancelled_requests(date)
    others = [e.request for e in plan.unserved] + [e.request for e in plan.overrules.no_shows]
    requests = {each.id: each for each in (*cancelled, *others, *plan.day.requests)}
    known = {id for id, _ in planned}
    # One that was cancelled and has left the plan may still be charged as a late cancel.
    left = [(each.id, leg) for each in cancelled if each.id not in known for leg in legs_of(each)]
    tapped = _tapped(reports)
    legs = [
        DraftLeg(
            key=key,
            request=requests.get(key[0]),
            planned=planned.get(key),
            result=results.get(key),
            report=tapped.get(key),
            is_withdrawn=key[0] in withdrawn,
        )
        for key in dict.fromkeys([*results, *left])
    ]
    return ClosingDraft(
        plan=plan,
        closing=last,
        legs=legs,
        odometers=list(_odometers(plan, last, counted)),
        unplanned=unplanned,
        stamp=closing_stamp(plan, closings, reports),
    )


def _tapped(reports: Sequence[Submission]) -> dict[LegKey, ResultCode]:
    """A no-show prevails over a stop of the same leg that was tapped as done."""
    codes: tuple[ResultCode, ...] = ("done", "no-show")
    return {
        (each.request, each.leg): code
        for code in codes
        for each in reports
        if each.kind == code and each.leg and each.stands
    }


def _odometers(
    plan: Plan, last: Closing | None, reports: Sequence[Submission]
) -> Iterator[DraftOdometer]:
    """Yield each vehicle's whole day, and then any turns of it."""
    recorded = {each.key: each for each in last.odometers} if last else {}
    reported = reported_odometers(reports, plan)
    for vehicle in plan.day.vehicles:
        turns = {each.turn: each.driver for each in vehicle.in_turns()}
        own = [each for each in plan.routes if each.vehicle.id == vehicle.id]
        for turn, driver in ({0: ""} | turns).items():
            reading, ends = recorded.get((vehicle.id, turn)), reported.get((vehicle.id, turn), {})
            routes = [each for each in own if turn in (0, each.vehicle.turn)]
            yield DraftOdometer(
                vehicle=vehicle.id,
                turn=turn,
                driver=routes[-1].vehicle.driver if routes and turn in turns else driver,
                planned_km=sum(each.distance_km for each in routes) if routes else None,
                start_km=reading.start_km if reading else ends.get("odometer-start"),
                end_km=reading.end_km if reading else ends.get("odometer-end"),
                is_reported=bool(ends),
                is_questioned=bool(reading and reading.questioned),
            )

"""Adds what drivers have reported to the results and readings of a day's first closing."""

from collections.abc import Sequence

from dispatch.io.reports.text.phrases import id_with_turn
from dispatch.model import Plan
from dispatch.model.closing import Closing, ResultCode
from dispatch.model.submission import Submission
from dispatch.workflows.accounts.named_results import with_named_results
from dispatch.workflows.accounts.odometers import NamedReading, with_named_readings
from dispatch.workflows.accounts.results import Results
from dispatch.workflows.archive import Archive

_OVERRULES: dict[ResultCode, ResultCode] = {"no-show": "done", "done": "not-called"}
_COUNTED = ("done", "no-show", "odometer-start", "odometer-end")
# By a vehicle's id and turn, the km of the "odometer-start" and of the "odometer-end".
ReportedOdometers = dict[tuple[str, int], dict[str, float]]


def with_reported_results(
    archive: Archive, plan: Plan, results: Results, reports: Sequence[Submission]
) -> Results:
    """Return `results` with the no-shows that they lack, and the open returns that were driven."""
    named: dict[str, ResultCode] = {}
    for report in reports:
        result = results.get((report.request, report.leg)) if report.leg else None
        if result and report.state in ("waiting", "noted"):
            for code, instead_of in _OVERRULES.items():
                if (report.kind, result.result) == (code, instead_of):
                    named[f"{report.request}:{report.leg}"] = code
    return with_named_results(archive, plan, results, results, list(named.items()))


def with_reported_readings(
    plan: Plan, reports: Sequence[Submission], named: Sequence[NamedReading]
) -> list[NamedReading]:
    """Return the named readings, and the reported ones with both ends that those leave standing."""
    whole = [
        (id_with_turn(id, turn), (ends["odometer-start"], ends["odometer-end"]))
        for (id, turn), ends in reported_odometers(reports, plan).items()
        if len(ends) == 2
    ]
    reported = with_named_readings(plan, {}, whole)[0]
    left = with_named_readings(plan, reported, named)[0]
    pairs = zip(whole, reported.items(), strict=True)
    return [*(each for each, (key, reading) in pairs if left.get(key) is reading), *named]


def closing_stamp(plan: Plan, closings: Sequence[Closing], reports: Sequence[Submission]) -> str:
    """Return a text that changes with a date's plan, its closings, and the reports that count."""
    counted = [each.number for each in reports if each.stands and each.kind in _COUNTED]
    return f"{plan.version}-{len(closings)}-{len(counted)}-{sum(counted)}"


def reported_odometers(reports: Sequence[Submission], plan: Plan) -> ReportedOdometers:
    """Return the readings of the plan's vehicles. A driver may have given only one end."""
    known, readings = {(each.id, each.turn) for each in plan.day.turns}, ReportedOdometers()
    for each in reports:
        if each.kind.startswith("odometer") and each.stands and (each.vehicle, each.turn) in known:
            readings.setdefault((each.vehicle, each.turn), {})[each.kind] = each.amount
    return readings

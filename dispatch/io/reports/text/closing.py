"""A closing and its corrections, in words."""

import datetime
import shlex
from collections.abc import Callable, Iterator, Sequence

from dispatch.clock import report_clock
from dispatch.io.reports.text.phrases import id_with_turn
from dispatch.model.closing import (
    ClosedDay,
    Closing,
    Correction,
    OdometerReading,
    ResultCode,
    TripResult,
)
from dispatch.text.habits import km_per_unit, local_distance
from dispatch.text.language import local_date, local_number
from dispatch.text.message import Message, tr, trn
from dispatch.text.wording import figure_lines, listed, section

_MOST_DATES, _LATEST_DATES, _MOST_IDS = 10, 5, 30


def summarize_closing(day: ClosedDay) -> list[str]:
    """Return what a closing records, what it corrects, and what should be looked at."""
    closing, date = day.closing, local_date(day.plan.day.date, tr("EEEE yyyy-MM-dd"))
    values = {"date": date, "number": closing.version}
    is_correction = day.is_new and closing.action == "corrected"
    if not day.is_new:
        title = tr("{date} is closed already, and nothing has changed", date=date)
    elif is_correction:
        title = tr("Corrected the closing of {date}", date=date)
    else:
        title = tr("Closed {date}, by version {number} of its plan", **values)
    corrections = list(map(describe_correction, day.corrections)) if is_correction else []
    advice = tr(
        "Recorded all the same. Give it again to correct it, or with --force to confirm it."
    )
    return [
        title,
        *figure_lines(dict(_result_figures(day.results))),
        *section(tr("Odometers"), list(map(_describe_distance, closing.odometers))),
        *section(tr("Corrections"), corrections),
        *section(tr("Questions"), [*day.questions, advice] if day.questions else []),
        *section(tr("Notes"), list(closing_notes(day))),
    ]


def describe_reopening(date: datetime.date, closing: Closing) -> list[str]:
    """Return that a date is open again, after this closing."""
    lines = [tr("{date} is open again, and can be replanned.", date=date)]
    if closing.results or closing.odometers:
        note = tr(
            "Its results and readings no longer count. dispatch close --date {date} --history "
            "lists them.",
            date=date,
        )
        lines.append(note)
    return list(lines)


def describe_history(
    date: datetime.date,
    history: Sequence[tuple[Closing, Sequence[Correction]]],
    local: Callable[[datetime.datetime], datetime.datetime],
) -> list[str]:
    """Return each closing of a date with what it changed. `local` gives the office's time."""
    lines = []
    for closing, corrections in history:
        made = local(closing.made_at)
        values = {"who": closing.made_by, "number": closing.version}
        action = {
            "closed": tr("closed by {who}, with version {number} of the plan", **values),
            "corrected": tr("corrected by {who}", **values),
            "reopened": tr("reopened by {who}", **values),
        }[closing.action]
        line = f"{made.date()} {report_clock(60 * made.hour + made.minute)}  {action}"
        lines.append(f"{line}: {closing.reason}" if closing.reason else line)
        lines += (f"  {describe_correction(each)}" for each in corrections)
    return lines or [tr("{date} has never been closed.", date=date)]


def result_names() -> dict[ResultCode, str]:
    """Return what each result is called."""
    return {
        "done": tr("done"),
        "no-show": tr("no-show"),
        "late-cancel": tr("late cancel"),
        "cancelled": tr("cancelled"),
        "missed": tr("missed"),
        "unserved": tr("unserved"),
        "not-called": tr("not called in"),
    }


def describe_dates(dates: Sequence[datetime.date]) -> str:
    """Return sorted dates as commands take them. Of many, it gives the count and the latest."""
    if len(dates) <= _MOST_DATES:
        return ", ".join(map(str, dates))
    latest, count = ", ".join(map(str, dates[-_LATEST_DATES:])), local_number(len(dates))
    return tr(
        "{count} days since {first}, the latest {dates}", count=count, first=dates[0], dates=latest
    )


def describe_odometer(km: float) -> str:
    """Return what an odometer shows, in the office's unit."""
    shown = round(km / km_per_unit(), 1)
    return local_number(shown, 0 if shown.is_integer() else 1)


def reading_label(reading: OdometerReading) -> str:
    """Return the vehicle of a reading, with any turn as in "V1/2"."""
    return id_with_turn(reading.vehicle, reading.turn)


def describe_reading(reading: OdometerReading) -> Message:
    """Return a reading with its vehicle, such as "V1, 12,300 to 12,380"."""
    return Message("{label}, {ends}", {"label": reading_label(reading), "ends": _state(reading)})


def describe_correction(correction: Correction) -> str:
    """Return what was corrected, from what and to what."""
    subject = correction.after or correction.before
    assert subject
    if isinstance(subject, OdometerReading):
        label: str = tr("Odometer of {vehicle}", vehicle=reading_label(subject))
    else:
        leg = tr("Outbound") if subject.leg == "outbound" else tr("Return")
        label = f"{subject.request}, {leg.lower()}"
    before, after = map(_state, correction)
    if not correction.before:
        return f"{label}: {after}"
    return tr("{what}: {after} (was {before})", what=label, after=after, before=before)


def _result_figures(results: Sequence[TripResult]) -> Iterator[tuple[str, str]]:
    done = [each.passengers for each in results if each.result == "done"]
    trips = trn("{count} trip", "{count} trips", len(done))
    riders = trn("{count} rider", "{count} riders", sum(done))
    yield tr("done").capitalize(), f"{trips}, {riders}"
    for code, name in result_names().items():
        if code != "done" and (ids := _with_result(code, results)):
            yield name.capitalize(), listed(ids, _MOST_IDS)


def _with_result(code: ResultCode, results: Sequence[TripResult]) -> list[str]:
    """Return what has this result, as --result takes it: a request, or one of its legs."""
    mixed = {each.request for each in results if each.result != code}
    own = (each for each in results if each.result == code)
    names = (f"{e.request}:{e.leg}" if e.request in mixed else e.request for e in own)
    return list(dict.fromkeys(names))


def _describe_distance(reading: OdometerReading) -> str:
    counted = tr("the plan's distance counts") if reading.km is None else local_distance(reading.km)
    return f"{describe_reading(reading)}: {counted}"


def closing_notes(day: ClosedDay) -> Iterator[str]:
    """Yield what a closing counts in a way that may not be meant."""
    if legs := _with_result("not-called", day.results):
        yield tr(
            "Never called in, so counted as not ridden: {ids}. "
            "If they rode, give --result {result}.",
            ids=listed(legs, _MOST_IDS),
            result=shlex.quote(f"{legs[0]}=done"),
        )
    stranded = {each.request.id for each in day.plan.unserved if each.reason == "stranded"}
    if legs := _with_result("unserved", [e for e in day.results if e.request in stranded]):
        yield tr(
            "The plan left these STRANDED: {ids}. If they were fetched, give --result {result}.",
            ids=listed(legs, _MOST_IDS),
            result=shlex.quote(f"{legs[0]}=done"),
        )
    if day.withdrawn:
        yield tr(
            "Cancelled, but still in the plan, so counted as ridden: {ids}. "
            "If they did not ride, give --result {result}, or late-cancel.",
            ids=listed(day.withdrawn, _MOST_IDS),
            result=shlex.quote(f"{day.withdrawn[0]}=cancelled"),
        )
    if day.unplanned:
        ids = listed(day.unplanned, _MOST_IDS)
        yield tr("Booked, but never planned, so not counted: {ids}.", ids=ids)
    if day.stayed:
        yield tr(
            "With nobody left to fetch, the route of {ids} counts as not driven. "
            "If it was, give its --odometer.",
            ids=listed(day.stayed, _MOST_IDS),
        )


def _state(record: TripResult | OdometerReading | None) -> str:
    if record is None:
        return tr("not recorded")
    if isinstance(record, TripResult):
        return result_names()[record.result]
    start, end = describe_odometer(record.start_km), describe_odometer(record.end_km)
    ends = tr("{start} to {end}", start=start, end=end)
    return tr("{reading}, in question", reading=ends) if record.questioned else ends

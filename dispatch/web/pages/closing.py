"""Closes a day, corrects its closing, and reopens it."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fastapi import Response

from dispatch.errors import DispatchError, FieldsError, StaleError
from dispatch.io.cells.closing import parse_reading
from dispatch.io.cells.text import CellError
from dispatch.io.reports.text import closing as wording
from dispatch.model.closing import ClosedDay, ResultCode
from dispatch.text.message import Message, tr
from dispatch.text.wording import listed
from dispatch.web.desk import Flash
from dispatch.web.failures import status_of
from dispatch.web.forms import FormState, Texts
from dispatch.web.guards.routes import routes_for
from dispatch.web.rendering import page
from dispatch.web.visitor import Date, Guest, Visitor
from dispatch.workflows.accounts import closing
from dispatch.workflows.accounts.draft import ClosingDraft, DraftLeg, DraftOdometer, draft_closing
from dispatch.workflows.accounts.named_results import NamedResult
from dispatch.workflows.accounts.odometers import NamedReading

# The largest day has 10,000 legs, each with a field and the value that it was shown with.
router = routes_for("dispatcher", prefix="/days/{date}", largest_body=4_000_000)

_GIVEN: tuple[ResultCode, ...] = ("done", "no-show", "late-cancel", "cancelled", "missed")
_NOT_COUNTED = "planned"  # the choice for a leg that has left the plan
_OTHER_FIELDS = ("reason", "force")


class LegChoice(NamedTuple):
    """A leg with the name of its field, and the label of each result that it may have."""

    leg: DraftLeg
    field: str
    options: Texts


@router.get("/close")
def show(visitor: Guest, date: Date) -> Response:
    """Show a day as it would be closed, or as it is."""
    draft = draft_closing(visitor.context, date)
    return _page(visitor, date, draft, FormState.editing(_texts(draft) if draft else {}))


@router.post("/close")
def close(visitor: Guest, date: Date) -> Response:
    """Close a day or correct its closing, with what the dispatcher has changed on the page."""
    if not (draft := draft_closing(visitor.context, date)):
        return _page(visitor, date, None, FormState(), 404)
    names = [name for name in _texts(draft) if name in visitor.form]
    form = FormState.posted(visitor, (*names, *_OTHER_FIELDS))
    try:
        asked = closing.CloseOptions(
            results=list(_results(draft, form, bool(visitor.form.get("as_shown")))),
            odometers=_readings(draft.odometers, form),
            reason=form.values["reason"],
            force=bool(form.values["force"]),
            if_stamp=visitor.form.get("stamp", ""),
        )
        day = closing.close_day(visitor.office, date, asked)
    except DispatchError as error:
        return _refused(visitor, date, form, error)
    return visitor.redirect(f"/days/{date}/close", _outcome(day))


@router.post("/reopen")
def reopen(visitor: Guest, date: Date) -> Response:
    """Take a closing back."""
    reason, stamp = visitor.form.get("why", ""), visitor.form.get("stamp", "")
    try:
        last = closing.reopen_day(visitor.office, date, reason, if_stamp=stamp)
    except DispatchError as error:
        return visitor.redirect(f"/days/{date}/close", Flash([error.message], is_warning=True))
    return visitor.redirect(f"/days/{date}/close", Flash(wording.describe_reopening(date, last)))


def _refused(
    visitor: Visitor, date: datetime.date, form: FormState, error: DispatchError
) -> Response:
    """Show the day as it now stands, with what was typed and whatever is newer."""
    draft = draft_closing(visitor.context, date)
    stored = _texts(draft) if draft else {}
    newer = {name: text for name, text in stored.items() if text != form.stored.get(name)}
    # What was confirmed is not what would now be recorded.
    values = {**stored, **form.changes, **({"force": ""} if isinstance(error, StaleError) else {})}
    form = FormState(values, stored, newer=newer).failed(visitor, error)
    asks_force = isinstance(error, closing.NeedsForceError) or bool(visitor.form.get("force"))
    return _page(visitor, date, draft, form, status_of(error), asks_force=asks_force)


def _page(
    visitor: Visitor,
    date: datetime.date,
    draft: ClosingDraft | None,
    form: FormState,
    status: int = 200,
    *,
    asks_force: bool = False,
) -> Response:
    if not draft or date > visitor.desk.settings.today:
        return page(visitor, "closing/too_early", status, date=date, has_plan=bool(draft))
    exceptions, by_vehicle = _grouped(draft, form)
    results = [each.result for each in draft.legs if each.result]
    return page(
        visitor,
        "closing/day",
        status,
        date=date,
        draft=draft,
        form=form,
        exceptions=exceptions,
        by_vehicle=by_vehicle,
        counts=Counter(each.result for each in results),
        riders=sum(each.passengers for each in results if each.result == "done"),
        names=_result_labels(),
        unplanned=listed(draft.unplanned) if draft.unplanned else "",
        asks_force=asks_force or any(each.is_questioned for each in draft.odometers),
        history=closing.closing_history(visitor.context, date),
        describe_correction=wording.describe_correction,
    )


def _grouped(
    draft: ClosingDraft, form: FormState
) -> tuple[list[LegChoice], dict[str, list[LegChoice]]]:
    """Return the legs of the requests that did not simply ride, and the others by vehicle."""
    labels = _result_labels()
    rows = [LegChoice(leg, _field(leg), _options(leg, labels)) for leg in draft.legs]
    odd = {
        leg.key[0]
        for leg, field, _ in rows
        if {form.values.get(field), _shown(leg), leg.report or "done"} != {"done"}
        or leg.is_withdrawn
        or field in form.newer
        or not (leg.result and leg.result.vehicle)
    }
    by_vehicle: dict[str, list[LegChoice]] = {each.id: [] for each in draft.plan.day.vehicles}
    for row in sorted(rows, key=lambda row: (row.leg.result and row.leg.result.pickup) or 0):
        if row.leg.result and row.leg.key[0] not in odd:
            by_vehicle.setdefault(row.leg.result.vehicle, []).append(row)
    exceptions = [row for row in rows if row.leg.key[0] in odd]
    # What a driver has said, or the plan has wrong, comes before the plan's own refusals.
    first = {row.leg.key[0] for row in exceptions if _shown(row.leg) != "unserved"}
    exceptions.sort(key=lambda row: (row.leg.key[0] not in first, row.leg.key))
    return exceptions, {id: own for id, own in by_vehicle.items() if own}


def _result_labels() -> dict[str, str]:
    labels: dict[str, str] = {c: name.capitalize() for c, name in wording.result_names().items()}
    return labels | {_NOT_COUNTED: tr("Not counted")}


def _options(leg: DraftLeg, labels: Texts) -> Texts:
    """Return the plan's result first. No vehicle came for a party that was refused."""
    planned = leg.planned.result if leg.planned else _NOT_COUNTED
    was_refused = leg.planned and planned == "unserved" and not leg.planned.vehicle
    codes = (code for code in _GIVEN if not (was_refused and code == "no-show"))
    return {code: labels[code] for code in (planned, *codes, _shown(leg))}


def _field(leg: DraftLeg) -> str:
    return f"result:{':'.join(leg.key)}"


def _shown(leg: DraftLeg) -> str:
    return leg.result.result if leg.result else _NOT_COUNTED


def _texts(draft: ClosingDraft) -> Texts:
    texts = {_field(leg): _shown(leg) for leg in draft.legs}
    for each in draft.odometers:
        for end, km in (("start", each.start_km), ("end", each.end_km)):
            texts[f"{end}:{each.label}"] = "" if km is None else wording.describe_odometer(km)
    return texts


def _results(draft: ClosingDraft, form: FormState, as_shown: bool) -> Iterator[NamedResult]:
    """Yield the results that were changed.

    A no-show on the way out is one of the return too. The page's script shows that at once, and
    then the return counts `as_shown`, even if it was put back to what it had been.
    """
    changes, codes = form.changes, {str(code): code for code in _GIVEN}
    for leg in draft.legs:
        follows = as_shown and changes.get(f"result:{leg.key[0]}:outbound") == "no-show"
        if (field := _field(leg)) in changes or (follows and field in form.values):
            yield ":".join(leg.key), codes.get(form.values[field])


def _readings(odometers: Sequence[DraftOdometer], form: FormState) -> list[NamedReading]:
    """Return the readings that were changed, and those in question that are being confirmed."""
    changes, problems = form.changes, dict[str, Message]()
    given: dict[DraftOdometer, tuple[float, float] | None] = {}
    for each in odometers:
        fields = f"start:{each.label}", f"end:{each.label}"
        if changes.keys().isdisjoint(fields) and not (each.is_questioned and form.values["force"]):
            continue
        ends = []
        for field in fields if any(map(form.values.get, fields)) else ():
            try:
                ends.append(_km(form.values.get(field, "")))
            except CellError as error:
                problems[field] = error.message
        given[each] = (ends[0], ends[1]) if len(ends) == 2 else None
    if problems:
        raise FieldsError(problems)
    # A reading of the whole day replaces those of its turns by itself, and the other way round.
    filled = {(each.vehicle, bool(each.turn)) for each, ends in given.items() if ends}
    return [
        (each.label, ends)
        for each, ends in given.items()
        if ends or (each.vehicle, not each.turn) not in filled
    ]


def _km(text: str) -> float:
    if not text:
        raise CellError(tr("Give both readings, or neither."))
    return parse_reading(text)


def _outcome(day: ClosedDay) -> Flash:
    title, notes = wording.summarize_closing(day)[0], [*day.questions, *wording.closing_notes(day)]
    is_correction = day.is_new and day.closing.action == "corrected"
    corrections = map(wording.describe_correction, day.corrections if is_correction else ())
    return Flash([title, *corrections, *notes], is_warning=bool(notes))

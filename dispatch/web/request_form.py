"""Turns a request's row into the fields of its form, and those into cells."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dispatch.clock import utc_now
from dispatch.columns import COUNTED_NEEDS, ENDS, REQUESTS, TRIP_COLUMNS
from dispatch.errors import DispatchError, FieldsError
from dispatch.io.cells.numbers import write_priority
from dispatch.io.cells.open_returns import WILL_CALL, split_will_call
from dispatch.io.cells.text import Cell, parse_text
from dispatch.io.reports.text.records import with_counts
from dispatch.text.message import tr
from dispatch.web.forms import FormState, Texts
from dispatch.web.visitor import Visitor
from dispatch.workflows.dates import parse_date

COLUMNS = {each.name: each for each in REQUESTS.columns if each.flag and each.name != "id"}
FIELDS = ("date", "will_call", *COLUMNS)

# Each of these implies another, so an edit of one sends them all.
_TOGETHER = (("return", "will_call"), ("needs", *COUNTED_NEEDS.values()))


def posted(visitor: Visitor) -> FormState:
    """Return the dispatcher's form as it was sent. A departure may be "now"."""
    form = FormState.posted(visitor, FIELDS)
    if form.values["depart"].casefold() not in ("now", tr("now")):
        return form
    now = visitor.desk.settings.local(utc_now())
    return replace(form, values={**form.values, "depart": f"{now:%H:%M}"})


def fields_of(row: Mapping[str, Any]) -> dict[str, str]:
    """Return the fields of a stored request."""
    row = with_counts(row)
    cells = {name: _text(row.get(str(column.stored))) for name, column in COLUMNS.items()}
    needs = (each for each in cells["needs"].split(", ") if each not in COUNTED_NEEDS)
    priority = "" if row["priority"] == 1 else _text(write_priority(row["priority"]))
    split = "no" if row["split"] is False else cells["split"]
    own = {"date": str(row["date"]), "needs": ", ".join(needs), "priority": priority}
    return fields_of_cells(cells | own | {"split": split})


def fields_to_copy(row: Mapping[str, Any]) -> dict[str, str]:
    """Return the fields of a new request like a stored one, without its date and its repeats."""
    fields = fields_of(row) | dict.fromkeys(("date", "repeat", "until", "except"), "")
    for end in ENDS:  # a place that only its row locates has a name that nothing else knows
        if row[f"{end}_latitude"] is not None:
            fields[end] = f"{row[f'{end}_latitude']}, {row[f'{end}_longitude']}"
    return fields


def fields_of_cells(cells: Texts) -> dict[str, str]:
    """Return cells as fields, in which an open return has a box of its own."""
    if "return" not in cells:
        return dict(cells)
    is_open, time = split_will_call(cells["return"])
    return {**cells, "return": _text(time), "will_call": "yes" * is_open}


def cells_of(fields: Texts) -> dict[str, str]:
    """Return the cells of these fields, but for the date."""
    cells = {name: text for name, text in fields.items() if name in COLUMNS}
    if fields.get("will_call"):
        cells["return"] = f"{WILL_CALL} {fields['return']}".strip()
    return cells


def trip_cells(cells: Texts) -> dict[str, str]:
    """Return those of a request's cells that decide whether it fits."""
    return {each.name: cells[each.name] for each in TRIP_COLUMNS if each.name in cells}


def changed_cells(form: FormState) -> dict[str, str]:
    """Return the cells that an edit has changed."""
    names = set(form.changes)
    names.update(name for group in _TOGETHER if not names.isdisjoint(group) for name in group)
    return cells_of({name: text for name, text in form.values.items() if name in names})


def date_of(visitor: Visitor, form: FormState) -> datetime.date:
    """Return the form's date, or raise an error that is shown beside its field."""
    try:
        return parse_date(visitor.context, form.values["date"])
    except DispatchError:
        raise FieldsError({"date": tr("Choose a date.")}) from None


def _text(value: Cell) -> str:
    if isinstance(value, bool):
        return "yes" * value
    return value.strip() if isinstance(value, str) else parse_text(value)

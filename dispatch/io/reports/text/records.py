"""Names requests and outages in a line, for imports, listings and `dispatch check`."""

import contextlib
import datetime
from collections.abc import Mapping
from typing import Any

from dispatch.columns import COUNTED_NEEDS, OUTBOUND_TIMES, REQUESTS, SCHEMAS, TIMES
from dispatch.io.cells.numbers import write_priority
from dispatch.io.cells.text import parse_text
from dispatch.io.records.fleet.outages import NO_END, NO_START
from dispatch.text.habits import local_times
from dispatch.text.message import Message, join_texts, tr
from dispatch.text.wording import quoted

_OPEN_END = "further notice"
_WITH_TIMES = {  # by their names in sheets and in SQL
    name
    for schema in SCHEMAS
    for each in schema.columns
    if each.name in (*TIMES, "other_turns") or each.kind in ("week", "time_range")
    for name in (each.name, each.stored)
}


def name_request(row: Mapping[str, Any]) -> str:
    """Return a stored request's id, person, date, time and destination."""
    person = row.get("names") or row.get("requester")
    who = f" ({person})" if person else ""
    values = {name: row.get(name, "") for name in ("id", "date", "destination")}
    time = next((row[column] for column in OUTBOUND_TIMES if row.get(column)), None)
    time = time and local_times(str(time))
    return tr("Request {id}{who}, {date} {depart} to {destination}", who=who, depart=time, **values)


def with_counts(row: Mapping[str, Any]) -> dict[str, Any]:
    """Return a stored row with the one wheelchair or stretcher that its `needs` imply."""
    needs = str(row.get("needs") or "").split(", ")
    implied = (column for need, column in COUNTED_NEEDS.items() if need in needs)
    return {**row, **{column: row.get(column) or 1 for column in implied}}


def describe_change(row: Mapping[str, Any], edit: Mapping[str, Any]) -> str:
    """Return `describe_edit` for a whole stored row and its new values."""
    old, new = with_counts(row), with_counts({**row, **edit})
    return describe_edit({column: old[column] for column in old if column in edit}, new)


def describe_edit(old: Mapping[str, Any], new: Mapping[str, Any]) -> str:
    """Return each column of `old` with its value there, and the one that it has in `new`."""
    edits = ({"column": c, "old": show_cell(c, old[c]), "new": show_cell(c, new[c])} for c in old)
    return join_texts((Message("{column} {old} to {new}", each) for each in edits), ", ")


def show_cell(column: str, value: Any, *, quote: bool = True) -> str:
    """Return a stored value, or the log's text of one, as a report shows it."""
    is_set = value is not None and column in REQUESTS.by_kind["yes_no_or_unset"]
    if is_set or column in REQUESTS.by_kind["yes_no"]:
        return "yes" if value in (True, "1", "true") else "no"
    if value in (None, ""):
        return tr("empty")
    if column == "priority":
        with contextlib.suppress(ValueError):  # SQLite takes any text
            value = parse_text(write_priority(float(value)))
    return with_local_times(column, quoted(value) if quote else str(value))


def with_local_times(column: str, text: str) -> str:
    """Return a stored cell's text, with any times that its column holds on the office's clock."""
    return local_times(text) if column in _WITH_TIMES else text


def name_outage(row: Mapping[str, Any]) -> str:
    """Return a stored outage's vehicle or driver, period, repeat and reason."""
    first, start, end = row["date"], row.get("start_time"), row.get("end_time")
    last = row.get("last_date") or first
    if first == last:
        when = f"on {first}{f' from {start}' if start else ''}{f' until {end}' if end else ''}"
    else:
        when = ("" if first == NO_START else "from ") + outage_span(first, start, last, end)
    why = f" ({row['reason']})" if row.get("reason") else ""
    whose = (
        f"{row['vehicle']} out of service" if row.get("vehicle") else f"{row.get('driver')} away"
    )
    again = f", repeating {describe_outage_repeat(row)}" if row.get("repeat") else ""
    return join_texts([f"{whose} ", local_times(when), again, why])


def describe_outage_repeat(row: Mapping[str, Any]) -> str:
    """Return how a stored outage repeats, such as "Tue until 2027-06-29", or "" if it does not."""
    parts = {"": "repeat", "until ": "repeat_until", "except ": "except_dates"}
    return " ".join(f"{word}{row[column]}" for word, column in parts.items() if row.get(column))


def outage_span(
    first: datetime.date, start: str | None, last: datetime.date, end: str | None
) -> str:
    """Return an outage's period, such as "2027-03-01 08:00 to 2027-03-04"."""
    since, until = outage_ends(first, start, last, end)
    return f"{since} {'to' if since and last != NO_END else 'until'} {until}".strip()


def outage_ends(
    first: datetime.date, start: str | None, last: datetime.date, end: str | None
) -> tuple[str, str]:
    """Return when an outage begins and when it ends. The first is empty if it has no start."""
    since = "" if first == NO_START else f"{first} {start or ''}"
    until = _OPEN_END if last == NO_END else f"{last} {end or ''}"
    return since.strip(), until.strip()

"""Names requests and outages in a line, for imports, listings and `dispatch check`."""

import datetime
from collections.abc import Mapping
from typing import Any

from dispatch.columns import OUTBOUND_TIMES
from dispatch.io.records.outages import NO_END, NO_START
from dispatch.text.message import tr

_OPEN_END = "further notice"


def name_request(row: Mapping[str, Any]) -> str:
    """Return a stored request's id, requester, date, time and destination."""
    who = f" ({row['requester']})" if row["requester"] else ""
    values = {name: row[name] for name in ("id", "date", "destination")}
    time = next((row[column] for column in OUTBOUND_TIMES if row[column]), None)
    return tr("Request {id}{who}, {date} {depart} to {destination}", who=who, depart=time, **values)


def name_outage(row: Mapping[str, Any]) -> str:
    """Return a stored outage's vehicle, period and reason."""
    first, start, end = row["date"], row["start_time"], row["end_time"]
    last = row["last_date"] or first
    if first == last:
        when = f"on {first}{f' from {start}' if start else ''}{f' until {end}' if end else ''}"
    else:
        when = ("" if first == NO_START else "from ") + outage_span(first, start, last, end)
    why = f" ({row['reason']})" if row["reason"] else ""
    return f"{row['vehicle']} out of service {when}{why}"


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

"""A request with its history, for `dispatch request show`."""

from collections.abc import Mapping

from dispatch.cli.terminal import aligned
from dispatch.clock import report_moment
from dispatch.columns import REQUESTS
from dispatch.io.reports.text.records import describe_edit, name_request, show_cell, with_counts
from dispatch.settings import Settings
from dispatch.text.habits import local_sentence, local_times
from dispatch.text.wording import figure_lines, section
from dispatch.workflows.records.requests import LoggedEdit, RequestDetails, RequestStory

_LABELS = {
    each.stored: each.label or each.name.replace("_", " ").capitalize()
    for each in REQUESTS.columns
    if each.stored and each.name not in ("id", "date")  # which are in the title
} | {"cancelled_dates": "Cancelled on", "source": "Source", "edit": "Edit number"}


def describe_request(details: RequestDetails, settings: Settings) -> list[str]:
    """Return the lines of the report."""
    lines = [line for story in details.stories for line in ("", *_describe_row(story, settings))]
    rides = [
        [f"{ride['date']}, version {ride['version']}", *_describe_ride(ride)]
        for ride in details.rides
    ]
    return [*lines[1:], *section("In the latest plans", aligned(rides) if rides else [])]


def _describe_row(story: RequestStory, settings: Settings) -> list[str]:
    row, history = story.row, [_describe_logged(each, settings) for each in story.edits]
    table = aligned([["Edit", "When", "Who", "From", "What"], *history])
    return [
        *([name_request(row), *figure_lines(_fields(row))] if row else ["Deleted from the store"]),
        *section("History", table if history else ["None since the store was upgraded."]),
    ]


def _fields(row: Mapping[str, object]) -> dict[str, str]:
    row = with_counts(row)
    filled = {c: label for c, label in _LABELS.items() if row[c] or (c, row[c]) == ("split", False)}
    return {label: show_cell(column, row[column], quote=False) for column, label in filled.items()}


def _describe_logged(edit: LoggedEdit, settings: Settings) -> list[str]:
    old, new = ({column: pair[side] for column, pair in edit.cells.items()} for side in (0, 1))
    what = describe_edit(old, new) if edit.action == "changed" else edit.action
    if edit.action == "removed":
        what += ": " + ", ".join(f"{column} {show_cell(column, old[column])}" for column in old)
    when = report_moment(settings.local(edit.made_at))
    return [str(edit.edit), when, edit.made_by or "", edit.made_from, what]


def _describe_ride(ride: dict[str, object]) -> list[str]:
    if "message" in ride:
        return ["unserved", local_sentence(str(ride["message"]))]
    vehicle = " · ".join(str(ride[key]) for key in ("vehicle", "driver", "plate") if ride[key])
    part = f", {ride['passengers']} of the party" if ride["part"] else ""
    held = ", not confirmed" if ride["unconfirmed"] else ""
    times = local_times(f"{ride['pickup']} to {ride['dropoff']}")
    return [str(ride["leg"]), f"{times}, {vehicle}{part}{held}"]

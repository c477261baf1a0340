"""The commands `request add`, `list`, `show`, `edit` and `cancel`."""

from collections.abc import Mapping
from typing import Annotated

import typer

from dispatch.cli.command import REQUIRED, cell_flags, change_flags, command, command_group
from dispatch.cli.flags import Date, FromDate, IfEdit, OnlyDate, ToDate, flag
from dispatch.cli.records.listing import say_edit, say_listing
from dispatch.cli.terminal import say
from dispatch.columns import CANCELLED, REQUESTS
from dispatch.errors import DispatchError
from dispatch.workflows.context import Context
from dispatch.workflows.dates import parse_date, parse_period

request_app = command_group("request", "Add, list, show, edit and cancel stored requests.")

_CELLS = cell_flags(REQUESTS.columns, origin=REQUIRED, destination=REQUIRED, passengers=REQUIRED)
_Id = Annotated[str, typer.Argument(metavar="ID", help="As a run sheet or a listing shows it.")]
_WhichDate = Annotated[
    str | None, flag("DATE", "One date of a repeating request, or of an id that several have.")
]


@request_app.command("add")
@command("db", cells=_CELLS)
def add(context: Context, cells: Mapping[str, str | bool | None], date: Date) -> None:
    """Book a trip."""
    from dispatch.workflows.records.requests import book_request

    edit = book_request(context, parse_date(context, date), cells)
    say_edit(f"Added: {_name(vars(edit.row))}.", edit)


@request_app.command("list")
@command("db")
def list_(
    context: Context,
    date: OnlyDate = None,
    first: FromDate = None,
    last: ToDate = None,
    search: Annotated[str | None, flag("WORDS", "Only those with all of them.")] = None,
) -> None:
    """List requests, with the cancelled ones. One that repeats is listed once."""
    from dispatch.workflows.records.requests import list_requests

    period = parse_period(context, first, last, date)
    say_listing(list_requests(context, period, search or ""), "requests")


@request_app.command("show")
@command("db")
def show(context: Context, id: _Id, date: _WhichDate = None) -> None:
    """Show a request, who has changed what in it, and how it is planned."""
    from dispatch.cli.records.request_report import describe_request
    from dispatch.workflows.records.requests import show_request

    details = show_request(context, id, parse_date(context, date) if date else None)
    say(*describe_request(details, context.settings))


@request_app.command("edit")
@command("db", cells=change_flags([each for each in REQUESTS.columns if each.name != "id"]))
def edit_(
    context: Context,
    cells: Mapping[str, str | bool | None],
    id: _Id,
    date: _WhichDate = None,
    new_date: Annotated[str | None, flag("DATE", "Move it to this day.")] = None,
    if_edit: IfEdit = None,
    default_split: Annotated[
        bool, typer.Option("--default-split", help="Leave it to the setting split_parties again.")
    ] = False,
) -> None:
    """Change a request. What is not given stays, and - empties a value.

    The edit stands until the request's spreadsheet changes the same cell.
    Without --date, a repeating request is changed on all its dates.
    """
    from dispatch.workflows.records.requests import edit_request

    if default_split and cells["split"] is not None:
        raise DispatchError("Give one of --split, --no-split and --default-split.")
    cells = {**cells, "split": ""} if default_split else cells
    day, new_day = (parse_date(context, each) if each else None for each in (date, new_date))
    edit = edit_request(context, id, day, cells, new_date=new_day, if_edit=if_edit)
    name = _name(vars(edit.row))
    line = f"Changed: {name}: {edit.changes}." if edit.has_changed else f"Already so: {name}."
    say_edit(line + (" It is cancelled." if edit.row.status == CANCELLED else ""), edit)


@request_app.command("cancel")
@command("db")
def cancel(
    context: Context,
    id: _Id,
    date: _WhichDate = None,
    undo: Annotated[bool, typer.Option("--undo", help="Book it again.")] = False,
    only_return: Annotated[
        bool, typer.Option("--only-return", help="Keep it booked, as a one-way trip.")
    ] = False,
    if_edit: IfEdit = None,
) -> None:
    """Cancel a request. It stays in the store, and out of new plans.

    Without --date, a repeating request is cancelled on all its dates.
    """
    from dispatch.workflows.records.requests import cancel_request, cancel_return

    if undo and only_return:
        raise DispatchError("Give --undo or --only-return, not both.")
    day = parse_date(context, date) if date else None
    if only_return:
        edit, done = cancel_return(context, id, day, if_edit=if_edit), "Now one way"
    else:
        edit = cancel_request(context, id, day, undo=undo, if_edit=if_edit)
        status = "booked" if undo else "cancelled"
        done = status.capitalize() if edit.has_changed else f"Already {status}"
    say_edit(f"{done}: {_name(vars(edit.row))}.", edit)


def _name(row: Mapping[str, object]) -> str:
    from dispatch.io.reports.text.records import name_request

    until = f" until {row['until']}" if row["until"] else ""
    every = "" if str(row["repeat"]).startswith(("every", "monthly", "FREQ")) else "every "
    return name_request(row) + (f", and {every}{row['repeat']}{until}" if row["repeat"] else "")

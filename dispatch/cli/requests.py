"""The commands `request add`, `request list` and `request cancel`."""

import datetime
from typing import TYPE_CHECKING, Annotated

import typer

from dispatch.cli import flags
from dispatch.cli.flags import cell
from dispatch.cli.terminal import aligned, say

if TYPE_CHECKING:
    from sqlmodel import Session

request_app = typer.Typer(no_args_is_help=True, help="Add, list and cancel stored requests.")

_LISTED = {
    **{"Date": "date", "Id": "id", "Depart": "depart", "Return": "return_at", "From": "origin"},
    **{"To": "destination", "People": "passengers", "Requester": "requester", "Status": "status"},
}


@request_app.command("add")
def add(
    context: typer.Context,
    date: flags.Date,
    depart: Annotated[str, cell("TIME", "When the party wants to leave.")],
    origin: Annotated[str, cell("PLACE", "A stored place, or 'LATITUDE, LONGITUDE'.")],
    destination: Annotated[str, cell("PLACE", "Likewise.")],
    passengers: Annotated[str, cell("N", "How many travel together.")],
    back: Annotated[str | None, cell("TIME", "When it wants to start back.", "--return")] = None,
    id: Annotated[str | None, cell("TEXT", "Generated if not given.")] = None,
    priority: Annotated[str | None, cell("N", "Higher is served first.  [default: 1]")] = None,
    requester: Annotated[str | None, cell("TEXT", "Who asked.")] = None,
    names: Annotated[str | None, cell("TEXT", "Who the driver should look for.")] = None,
    phone: Annotated[str | None, cell("TEXT", "For the driver.")] = None,
    purpose: Annotated[str | None, cell("TEXT", "For the reports.")] = None,
    db: flags.Db = None,
) -> None:
    """Book a trip."""
    from dispatch.api.dates import resolve_date
    from dispatch.cli.opening import settings_and_store
    from dispatch.store.changes import name_request
    from dispatch.store.editing import add_request

    settings, store = settings_and_store(db=db)
    with store.writing() as session:
        added = add_request(
            session, resolve_date(date, settings), context.params | {"return": back}
        )
        reminder = _plan_again(session, added.date)
    say(f"Added: {name_request(vars(added))}.", *reminder)


@request_app.command("list")
def list_(
    date: flags.OnlyDate = None,
    first: flags.FromDate = None,
    last: flags.ToDate = None,
    db: flags.Db = None,
) -> None:
    """List requests, with the cancelled ones."""
    from dispatch.api.dates import period
    from dispatch.cli.opening import settings_and_store
    from dispatch.store.tables import StoredRequest

    settings, store = settings_and_store(db=db)
    table = StoredRequest.table()
    query = table.select().with_only_columns(*(table.c[name] for name in _LISTED.values()))
    query = query.where(table.c.date.between(*period(settings, first, last, date)))
    with store.reading() as session:
        found = session.connection().execute(query.order_by("date", "depart", table.c.number))
        rows = [["" if value is None else str(value) for value in row] for row in found]
    say(*(aligned([list(_LISTED), *rows]) if rows else ["No requests."]))


@request_app.command("cancel")
def cancel(
    id: Annotated[str, typer.Argument(metavar="ID", help="As dispatch request list shows it.")],
    date: Annotated[str | None, cell("DATE", "Needed if several days have that id.")] = None,
    undo: Annotated[bool, typer.Option("--undo", help="Book it again.")] = False,
    db: flags.Db = None,
) -> None:
    """Cancel a request. It stays in the store, and out of new plans."""
    from dispatch.api.dates import resolve_date
    from dispatch.cli.opening import settings_and_store
    from dispatch.store.changes import name_request
    from dispatch.store.editing import find_request
    from dispatch.store.tables import BOOKED, CANCELLED

    settings, store = settings_and_store(db=db, create=False)
    with store.writing() as session:
        request = find_request(session, id, resolve_date(date, settings) if date else None)
        before, request.status = request.status, BOOKED if undo else CANCELLED
        reminder = _plan_again(session, request.date) if before != request.status else []
    done = f"Already {before}" if before == request.status else request.status.capitalize()
    say(f"{done}: {name_request(vars(request))}.", *reminder)


def _plan_again(session: "Session", date: datetime.date) -> list[str]:
    from dispatch.store.plans import latest_plan

    if latest_plan(session, date) is None:
        return []
    return [f"That day's plan does not have this change; run dispatch plan --date {date}."]

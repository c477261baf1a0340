"""The commands `outage add`, `outage list`, `outage edit` and `outage remove`."""

from typing import Annotated

import typer

from dispatch.cli.command import cell_flags, change_flags, command, command_group
from dispatch.cli.flags import FromDate, IfEdit, OnlyDate, ToDate, flag
from dispatch.cli.records.listing import say_edit
from dispatch.cli.terminal import aligned, say
from dispatch.columns import OUTAGES
from dispatch.text.habits import local_times
from dispatch.workflows.context import Context
from dispatch.workflows.dates import parse_period

outage_app = command_group("outage", "Add, list, edit and remove times out of service.")

_ALWAYS_LISTED = 5  # columns
_Vehicle = Annotated[
    str | None, typer.Argument(metavar="VEHICLE", help="Its id or plate, unless --driver is given.")
]
_Number = Annotated[
    int, typer.Argument(metavar="NUMBER", min=0, max=2**31 - 1, help="From dispatch outage list.")
]


@outage_app.command("add")
@command("db", cells=cell_flags(OUTAGES.columns))
def add(context: Context, cells: dict[str, str | None], vehicle: _Vehicle = None) -> None:
    """Take a vehicle or a driver out of service for some days, or for part of one."""
    from dispatch.io.reports.text.records import name_outage
    from dispatch.workflows.records.outages import add_outage

    edit = add_outage(context, cells | {"vehicle": vehicle})
    say_edit(f"Added outage {edit.row.number}: {name_outage(vars(edit.row))}.", edit)


@outage_app.command("list")
@command("db")
def list_(
    context: Context, date: OnlyDate = None, first: FromDate = None, last: ToDate = None
) -> None:
    """List the outages, with their numbers."""
    from dispatch.io.reports.text.records import describe_outage_repeat, outage_ends
    from dispatch.workflows.records.outages import list_outages

    rows = [["Number", "Vehicle", "From", "Until", "Reason", "Driver", "Repeat"]]
    for each in list_outages(context, parse_period(context, first, last, date)):
        ends = outage_ends(each.date, each.start_time, each.last_date or each.date, each.end_time)
        more = each.reason or "", each.driver or "", describe_outage_repeat(vars(each))
        rows.append([str(each.number), each.vehicle, *map(local_times, ends), *more])
    used = [n for n in range(len(rows[0])) if n < _ALWAYS_LISTED or any(r[n] for r in rows[1:])]
    say(*(aligned([[row[n] for n in used] for row in rows]) if rows[1:] else ["No outages."]))


@outage_app.command("edit")
@command("db", cells=change_flags(OUTAGES.columns))
def edit_(
    context: Context,
    cells: dict[str, str | None],
    number: _Number,
    vehicle: Annotated[str | None, flag("ID", "Make it this vehicle's.")] = None,
    if_edit: IfEdit = None,
) -> None:
    """Change an outage. What is not given stays, and - empties a value."""
    from dispatch.io.reports.text.records import name_outage
    from dispatch.workflows.records.outages import edit_outage

    edit = edit_outage(context, number, cells | {"vehicle": vehicle}, if_edit=if_edit)
    done = "Changed outage" if edit.has_changed else "Already so: outage"
    say_edit(f"{done} {number}: {name_outage(vars(edit.row))}.", edit)


@outage_app.command("remove")
@command("db")
def remove(context: Context, number: _Number, if_edit: IfEdit = None) -> None:
    """Put a vehicle or a driver back into service."""
    from dispatch.io.reports.text.records import name_outage
    from dispatch.workflows.records.outages import remove_outage

    edit = remove_outage(context, number, if_edit=if_edit)
    say_edit(f"Removed outage {number}: {name_outage(vars(edit.row))}.", edit)
    if edit.row.source:
        say(f"It is still in {edit.row.source}, and comes back if its row there is edited.")

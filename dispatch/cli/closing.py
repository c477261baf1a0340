"""The commands `close` and `usage`."""

from collections.abc import Callable, Iterator
from typing import Annotated, TypeVar

import typer

from dispatch.cli import flags
from dispatch.cli.command import command
from dispatch.cli.flags import flag
from dispatch.cli.terminal import NEEDS_ATTENTION, say
from dispatch.errors import DispatchError
from dispatch.text.wording import quoted
from dispatch.workflows.context import Context
from dispatch.workflows.dates import parse_date

_Value = TypeVar("_Value")

_Results = Annotated[
    list[str] | None,
    flag(
        "ID=RESULT",
        "Of a request, or of a leg such as R7:return: done, no-show, late-cancel, cancelled, "
        "missed, or planned to take it back; may be repeated.",
    ),
]
_Odometers = Annotated[
    list[str] | None,
    flag("ID=START-END", "Of a vehicle, or of a turn such as V1/2; may be repeated."),
]


@command("input", "db", "out", "locale", "language")
def close(
    context: Context,
    date: flags.Date,
    result: _Results = None,
    odometer: _Odometers = None,
    reason: Annotated[str, flag("TEXT", "Why, for the record.", show_default=False)] = "",
    force: Annotated[
        bool, typer.Option("--force", help="Confirm odd readings, or close a day under way.")
    ] = False,
    reopen: Annotated[bool, typer.Option("--reopen", help="Take the closing back.")] = False,
    history: Annotated[
        bool, typer.Option("--history", help="List its closing and corrections.")
    ] = False,
) -> None:
    """Record what happened on a day: as its last plan says, but for what is given.

    A closed day is not replanned. Closing it again corrects what is named, and keeps a record.
    """
    from dispatch.io.cells.closing import parse_odometer, parse_result
    from dispatch.io.reports.text import closing as wording
    from dispatch.workflows.accounts import closing

    day = parse_date(context, date)
    if reopen + history + bool(result or odometer) > 1:
        raise DispatchError("Give --reopen or --history alone, without results or readings.")
    if history:
        records = closing.closing_history(context, day)
        say(*wording.describe_history(day, records, context.settings.local))
    elif reopen:
        say(*wording.describe_reopening(day, closing.reopen_day(context, day, reason)))
    else:
        asked = closing.CloseOptions(
            results=list(_pairs("--result", result, "R7=no-show", parse_result)),
            odometers=list(_pairs("--odometer", odometer, "V1=12300-12380", parse_odometer)),
            reason=reason,
            force=force,
        )
        say(*wording.summarize_closing(closing.close_day(context, day, asked)))


@command("input", "db", "out", "language")
def usage(
    context: Context,
    first: Annotated[
        str | None, flag("DATE", "The first day.", "--from", default="the first of the month")
    ] = None,
    last: Annotated[str | None, flag("DATE", "The last day.", "--to", default="today")] = None,
    by_requester: Annotated[
        bool, typer.Option("--by-requester", help="Take the requester for a missing department.")
    ] = False,
) -> None:
    """Write usage.xlsx and usage.json: trips, distance, hours and cost in a period.

    They are given by department, vehicle, driver and day. Days that are not closed count as
    planned. Exits with 1 if a plan or a closing cannot be read.
    """
    from dispatch.io.reports.usage.summary import summarize_usage
    from dispatch.workflows.accounts.usage import report_usage, usage_period

    report = report_usage(context, usage_period(context, first, last), by_requester=by_requester)
    say(*summarize_usage(*report))
    if report.usage.faults:
        raise typer.Exit(NEEDS_ATTENTION)


def _pairs(
    name: str, texts: list[str] | None, example: str, parse: Callable[[str], _Value]
) -> Iterator[tuple[str, _Value]]:
    """Yield the id and the value of each use of a flag. An id may itself hold a =."""
    from dispatch.io.cells.text import CellError

    for text in texts or ():
        id, _, value = text.rpartition("=")
        where = {"flag": name, "text": quoted(text)}
        if not id.strip() or not value.strip():
            raise DispatchError("{flag} {text} should be like {example}.", example=example, **where)
        try:
            yield id, parse(value)
        except CellError as error:
            raise DispatchError("{flag} {text}: {cause}", cause=error.message, **where) from None

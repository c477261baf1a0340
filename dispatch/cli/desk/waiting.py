"""The command `waiting`."""

from typing import Annotated

from dispatch.cli.command import command
from dispatch.cli.flags import flag
from dispatch.cli.terminal import aligned, say
from dispatch.clock import report_moment
from dispatch.errors import DispatchError
from dispatch.workflows.context import Context


@command("db", "out")
def waiting(
    context: Context,
    accept: Annotated[int | None, flag("N", "Carry it out, and replan.", min=1)] = None,
    note: Annotated[
        int | None, flag("N", "Change no plan; a no-show still counts at the closing.", min=1)
    ] = None,
    decline: Annotated[int | None, flag("N", "Turn it down, as wrong or unwanted.", min=1)] = None,
    reason: Annotated[str, flag("TEXT", "Shown to whoever is declined.", show_default=False)] = "",
) -> None:
    """List what staff and drivers have sent to the desk and waits for an answer, or settle one."""
    from dispatch.io.reports.text.submissions import describe_cells, describe_submission
    from dispatch.workflows.desk.waiting import list_waiting, set_aside

    if sum(map(bool, (accept, note, decline))) > 1:
        raise DispatchError("Give one of --accept, --note and --decline.")
    if accept:
        _accept(context, accept)
    elif number := note or decline:
        settled = set_aside(context, number, "noted" if note else "declined", reason)
        say(f"{settled.state.capitalize()}: {describe_submission(settled)}", "")
    rows = [
        [
            *(str(each.number), str(each.date), each.made_by),
            report_moment(context.settings.local(each.made_at)),
            f"{describe_submission(each)} {describe_cells(each)}",
        ]
        for each in list_waiting(context)
    ]
    headings = ["Number", "For", "From", "Sent", "What"]
    say(*(aligned([headings, *rows]) if rows else ["Nothing is waiting."]))


def _accept(context: Context, number: int) -> None:
    from dispatch.io.reports.text.records import name_request
    from dispatch.io.reports.text.summary import summarize
    from dispatch.workflows.desk.waiting import accept

    edit, updates = accept(context, number)
    if edit:
        say(f"Accepted: {name_request(vars(edit.row))}.", *edit.warnings, "")
    for _, plan, problems in updates:
        say(*(summarize(plan, []) if plan else ()), "")
        say(*problems, err=True)

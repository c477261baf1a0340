"""The command `calls`, and what `plan` and `replan` say of calls and of mail to requesters."""

import datetime
import shlex
from collections.abc import Iterator, Sequence
from typing import Annotated

import typer

from dispatch.cli import flags
from dispatch.cli.command import command
from dispatch.cli.flags import flag
from dispatch.cli.terminal import NEEDS_ATTENTION, say
from dispatch.errors import DispatchError
from dispatch.model import Plan
from dispatch.model.call import Call, CallList
from dispatch.text.language import local_date
from dispatch.text.message import tr
from dispatch.text.wording import listed
from dispatch.workflows.context import Context
from dispatch.workflows.dates import parse_date

_Done = Annotated[
    list[str] | None,
    flag("ID", "Tick off a party, or a driver as V2 or V2/1; may be repeated."),
]
_AllDone = Annotated[bool, typer.Option("--all-done", help="Tick off everybody on the list.")]
_Version = Annotated[
    int | None, flag("N", "The plan that the list was of.", default="the latest", min=1)
]
_Mail = Annotated[bool, typer.Option("--mail", help="Send the mail that requesters are owed.")]


@command("input", "db", "out", "language")
def calls(
    context: Context,
    date: flags.OnlyDate = None,
    done: _Done = None,
    all_done: _AllDone = False,
    version: _Version = None,
    mail: _Mail = False,
) -> None:
    """List who has yet to be told of a change, and what to say.

    Without --date it covers today, the coming days, and last night while that is under way.
    With --mail it exits with 1 if a message is still owed, or cannot be delivered.
    """
    from dispatch.workflows.calls.listing import list_calls

    if done and all_done:
        raise DispatchError("Give --done or --all-done, not both.")
    if version and not (done or all_done):
        raise DispatchError("--version says which list was read out, so give it with --done.")
    if mail and (done or all_done):
        raise DispatchError("Give --mail in a command of its own, without --done or --all-done.")
    day = None if date is None else parse_date(context, date)
    if done or all_done:
        _tick_off(context, done or None, day, version)
    is_mail_short = mail and not _mail(context, day)
    say(*_list_lines(list_calls(context, day), _same_source(context)))
    if is_mail_short:
        raise typer.Exit(NEEDS_ATTENTION)


def tell_after_planning(context: Context, plan: Plan) -> None:
    """Mail the requesters of a new plan, and name any earlier calls. A failure is only printed."""
    from dispatch.workflows.calls.listing import earlier_calls

    if context.settings.notify_requesters:
        _mail_after_planning(context, plan)
    try:
        ids = list(dict.fromkeys(each.label for each in earlier_calls(context, plan)))
    except DispatchError as error:
        say("", tr("The calls to make are not known: {cause}", cause=error.message), err=True)
        return
    if ids:
        command = f"dispatch calls{_same_source(context)} --date {plan.day.date}"
        values = {"ids": listed(ids, most=30), "command": command}
        say("", tr("Yet to be told of earlier changes: {ids}. See {command}.", **values))


def _same_source(context: Context) -> str:
    """Return the flags that a suggested command needs to find the same plans, after a space."""
    settings = context.settings
    given: dict[str, Sequence[object]] = {"input": settings.input, "out": [settings.out]}
    if "db" in context.overridden:
        given["db"] = [context.store_label]  # which has no password
    words = (
        f" --{name} {shlex.quote(str(value))}"
        for name, values in given.items()
        if name in context.overridden
        for value in values
    )
    return "".join(words)


def _mail_after_planning(context: Context, plan: Plan) -> None:
    from dispatch.workflows.calls.mailing import Mailing, mail_after_planning

    try:
        mailing = mail_after_planning(context, plan)
    except DispatchError as error:
        mailing = Mailing(failures=[error.message])
    retry = f"dispatch calls{_same_source(context)} --mail --date {plan.day.date}"
    if mailing.is_draft:
        say(
            "",
            tr(
                "This plan is a draft, so nobody was mailed yet. To mail it now, run {command}.",
                command=retry,
            ),
        )
    if lines := mailing.describe():
        say("", *lines)
    if mailing.failures:
        advice = tr(
            "The plan stands, but some mail is not sent. To try again, run {command}.",
            command=retry,
        )
        say("", *mailing.failures, advice, err=True)


def _tick_off(
    context: Context, names: list[str] | None, date: datetime.date | None, version: int | None
) -> None:
    from dispatch.workflows.calls.ticking import tick_off

    result = tick_off(context, names, date, version)
    for each in result.done:
        say(tr("Ticked off for {plan}", plan=_name_plan(each)))
        say(*(f"  {call.who}: {call.sentence}" for call in each.calls), "")
    if result.without_call:
        say(tr("No call was waiting for {ids}.", ids=listed(result.without_call, most=30)), "")
    for cause in result.stale_files:
        say(tr("The files still list these calls. {cause}", cause=cause), err=True)


def _mail(context: Context, date: datetime.date | None) -> bool:
    """Send what is owed, and return whether all of it went."""
    from dispatch.workflows.calls.mailing import mail_requesters

    mailing = mail_requesters(context, date)
    say(*mailing.failures, err=True)
    if lines := mailing.describe() or ([] if mailing.failures else [tr("No mail is owed.")]):
        say(*lines, "")
    return not (mailing.failures or mailing.undelivered)


def _name_plan(listing: CallList) -> str:
    date = local_date(listing.date, tr("EEEE yyyy-MM-dd"))
    return tr("{plan}, version {number}", plan=date, number=listing.version)


def _list_lines(lists: list[CallList], source: str) -> Iterator[str]:
    waiting = [each for each in lists if each.calls]
    if len(lists) == 1 and lists[0].is_closed:
        yield tr("{date} is closed, so nobody is left to tell.", date=lists[0].date)
    elif not waiting:
        yield tr("Nobody is waiting to be told.")
    for each in waiting:
        if each is not waiting[0]:
            yield ""
        yield tr("Calls for {plan}", plan=_name_plan(each))
        for call in each.calls:
            yield from (f"  {_describe_person(call)}", f"      {call.sentence}")
        tick = f"dispatch calls{source} --date {each.date} --version {each.version} --done ID"
        yield tr("Tick one off with: {command}", command=tick)


def _describe_person(call: Call) -> str:
    person = ", ".join(filter(None, [call.who, call.phone]))
    marks = {"mailed": tr("mailed"), "failed": tr("the mail failed")}
    mark = f" [{marks[call.mail]}]" if call.mail else ""
    return f"{'!' if call.is_urgent else '-'} {person}{mark}"

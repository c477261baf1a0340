"""The command `forget`."""

import datetime
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from dispatch.cli.command import command
from dispatch.cli.flags import flag
from dispatch.cli.terminal import NEEDS_ATTENTION, say
from dispatch.errors import DispatchError
from dispatch.text.wording import count_rows, counted, first_lines, listed, quoted, section
from dispatch.workflows.context import Context
from dispatch.workflows.dates import parse_date

if TYPE_CHECKING:
    from dispatch.workflows.forgetting.findings import Forgetting, PartyFound

_MOST_DAYS = 36_500


@command("db", "input", "out", imports=True)
def forget(
    context: Context,
    person: Annotated[
        list[str] | None, flag("TEXT", "A name, a phone number or an e-mail; may be repeated.")
    ] = None,
    before: Annotated[str | None, flag("DATE", "Everybody on the dates before this one.")] = None,
    older_than: Annotated[
        int | None,
        flag("DAYS", "Everybody on the dates over so many days ago.", min=0, max=_MOST_DAYS),
    ] = None,
    keep: Annotated[
        list[str] | None, flag("NAME", "A place or a requester that stays; may be repeated.")
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", help="Do it. It cannot be undone.")] = False,
) -> None:
    """Remove names, phones, addresses and notes from the store and the reports. Totals stay.

    Without --yes, it only shows what it would do.
    """
    from dispatch.workflows.forgetting import forget as workflows
    from dispatch.workflows.forgetting.looking import ForgetOptions

    if before is not None and older_than is not None:
        raise DispatchError("Give --before or --older-than, not both.")
    date = None if before is None else parse_date(context, before)
    if older_than is not None:
        date = context.settings.today - datetime.timedelta(days=older_than)
    asked = ForgetOptions(people=person or (), before=date, keep=keep or ())
    if yes:
        found = workflows.forget(context, asked, _with_progress_bar)
    else:
        found = workflows.preview_forgetting(context, asked)
    say(_headline(found, person or []), *_sections(found), "", _outcome(found))
    if found.failures or found.obstacles or found.unmatched or (person and found.is_empty):
        raise typer.Exit(NEEDS_ATTENTION)


def _with_progress_bar(dates: list[datetime.date]) -> Iterable[datetime.date]:
    if not sys.stderr.isatty():
        return dates
    import rich.console
    import rich.progress

    console = rich.console.Console(stderr=True)
    return rich.progress.track(dates, "Forgetting", console=console, transient=True)


def _headline(found: "Forgetting", people: list[str]) -> str:
    where = f"{found.store} and the reports" if found.store else "the reports"
    if found.is_empty and people:
        return f"Nobody in {where} matches {' or '.join(map(quoted, people))}."
    if found.is_empty:
        return f"Nothing personal from before {found.before} is left in {where}."
    period = f" {_period(found.dates[0], found.dates[-1])}" if found.dates else ""
    parts = (
        (found.trips, "request", period),
        (len(found.homes), "home", ""),
        (len(set(found.drivers.values())), "driver", ""),
        (found.mentions, "mention", " in logs and other notes"),
    )
    what = ", ".join(f"{counted(count, noun)}{rest}" for count, noun, rest in parts if count)
    return f"Found in {where}: {what}."


def _sections(found: "Forgetting") -> Iterator[str]:
    lost = "names, phone, e-mail, notes and purpose"
    coming = [
        f"{each.id}, a series from {each.date}" if each.is_series else f"{each.id} on {each.date}"
        for each in found.coming
        if not each.needs_home
    ]
    sections = {
        "Nothing matches": list(map(quoted, found.unmatched)),
        f"Theirs alone, which lose their {lost}": list(map(_party, found.whole)),
        "Shared with others, who stay": list(map(_party, found.partial)),
        "Contacts that go wherever they stand": _in_a_line(found.contacts),
        "Left as they are; name them too if they are the same person": list(
            map(_party, found.near_misses)
        ),
        "Requesters who go; --keep one that is a department": _in_a_line(found.requesters),
        "Drivers": [f"{name} becomes {new}" for name, new in found.drivers.items()],
        "Homes, which become a point within about 1 km; --keep one that is no home": found.homes,
        "Places that stay, as others use them or they are kept": _in_a_line(found.shared_places),
        "Still to come: these stay as they are, without the name or the phone": coming,
        "In the way": found.obstacles,
    }
    for title, lines in sections.items():
        yield from section(title, first_lines(lines))
    yield from section("Out of reach", list(_out_of_reach(found)))
    yield from section("Not done", first_lines(found.failures))


def _out_of_reach(found: "Forgetting") -> Iterator[str]:
    again = "An import leaves it out" if found.store else "A new plan or a replan brings it back"
    for title, files in (
        (f"Spreadsheets that may hold it. {again}; delete it there too:", found.spreadsheets),
        ("Backups. A restore brings it back, so forget again after one:", found.backups),
        ("Other files that may hold it:", found.other_files),
    ):
        if files:
            yield from (title, *(f"  {line}" for line in first_lines(list(map(str, files)))))
    if found.is_empty:
        return
    yield "Mail that was sent, printouts, calendars and pages that were handed out, and exports."
    if found.store:
        yield "Backups and copies of the store that are kept elsewhere, and any restore of one."
    if found.is_postgres:
        yield "Postgres's dead rows until VACUUM FULL, and its write-ahead log, dumps and replicas."


def _outcome(found: "Forgetting") -> str:
    if found.failures:
        return "It is not all forgotten yet. Put that right, and run the same command again."
    if found.changed and (changed := +found.changed):
        return f"Forgotten. Changed: {count_rows(changed)}."
    if found.changed is not None and not found.is_empty:
        return "Forgotten."
    if found.is_empty or found.obstacles:
        return "Nothing has changed."
    return "This is a preview. To do it, which cannot be undone, add --yes."


def _party(party: "PartyFound") -> str:
    asker = f"asked by {party.requester}" if party.names and party.requester else party.requester
    who = ", ".join(filter(None, [party.names, asker, party.phone, party.email])) or "No name"
    return f"{who}: {counted(party.count_of_trips, 'request')} {_period(party.first, party.last)}"


def _period(first: datetime.date, last: datetime.date) -> str:
    return f"on {first}" if first == last else f"from {first} to {last}"


def _in_a_line(names: list[str]) -> list[str]:
    return [listed(names, most=40, separator="; ")] if names else []

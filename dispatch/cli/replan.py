"""The commands `replan` and `fit`, for a day that is under way."""

import datetime
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated

import typer

from dispatch.cli import flags
from dispatch.cli.command import REQUIRED, cell_flags, command
from dispatch.cli.flags import flag
from dispatch.cli.plan import plan_and_show
from dispatch.cli.progress import describe_day, showing_progress
from dispatch.cli.terminal import say
from dispatch.columns import TRIP_COLUMNS
from dispatch.errors import DispatchError
from dispatch.text.message import tr
from dispatch.text.wording import alert_lines, listed, quoted
from dispatch.workflows.context import Context
from dispatch.workflows.dates import parse_date

if TYPE_CHECKING:
    from dispatch.workflows.replanning import ReplanOptions

_Now = Annotated[str | None, flag("TIME", "The time on that day.", default="the clock's")]
_Texts = list[str] | None


@command(*flags.SOURCE, "out", "language", "strict", "change_cost", *flags.SEARCH)
def replan(
    context: Context,
    typed: typer.Context,
    date: flags.Date = "today",
    now: _Now = None,
    out_of_service: Annotated[_Texts, flag("ID", "A vehicle that has broken down.")] = None,
    in_service: Annotated[_Texts, flag("ID", "One that is mended.")] = None,
    late: Annotated[_Texts, flag("ID=MIN", "One that is behind its plan.")] = None,
    driver: Annotated[_Texts, flag("ID=NAME", "One that somebody else drives from now on.")] = None,
    ready: Annotated[
        _Texts, flag("ID[=TIME]", "A party that is ready early or late, or rings for its return.")
    ] = None,
    no_show: Annotated[_Texts, flag("ID", "One that was not there.")] = None,
    move: Annotated[
        _Texts, flag("ID=VEHICLE", "One to give to a vehicle; ID:return is only that leg.")
    ] = None,
    release: Annotated[
        _Texts, flag("ID", "One that need no longer stay where it was moved.")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Accept a move that breaks a rule of time.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the changes and their cost, and keep nothing.")
    ] = False,
    version: flags.Version = None,
    if_version: Annotated[
        int | None, flag("N", "Only if the latest version is still this one.", min=1)
    ] = None,
) -> None:
    """Bring the latest plan up to date, and list who must be told what.

    It takes the requests and the fleet as they now stand. What has happened stays, those who
    have set out are brought back, and the rest moves only as far as it must.
    A flag that names a vehicle or a party may be repeated.
    Without --date, it takes last night's plan while that is still under way.
    """
    from dispatch.workflows.overnight import day_under_way
    from dispatch.workflows.replanning import ReplanOptions

    asked = ReplanOptions(
        version=version,
        if_version=if_version,
        now=_parse_now(now),
        out_of_service=out_of_service or (),
        in_service=in_service or (),
        late=[delay for text in late or () for delay in _parse_delays(text)],
        driver=driver or (),
        ready=ready or (),
        no_show=no_show or (),
        move=move or (),
        release=release or (),
        force=force,
    )
    source = typed.get_parameter_source("date")
    show = _preview_and_show if dry_run else plan_and_show
    if source and source.name == "DEFAULT":
        show(context, *day_under_way(context, asked))
    else:
        show(context, date, asked)


def _preview_and_show(context: Context, date: datetime.date | str, asked: "ReplanOptions") -> None:
    with showing_progress(context, describe_day) as context:
        from dispatch.io.reports.text.overrules import difference_lines
        from dispatch.io.reports.text.summary import summarize
        from dispatch.workflows.overruling.preview import preview_replan

        plan, latest = preview_replan(context, parse_date(context, date), asked)
    say(tr("Dry run: this is what the replan would give."), *summarize(plan, []))
    say(*difference_lines(latest, plan), "", tr("Nothing is stored, written or sent."))


@command(
    *flags.SOURCE, "out", "language",
    cells=cell_flags(TRIP_COLUMNS, origin=REQUIRED, destination=REQUIRED, passengers="1"),
)  # fmt: skip
def fit(
    context: Context, cells: Mapping[str, object], date: flags.Date = "today", now: _Now = None
) -> None:
    """Say whether a trip fits into the latest plan, or else when. Changes nothing."""
    with showing_progress(context, describe_day) as context:
        from dispatch.io.reports.text.answer import describe_answer
        from dispatch.io.reports.text.phrases import road_alerts
        from dispatch.workflows.fitting import fit_trip

        result = fit_trip(context, parse_date(context, date), cells, _parse_now(now))
    say(*alert_lines(result.plan.day.alerts))
    say(*describe_answer(result.answer, result.plan), *road_alerts(result.plan))
    if result.is_draft:
        say(tr("This date has no plan yet, so the answer rests on a quick one."))
    if ids := listed(result.not_counted):
        say(tr("Not counted, as the plan is older: {ids}. Run dispatch replan.", ids=ids))
    say(tr("Nothing is booked."))


def _parse_now(text: str | None) -> int | None:
    from dispatch.io.cells.text import CellError
    from dispatch.io.cells.times import parse_end_time

    try:
        return None if text is None else parse_end_time(text)
    except CellError as error:
        raise DispatchError("--now: {cause}", cause=error.args[0]) from None


def _parse_delays(text: str) -> list[tuple[str, int]]:
    """Return the vehicles and minutes of a text like V2=20, V1,V2=20 or V1=10,V2=20."""
    from dispatch.io.cells.numbers import parse_minutes
    from dispatch.io.cells.text import CellError
    from dispatch.workflows.replanning import LONGEST_DELAY

    if text.count("=") > 1 and "," in text:
        return [delay for part in text.split(",") for delay in _parse_delays(part)]
    ids, _, minutes = text.rpartition("=")
    if not ids.strip() or not minutes.strip():
        message = "--late {text} should be a vehicle and minutes, like V2=20."
        raise DispatchError(message, text=quoted(text))
    try:
        return [(ids, round(parse_minutes(minutes, LONGEST_DELAY)))]
    except CellError as error:
        raise DispatchError(
            "--late {text}: {cause}", text=quoted(text), cause=error.args[0]
        ) from None

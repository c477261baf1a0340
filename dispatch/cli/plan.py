"""The commands `plan` and `demo`."""

import datetime
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from dispatch.cli import flags
from dispatch.cli.calls import tell_after_planning
from dispatch.cli.command import command
from dispatch.cli.desk.serve import ADDRESS_FLAGS, serve_sample
from dispatch.cli.progress import describe_day, showing_progress
from dispatch.cli.terminal import say
from dispatch.resources import DEMO_DATE, DEMO_INPUT
from dispatch.workflows.context import Context
from dispatch.workflows.dates import parse_date

if TYPE_CHECKING:
    from dispatch.workflows.replanning import ReplanOptions

_Serve = Annotated[bool, typer.Option("--serve", help="Open the desk of a sample office.")]


@command(
    *flags.SOURCE, "out", "language", "strict", *flags.RULES, "rotation_days",
    "algorithm", "options", *flags.SEARCH, "prove",
)  # fmt: skip
def plan(context: Context, date: flags.Date) -> None:
    """Plan one day, and write its workbook, map and JSON.

    Without --input it plans from the store, and keeps the plan there as a new version, unless
    the settings name an input and no db.
    With no limit the search stops by itself. Ctrl-C stops it early and keeps the best plan so far.
    Flags take precedence over DISPATCH_* variables, and those over dispatch.toml.
    """
    plan_and_show(context, date)


@command("out", "language", **ADDRESS_FLAGS)
def demo(context: Context, date: flags.Date = DEMO_DATE, serve: _Serve = False) -> None:
    """Plan a real day from the sample month, March 2010.

    Time has its recommended prices and margin, unless your settings give others.
    """
    from dispatch.settings.values import RECOMMENDED, STRAIGHT_LINE

    say("Real requests of STDS, a state department in Fortaleza, Brazil.")
    say("Most coordinates are model-estimated from the places' names.", "")
    if serve:
        return serve_sample(context)
    context = replace(context, overridden=context.overridden | {"input"})
    given = context.settings.model_fields_set
    advised = {name: value for name, value in RECOMMENDED.items() if name not in given}
    if context.settings.travel_is_extract:  # which is of the office's own town
        context = context.with_settings(travel=STRAIGHT_LINE)
    sample = context.with_settings(input=(DEMO_INPUT,), notify_requesters=False, **advised)
    return plan_and_show(sample, date)


def plan_and_show(
    context: Context, date: datetime.date | str, replan: "ReplanOptions | None" = None
) -> None:
    """Plan or replan a date, and if a plan has taken effect print it and mail requesters."""
    with showing_progress(context, describe_day) as searching:
        from dispatch.io.reports.text.summary import summarize
        from dispatch.workflows.archive import UnpublishedError
        from dispatch.workflows.planning import PlanResult, plan_date

        failure = None
        try:
            result = plan_date(searching, parse_date(context, date), replan)
        except UnpublishedError as error:
            result, failure = PlanResult(error.plan, []), error
    say(*summarize(result.plan, result.files))
    tell_after_planning(context, result.plan)
    if failure:
        raise failure

"""The commands `init`, `import`, `export`, `history` and `report`."""

from pathlib import Path
from typing import Annotated

import typer

from dispatch.cli.command import command
from dispatch.cli.flags import (
    Date,
    FromDate,
    InputFiles,
    NewWorkbook,
    OnlyDate,
    ToDate,
    Version,
    flag,
)
from dispatch.cli.terminal import aligned, say
from dispatch.clock import report_moment
from dispatch.errors import DispatchError
from dispatch.text.habits import distance_symbol, km_per_unit
from dispatch.text.wording import MOST_LINES, alert_lines, count_rows
from dispatch.workflows.context import Context
from dispatch.workflows.dates import parse_date, parse_period

_Folder = Annotated[Path, typer.Argument(metavar="FOLDER", help="Created if need be.")]
_DayOfSheet = Annotated[str | None, flag("DATE", "The day of a sheet that has no dates.", "--date")]
_DryRun = Annotated[bool, typer.Option("--dry-run", help="Say what would change; change nothing.")]


def init(folder: _Folder = Path()) -> None:
    """Set up a folder: commented settings, an inbox for spreadsheets, and a store."""
    from dispatch.settings.sources import SETTINGS_FILE
    from dispatch.workflows.setup import set_up_office

    context, is_new = set_up_office(folder)
    file = folder / SETTINGS_FILE
    say(
        f"Wrote {file}." if is_new else f"Left {file} as it is.",
        f"The store {context.store_label} is ready. Next, in {folder.absolute()}:",
        "  dispatch template inbox/bookings.xlsx    if you have no spreadsheets to put there",
        "  dispatch plan --date tomorrow            imports the inbox, and plans",
        "  dispatch schedule                        does that every night",
    )


@command("db", "sync", "locale", "strict", "travel", input=InputFiles, imports=True)
def import_(context: Context, dry_run: _DryRun = False, date: _DayOfSheet = None) -> None:
    """Bring spreadsheets into the store.

    Each FILE is a spreadsheet or a folder; without one, the setting input is used.
    Only the cells that a sheet has changed since its last import are applied.
    """
    from dispatch.workflows.importing import import_input, preview_import

    strict, day = context.settings.strict, None if date is None else parse_date(context, date)
    if dry_run:
        report = preview_import(context, strict=strict, date=day)
        heading = "Dry run: nothing is changed. An import would give:"
    else:
        report = import_input(context, strict=strict, date=day)
        outcome = "Imported into" if report.has_changes else "Nothing has changed in"
        heading = f"{outcome} {context.store_label}"
    say(*alert_lines(report.alerts, MOST_LINES), heading, *report.describe())


@command("db")
def export(
    context: Context,
    file: NewWorkbook = Path("export.xlsx"),
    first: FromDate = None,
    last: ToDate = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write the store's requests, vehicles, places and outages to a workbook that imports back."""
    from dispatch.workflows.importing import export_store

    counts = export_store(context, file, parse_period(context, first, last), force=force)
    say(f"Wrote {file}: {count_rows(counts)}.")


@command("db")
def history(
    context: Context,
    date: OnlyDate = None,
    first: FromDate = None,
    last: ToDate = None,
    compare: Annotated[
        int | None, flag("N", "List what --version has changed since this one.", min=1)
    ] = None,
    version: Version = None,
) -> None:
    """List the stored plans, with every version; or compare two versions of a date."""
    from dispatch.workflows.history import compare_versions, plan_history

    if compare or version:
        from dispatch.io.reports.text.overrules import difference_lines
        from dispatch.io.reports.text.summary import summarize

        if not (date and compare):
            raise DispatchError("To compare two versions, give --date and --compare.")
        old, new = compare_versions(context, parse_date(context, date), compare, version)
        return say(*summarize(new, [], all_changes=True), *difference_lines(old, new))
    rows = []
    for plan in plan_history(context, parse_period(context, first, last, date)):
        made = report_moment(context.settings.local(plan.made_at))
        by = plan.made_by + (", interrupted" if plan.interrupted else "")
        counts = plan.version, plan.served, plan.requests - plan.served
        figures = *counts, f"{plan.distance_km / km_per_unit():,.1f}", plan.vehicles_used, plan.seed
        rows.append([f"{plan.date} {plan.date:%a}", made, by, *map(str, figures)])
    headings = ["Date", "Made", "By", "Version", "Served", "Unserved"]
    headings += [distance_symbol(), "Vehicles", "Seed"]
    return say(*(aligned([headings, *rows], right_from=3) if rows else ["No plans."]))


@command("db", "out", "language")
def report(context: Context, date: Date, version: Version = None) -> None:
    """Write a stored plan's files again, as it was."""
    from dispatch.io.reports.text.summary import summarize
    from dispatch.workflows.history import report_plan

    result, latest = report_plan(context, parse_date(context, date), version)
    say(*summarize(result.plan, result.files))
    if latest != result.plan.version:
        say("", f"These files are now of an earlier plan than the latest, version {latest}.")

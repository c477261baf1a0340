"""The commands `check` and `template`, which help to get the input right."""

from pathlib import Path

import typer

from dispatch.cli import flags
from dispatch.cli.command import command
from dispatch.cli.terminal import BAD_INPUT, NEEDS_ATTENTION, say
from dispatch.workflows.context import Context


@command("locale", input=flags.InputFiles)
def check(context: Context) -> None:
    """Read spreadsheets without planning, and show how they were understood.

    Each FILE is a spreadsheet or a folder; without one, the setting input is used.
    Lists the column taken for each heading, the requests on each date, and every problem.
    Exits with 1 if rows are rejected, and with 2 if no plan could be made.
    """
    from dispatch.cli.input_report import describe_input
    from dispatch.workflows.checking import check_input

    result = check_input(context)
    say(*describe_input(result))
    if result.findings.errors or result.findings.rejected:
        raise typer.Exit(BAD_INPUT if result.findings.errors else NEEDS_ATTENTION)


@command()
def template(context: Context, file: flags.NewWorkbook = Path("bookings.xlsx")) -> None:
    """Write a starter workbook, with example rows to overwrite."""
    from dispatch.io.reports.workbook.starter import write_starter

    write_starter(file)
    say(f"Wrote {file}. Put in your own places, vehicles and requests, then:")
    say(f"  dispatch check {file}", f"  dispatch plan --date tomorrow --input {file}")

"""The commands `check` and `template`, which help to get the input right."""

from pathlib import Path
from typing import Annotated

import typer

from dispatch.cli import flags
from dispatch.cli.command import command
from dispatch.cli.terminal import BAD_INPUT, NEEDS_ATTENTION, say
from dispatch.workflows.context import Context

_Ask = Annotated[bool, typer.Option("--ask", help="Ask what is unclear, and save the answers.")]


@command("locale", "travel", input=flags.InputFiles)
def check(context: Context, ask: _Ask = False) -> None:
    """Read spreadsheets without planning, and show how they were understood.

    Each FILE is a spreadsheet or a folder; without one, the setting input is used.
    Lists the column taken for each heading, the requests on each date, and every problem.
    Writes any unknown places to a sheet in the output folder, to be filled in,
    and a map of the addresses that were looked up.
    Exits with 1 if rows are rejected, and with 2 if no plan could be made.
    """
    from dispatch.cli.checking.input_report import describe_input
    from dispatch.workflows.checking.addresses import map_addresses
    from dispatch.workflows.checking.reading import check_input
    from dispatch.workflows.checking.unknown_places import list_unknown_places

    result = check_input(context)
    if ask:
        from dispatch.cli.checking.asking import Interview

        interview = Interview(context, result)
        interview.run()
        context, result = interview.context, interview.result
    unknown, addresses = list_unknown_places(context, result.input), map_addresses(context, result)
    say(*describe_input(context, result, unknown, addresses))
    if result.findings.errors or result.findings.rejected:
        raise typer.Exit(BAD_INPUT if result.findings.errors else NEEDS_ATTENTION)


@command()
def template(context: Context, file: flags.NewWorkbook = Path("bookings.xlsx")) -> None:
    """Write a starter workbook, with example rows to overwrite."""
    from dispatch.io.reports.workbook.starter import write_starter

    write_starter(file)
    say(f"Wrote {file}. Put in your own places, vehicles and requests, then:")
    say(f"  dispatch check {file}", f"  dispatch plan --date tomorrow --input {file}")

"""The command `compare`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from dispatch.cli import flags
from dispatch.cli.command import command
from dispatch.cli.flags import flag
from dispatch.cli.progress import showing_progress
from dispatch.cli.terminal import aligned, say
from dispatch.errors import DispatchError
from dispatch.optimizer.options import ALGORITHMS
from dispatch.text.habits import uses_miles
from dispatch.text.wording import did_you_mean, quoted, section
from dispatch.workflows.context import Context
from dispatch.workflows.dates import parse_date

_MOST_SEEDS = 1_000


@command(*flags.SOURCE, *flags.RULES, "options", *flags.SEARCH)
def compare(
    context: Context,
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="An instance, in place of a day.")
    ] = None,
    date: flags.OnlyDate = None,
    algorithms: Annotated[
        list[str] | None,
        flag("NAMES", "Parted by commas.", "--algorithm", "--algorithms", default="all"),
    ] = None,
    seeds: Annotated[str, flag("N|A,B,C", "How many, or which.")] = "3",
    out: Annotated[Path | None, flag("PATH", "A folder, or the plot's file.")] = None,
    distance: flags.DistanceRule = None,
) -> None:
    """Run several algorithms and seeds on one day or instance.

    Prints a table, and writes a plot of cost against time. No plan is published.
    """
    if bool(file) == bool(date) or (file and context.overridden & {"input", "db"}):
        raise DispatchError("Give either an instance file, or a day with --date.")
    with showing_progress(context, lambda progress: f"cost {progress.cost:,.1f}") as context:
        from dispatch.io.reports.comparison import comparison_rows
        from dispatch.workflows.studies import comparing

        asked = comparing.CompareOptions(
            algorithms=_parse_algorithms(algorithms),
            seeds=_parse_seeds(seeds, context.settings.seed),
            subject=file or parse_date(context, str(date)),
            out=out,
            distance=distance,
        )
        result = comparing.compare_algorithms(context, asked, lambda line: say(line, err=True))
    rows = comparison_rows(result.attempts, in_miles=uses_miles() and not file)
    table = aligned(rows, right_from=1)
    say(*section(f"Comparison on {result.name}", table)[1:])
    if any(each.score.unserved for each in result.attempts):
        say("  * Some are left unserved.")
    comparing.write_comparison(context, result)
    say(*section("Files", [str(result.plot), str(result.table)]))


def _parse_algorithms(given: list[str] | None) -> list[str]:
    names = [name for text in given or ALGORITHMS for name in text.replace(",", " ").split()]
    for name in names:
        if name not in ALGORITHMS:
            hint = did_you_mean(name, ALGORITHMS)
            raise DispatchError("{name} is not an algorithm{hint}", name=quoted(name), hint=hint)
    return list(dict.fromkeys(names or ALGORITHMS))


def _parse_seeds(text: str, first: int) -> list[int]:
    if re.fullmatch(r"\d{1,9}( *, *\d{1,9})+", text.strip(), re.ASCII):
        return list(dict.fromkeys(map(int, text.split(","))))
    if re.fullmatch(r"\d{1,4}", text.strip(), re.ASCII) and 1 <= int(text) <= _MOST_SEEDS:
        return list(range(first, first + int(text)))
    message = "--seeds is {text}, but should be 1 to {most:,}, or a list like 1,2,3."
    raise DispatchError(message, text=quoted(text), most=_MOST_SEEDS)

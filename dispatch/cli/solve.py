"""The command `solve`."""

from pathlib import Path
from typing import Annotated

import typer

from dispatch.cli import flags
from dispatch.cli.command import command
from dispatch.cli.flags import flag
from dispatch.cli.progress import showing_progress
from dispatch.cli.terminal import INCOMPLETE, say
from dispatch.instances.model import Family, Instance, InstanceSolution
from dispatch.instances.solution_file import cost_text, write_solution
from dispatch.io.reports.text.phrases import stage_lines
from dispatch.optimizer.options import SearchProgress, SearchResult
from dispatch.text.wording import counted, figure_lines, section
from dispatch.workflows.context import Context

_MOST_IDS_SHOWN = 10


@command("algorithm", "options", *flags.SEARCH)
def solve(
    context: Context,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The instance.", readable=False)],
    out: Annotated[Path | None, flag("FILE", "Write the routes and their cost here.")] = None,
    distance: flags.DistanceRule = None,
) -> None:
    """Solve a standard routing instance.

    Reads Solomon and Homberger files (original or VRPLIB layout), Cordeau multi-depot files, and
    Cordeau or heterogeneous dial-a-ride files. Ctrl-C stops the search early and keeps the best
    solution so far.
    """
    with showing_progress(context, _describe) as context:
        from dispatch.workflows.studies.solving import solve_file

        instance, solution, search = solve_file(context, file, distance, out)
    say(*_summarize(instance, solution, search))
    if solution.unserved:
        say(_describe_unserved(instance, solution, out), err=True)
        raise typer.Exit(INCOMPLETE)
    if out:
        write_solution(instance, solution, out)
        say(*figure_lines({"File": str(out)}))


def _describe(progress: SearchProgress) -> str:
    return f"cost {progress.distance:,.1f}, {progress.unserved_jobs} unserved"


def _summarize(instance: Instance, solution: InstanceSolution, search: SearchResult) -> list[str]:
    served = len(instance.orders) - len(solution.unserved)
    fleet = sum(depot.vehicles for depot in instance.depots)
    ending = ", interrupted" if search.interrupted else ""
    figures = {
        "Served": f"{served:,} of {counted(len(instance.orders), _noun(instance))}",
        "Cost": f"{cost_text(solution)} (distance: {solution.distance})",
        "Vehicles": f"{len(solution.tours):,} of {fleet:,}",
    }
    if instance.family is Family.DIAL_A_RIDE:  # shown because it may have been inferred
        figures["Back by"] = f"{instance.depots[0].node.closes:g}"
    figures["Search"] = f"{search.seconds:.1f} s, {counted(search.threads, 'thread')}{ending}"
    return [
        f"Solution for {instance.name} ({instance.family})",
        *figure_lines(figures),
        *section("Best cost after each stage", stage_lines(search.stages)),
    ]


def _describe_unserved(instance: Instance, solution: InstanceSolution, out: Path | None) -> str:
    ids = ", ".join(map(str, solution.unserved[:_MOST_IDS_SHOWN]))
    more = ", ..." if len(solution.unserved) > _MOST_IDS_SHOWN else ""
    left_out = counted(len(solution.unserved), _noun(instance))
    unwritten = f", so {out} was not written" if out else ""
    return f"No complete solution found: the best leaves out {left_out} ({ids}{more}){unwritten}."


def _noun(instance: Instance) -> str:
    return "request" if instance.family.has_rides else "customer"

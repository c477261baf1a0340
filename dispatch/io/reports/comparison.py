"""Algorithms side by side: a table, every run as CSV, and a plot of cost against time."""

import contextlib
import csv
import io
import math
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from dispatch.errors import DispatchError
from dispatch.io.reports.plots import new_plot, plot_bytes
from dispatch.text.habits import KM_PER_MILE

PICTURES = (".png", ".svg", ".pdf")

_LOG_FROM_RATIO = 4  # of the highest cost to the lowest, above which their axis is logarithmic
_FIRST_HEADINGS = b"algorithm,seed,cost,distance,unserved,vehicles,seconds"  # in every release


class Score(NamedTuple):
    """What one search achieved, and how long it took.

    Attributes:
        hours_out, rider_hours: The vehicles' hours out, and riders' hours aboard beyond the direct
            drive. They are 0 on an instance.
        penalties: The part of the cost that is for unserved requests. An instance has none.
    """

    cost: float
    distance: float
    unserved: int
    vehicles: int
    seconds: float
    hours_out: float = 0
    rider_hours: float = 0
    penalties: float = 0


class Attempt(NamedTuple):
    """One run of one algorithm with one seed."""

    algorithm: str
    seed: int
    score: Score
    curve: list[tuple[float, float]]  # seconds, and the least cost by then


def comparison_rows(attempts: Sequence[Attempt], *, in_miles: bool = False) -> list[list[str]]:
    """Return the headings, and then a row for each algorithm, the best first.

    A cost with unserved requests is starred. Hours are left out if there are none.
    `in_miles` is for a day, as an instance's distances have no unit.
    """
    groups = {name: [each.score for each in runs] for name, runs in _by_algorithm(attempts).items()}
    best = min((each.score for each in attempts), key=_rank)
    figures = {"distance": "Distance (mi)" if in_miles else "Distance"}
    if any(each.score.hours_out for each in attempts):
        figures |= {"hours_out": "Hours out", "rider_hours": "Riders' extra hours"}
    figures |= {"unserved": "Unserved", "vehicles": "Vehicles"}
    rows = [["Algorithm", "Runs", "Best cost", "Mean cost", "Gap", *figures.values(), "Seconds"]]
    means = {name: Score._make(map(fmean, zip(*groups[name], strict=True))) for name in groups}
    for name, mean in sorted(means.items(), key=lambda item: _rank(item[1])):
        costs = _format_cost(min(groups[name], key=_rank)), _format_cost(mean), _gap(mean, best)
        shown = mean._replace(distance=mean.distance / KM_PER_MILE) if in_miles else mean
        others = (f"{getattr(shown, field):,.1f}" for field in figures)
        rows.append([name, str(len(groups[name])), *costs, *others, f"{mean.seconds:.2f}"])
    return rows


def _rank(score: Score) -> tuple[int, float]:
    """Order by cost, after the number of unserved where the cost has no penalty for them."""
    return 0 if score.penalties else score.unserved, score.cost


def _gap(mean: Score, best: Score) -> str:
    """Return how much more `mean` costs, if it serves as much. Penalties would hide it."""
    least = best.cost - best.penalties
    serves_as_much = mean.unserved == best.unserved and math.isclose(mean.penalties, best.penalties)
    return f"{(mean.cost - best.cost) / least:z.1%}" if least and serves_as_much else "-"


def _format_cost(score: Score) -> str:
    return f"{score.cost:,.1f}{'*' if score.unserved else ''}"


def check_replaceable(table: Path) -> None:
    """Raise if `table` exists and is not an earlier comparison's CSV.

    The user names only the plot, so the table beside it may be a file of theirs.
    """
    with contextlib.suppress(OSError), table.open("rb") as file:
        if file.read(len(_FIRST_HEADINGS)) != _FIRST_HEADINGS:
            code = "{file} would be overwritten; name another file for --out."
            raise DispatchError(code, file=table)


def comparison_csv(attempts: Sequence[Attempt]) -> bytes:
    """Return a CSV file with a row for each run."""
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(["algorithm", "seed", *Score._fields])
    for run in attempts:
        table.writerow([run.algorithm, run.seed, *(round(value, 3) for value in run.score)])
    return text.getvalue().encode()


def comparison_plot(attempts: Sequence[Attempt], title: str, suffix: str) -> bytes:
    """Return a plot of each run's cost against time, in the format that `suffix` names."""
    figure, axes = new_plot(title, "Seconds", "Least cost so far, with penalties")
    costs: list[float] = []
    for number, (name, runs) in enumerate(_by_algorithm(attempts).items()):
        for attempt in runs:
            last = min((cost for _, cost in attempt.curve), default=attempt.score.cost)
            end = attempt.score.cost if attempt.score.unserved == 0 else last
            seconds, cost = zip(*attempt.curve, (attempt.score.seconds, end), strict=True)
            costs += cost
            style = {"color": f"C{number}", "marker": "osD^vP"[number % 6], "markevery": [-1]}
            label = name if attempt is runs[0] else None
            axes.step(seconds, cost, where="post", alpha=0.8, label=label, **style)  # type: ignore[arg-type]
    spans_widely = min(costs) > 0 and max(costs) > _LOG_FROM_RATIO * min(costs)
    axes.set(xscale="log", yscale="log" if spans_widely else "linear")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    axes.yaxis.set_major_formatter("{x:,.10g}")
    figure.legend(loc="outside right upper", frameon=False)
    return plot_bytes(figure, suffix)


def _by_algorithm(attempts: Sequence[Attempt]) -> dict[str, list[Attempt]]:
    groups: dict[str, list[Attempt]] = {}
    for attempt in attempts:
        groups.setdefault(attempt.algorithm, []).append(attempt)
    return groups

"""Our runs of four published algorithms beside their papers' figures, with the hybrid's.

`published.csv` has each paper's mean for a class of Solomon's, or for one multi-depot instance.
"""

import argparse
import csv
import sys
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.runs import Outcome, Run, append_outcome, load_outcomes
from benchmarks.sets import Case, find_cases
from benchmarks.tables import markdown
from dispatch.instances.model import Distance
from dispatch.instances.reader import read_instance
from dispatch.instances.solver import solve_instance
from dispatch.optimizer.options import Monitor, SearchOptions


class Paper(NamedTuple):
    """One paper's instances and distance rule, and our seeds and time limit for the comparison."""

    set: str
    distance: Distance
    seeds: int
    seconds: float | None = None


PAPERS = {
    "aag1": Paper("solomon", Distance.EXACT, 1, seconds=60),
    "sa-rai": Paper("solomon", Distance.TRUNCATE, 1, seconds=5),
    "giant-tour": Paper("solomon", Distance.TRUNCATE, 1),
    "coevolution": Paper("multi-depot", Distance.EXACT, 3),
}
_HYBRID_SECONDS = 2
_FOLDER = Path(__file__).parent


def main(arguments: list[str]) -> None:
    """Run each algorithm on its paper's instances, and print both sets of figures."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.papers", description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_FOLDER", help="holds benchmarks/")
    parser.add_argument("--algorithms", nargs="+", choices=PAPERS, default=list(PAPERS))
    parser.add_argument("--results", type=Path, default=_FOLDER / "results" / "papers.jsonl")
    asked = parser.parse_args(arguments)
    published = csv.DictReader((_FOLDER / "published.csv").read_text().splitlines())
    rows = (row for row in published if row["algorithm"] in asked.algorithms)
    print(markdown(filter(None, (_beside(row, asked.data, asked.results) for row in rows))))


def _beside(row: dict[str, str], data: Path, results: Path) -> dict[str, str]:
    algorithm, group, paper = row["algorithm"], row["group"], PAPERS[row["algorithm"]]
    cases = [c for c in find_cases(paper.set, data, data) if group in (c.name, c.name[:-2])]
    if not cases:
        return {}
    seeds = range(1, paper.seeds + 1)
    ours = [_outcome(case, algorithm, seed, paper, results) for case in cases for seed in seeds]
    hybrid = [_outcome(case, "hybrid", 1, paper, results) for case in cases]
    cost, vehicles = fmean(o.distance for o in ours), fmean(o.vehicles for o in ours)
    incomplete = sum(bool(outcome.unserved) for outcome in ours)
    return {
        "Algorithm": algorithm,
        "Instances": group,
        "Paper": f"{float(row['cost']):.2f}",
        "Ours": f"{cost:.2f}" + (f" ({incomplete} incomplete)" if incomplete else ""),
        "Ours over paper": "-" if incomplete else f"{cost / float(row['cost']) - 1:+z.1%}",
        "Vehicles (paper)": f"{vehicles:.1f}" + (f" ({row['vehicles']})" * bool(row["vehicles"])),
        "Seconds (paper)": f"{fmean(o.seconds for o in ours):.1f} ({row['seconds'] or '?'})",
        f"Hybrid, {_HYBRID_SECONDS} s": f"{fmean(o.distance for o in hybrid):.2f}",
    }


def _outcome(case: Case, algorithm: str, seed: int, paper: Paper, results: Path) -> Outcome:
    limit = _HYBRID_SECONDS if algorithm == "hybrid" else paper.seconds
    name = f"{paper.set}, {paper.distance}"
    run = Run(set=name, case=case, solver=algorithm, seed=seed, seconds=limit, threads=1)
    if kept := load_outcomes(results).get(run.key):
        return kept
    options = SearchOptions(algorithm=algorithm, seed=seed, time_limit=limit, threads=1)
    instance = read_instance(Path(case.path))
    found, search = solve_instance(instance, paper.distance, options, Monitor())
    outcome = Outcome(
        distance=found.cost,
        unserved=len(found.unserved),
        vehicles=len(found.tours),
        seconds=search.seconds,
    )
    append_outcome(results, run, outcome)
    print(f"{run.key}: {found.cost:.2f}", file=sys.stderr)
    return outcome


if __name__ == "__main__":
    main(sys.argv[1:])

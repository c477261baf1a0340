"""The runs that a command line asks for."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from fnmatch import fnmatchcase
from importlib.util import find_spec
from itertools import product

from benchmarks.runs import Run
from benchmarks.sets import SETS, find_cases
from benchmarks.solvers import OURS, PEER_LIBRARIES, UNSEEDED

_PEER_SECONDS = 1  # where Dispatch stops by itself


def list_runs(asked: Namespace) -> Iterator[Run]:
    """Solvers and thread counts take turns on each instance, to meet the same machine load."""
    for name in dict.fromkeys(asked.sets):
        cases = [
            case
            for case in find_cases(name, asked.data, asked.results.parent)
            if any(fnmatchcase(case.name, pattern) for pattern in asked.only)
        ]
        seeds = range(1, 1 + (asked.seeds or SETS[name].seeds))
        solvers = _solvers(name, asked.solvers)
        for case, seed, solver, threads in product(cases, seeds, solvers, asked.threads):
            if seed > 1 and solver in UNSEEDED:
                continue
            seconds = asked.seconds or SETS[name].seconds
            if solver not in OURS:
                seconds = seconds or _PEER_SECONDS
            yield Run(
                set=name, case=case, solver=solver, seed=seed, seconds=seconds, threads=threads
            )


def _solvers(name: str, asked: list[str]) -> list[str]:
    groups = {"ablations": tuple(OURS), "peers": SETS[name].peers}
    solvers = []
    for solver in dict.fromkeys(each for word in asked for each in groups.get(word, (word,))):
        if solver not in (*OURS, *SETS[name].peers):
            print(f"{name}: {solver} is not set up for this set.", file=sys.stderr)
        elif solver not in OURS and not find_spec(PEER_LIBRARIES[solver]):
            print(f"{name}: {solver} needs pip install '.[benchmarks]'.", file=sys.stderr)
        else:
            solvers.append(solver)
    return solvers

"""Wraps the HiGHS solver, for linear programs that constrain differences of times."""

from collections.abc import Mapping, Sequence

import highspy
import numpy as np

UNBOUNDED = highspy.kHighsInf

Terms = Mapping[int, float]  # a factor for each of some variables

_HIGHS_OPTIONS: dict[str, bool | float | str] = {
    "output_flag": False,
    "presolve": "off",  # it takes longer than these small programs do
    "mip_rel_gap": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
}


class InfeasibleError(ValueError):
    """No values of a program's variables keep all its constraints."""


class LinearProgram:
    """A program whose objectives are minimised one after another, each within the earlier optima.

    Variables are known by their column numbers, and go to HiGHS in batches with their constraints.
    That is many times quicker than its algebraic interface.

    Attributes:
        values: Each variable's value at the last optimum.
    """

    def __init__(self) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _HIGHS_OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._bounds: list[tuple[float, float]] = []  # of every variable
        self._new_rows: list[tuple[Terms, float, float]] = []
        self.values: list[float] = []

    def variable(self, lowest: float = 0, highest: float = UNBOUNDED) -> int:
        """Add a variable with these bounds, and return its number."""
        self._bounds.append((lowest, highest))
        return len(self._bounds) - 1

    def constrain(self, terms: Terms, at_least: float = 0, at_most: float = UNBOUNDED) -> None:
        """Require the sum of the terms to lie between the two bounds."""
        self._new_rows.append((terms, at_least, at_most))

    def excess(self, terms: Terms, limit: float) -> int:
        """Add a variable that is at least what the terms' sum exceeds `limit` by, and return it."""
        excess = self.variable()
        self.constrain({**terms, excess: -1}, -UNBOUNDED, limit)
        return excess

    def minimise(self, terms: Terms) -> int:
        """Return the least sum of some terms with whole factors, and hold later solutions to it."""
        if not terms:
            return 0
        least = round(self.solve(terms))
        self.constrain(terms, -UNBOUNDED, least)
        return least

    def decide(self, switches: Sequence[int], terms: Terms) -> None:
        """Fix each of the variables `switches` at 0 or 1, so that the terms' sum can be least."""
        if not switches:
            return
        self._send()
        count, columns = len(switches), np.array(switches, np.int32)
        self._highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        self.solve(terms)
        chosen = np.round([self.values[switch] for switch in switches])
        self._highs.changeColsIntegrality(count, columns, np.zeros(count, np.uint8))
        self._highs.changeColsBounds(count, columns, chosen, chosen)

    def solve(self, terms: Terms) -> float:
        """Return the least sum of the terms, and set `values`. Raise `InfeasibleError` if none."""
        self._send()
        costs = np.zeros(len(self._bounds))
        costs[list(terms)] = list(terms.values())
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise InfeasibleError
        self.values = list(self._highs.getSolution().col_value)
        return float(self._highs.getObjectiveValue())

    def _send(self) -> None:
        """Give HiGHS the variables and the constraints that it does not have yet."""
        if bounds := self._bounds[self._highs.getNumCol() :]:
            self._highs.addVars(len(bounds), *np.array(bounds, float).T.copy())
        if self._new_rows:
            rows, lowest, highest = zip(*self._new_rows, strict=True)
            starts = np.cumsum([0, *map(len, rows[:-1])], dtype=np.int32)
            columns = np.array([column for row in rows for column in row], np.int32)
            factors = np.array([factor for row in rows for factor in row.values()], float)
            limits = np.array(lowest, float), np.array(highest, float)
            self._highs.addRows(len(rows), *limits, len(columns), starts, columns, factors)
            self._new_rows.clear()

"""Times that must be kept apart, as a linear program."""

import highspy
import numpy as np

UNBOUNDED = highspy.kHighsInf


class LinearProgram:
    """HiGHS by column number, which is several times quicker than its algebraic interface."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("solver", "simplex")

    def variable(self, lowest: float, highest: float, cost: float = 0) -> int:
        self._highs.addCol(cost, lowest, highest, 0, np.empty(0, np.int32), np.empty(0))
        return self._highs.getNumCol() - 1

    def keep_apart(
        self, earlier: int, later: int, at_least: float = 0, at_most: float = UNBOUNDED
    ) -> None:
        self._constrain({later: 1, earlier: -1}, at_least, at_most)

    def charge_for_gap(self, one: int, other: int, cost: float) -> None:
        above, below = self.variable(0, UNBOUNDED, cost), self.variable(0, UNBOUNDED, cost)
        self._constrain({one: 1, other: -1, above: -1, below: 1}, 0, 0)

    def solve(self) -> list[float] | None:
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return list(self._highs.getSolution().col_value)

    @property
    def cost(self) -> float:
        return float(self._highs.getObjectiveValue())

    def _constrain(self, factors: dict[int, float], lowest: float, highest: float) -> None:
        columns = np.array(list(factors), np.int32)
        self._highs.addRow(lowest, highest, len(factors), columns, np.array([*factors.values()]))

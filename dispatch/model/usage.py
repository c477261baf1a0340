"""What the fleet did and cost in a period."""

import datetime
from collections import Counter
from dataclasses import dataclass, field


@dataclass(kw_only=True)
class Figures:
    """The figures of a department, a vehicle, a driver, a day or the whole period.

    docs/usage.md defines each.

    Attributes:
        refusals: The number of refused requests, by the reason's code.
    """

    requests: int = 0
    trips: int = 0
    riders: int = 0
    no_shows: int = 0
    late_cancels: int = 0
    cancelled: int = 0
    missed: int = 0
    not_called: int = 0
    refusals: Counter[str] = field(default_factory=Counter)
    distance_km: float = 0
    empty_km: float = 0
    odometer_km: float = 0
    hours: float = 0
    cost: float = 0


@dataclass(frozen=True, kw_only=True)
class Usage:
    """A period's figures, in four breakdowns that each add up to the total. Nothing is rounded.

    Attributes:
        departments, vehicles, drivers: By name. What belongs to none stands under "".
        cost_parts: The cost of the `distance`, the `fixed` cost, and that of the `hours_out`.
        left_open: The dates of `days` that are not closed, and so count as planned.
        unplanned: The dates that lack a plan, though they had requests or may have had.
        faults: Why a date's plan or closing could not be read.
        questioned: The dates and vehicles whose odometer readings are in question.
    """

    first: datetime.date
    last: datetime.date
    total: Figures
    departments: dict[str, Figures]
    vehicles: dict[str, Figures]
    drivers: dict[str, Figures]
    days: dict[datetime.date, Figures]
    cost_parts: dict[str, float]
    left_open: tuple[datetime.date, ...] = ()
    unplanned: tuple[datetime.date, ...] = ()
    faults: tuple[tuple[datetime.date, str], ...] = ()
    questioned: tuple[tuple[datetime.date, str], ...] = ()

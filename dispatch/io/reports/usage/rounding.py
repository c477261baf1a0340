"""Rounds a period's figures so that each breakdown still adds up to the total."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from dispatch.model.usage import Figures, Usage
from dispatch.text.habits import km_per_unit

_Name = TypeVar("_Name")

_DISTANCES = ("distance_km", "empty_km", "odometer_km")
_COST_DECIMALS = 2


def shown_usage(usage: Usage) -> Usage:
    """Return the usage as people read it: to one decimal, and in the office's unit of distance."""
    return rounded_usage(usage, 1, km_per_unit())


def rounded_usage(usage: Usage, places: int, unit_km: float = 1) -> Usage:
    """Return the usage with cost to two decimals, and distances and hours to so many `places`.

    Its departments, vehicles and drivers are in order of cost, the highest first.
    """
    decimals = dict.fromkeys([*_DISTANCES, "hours"], places) | {"cost": _COST_DECIMALS}

    def value(figures: Figures, name: str) -> float:
        return float(getattr(figures, name)) / (unit_km if name in _DISTANCES else 1)

    totals = {name: round(value(usage.total, name), decimals[name]) for name in decimals}

    def rounded(rows: Mapping[_Name, Figures]) -> dict[_Name, Figures]:
        copies = {key: replace(figures) for key, figures in rows.items()}
        for name, total in totals.items():
            parts = apportion([value(each, name) for each in rows.values()], total, decimals[name])
            for figures, part in zip(copies.values(), parts, strict=True):
                setattr(figures, name, part)
        return copies

    parts = apportion(list(usage.cost_parts.values()), totals["cost"], _COST_DECIMALS)
    return replace(
        usage,
        total=replace(usage.total, **totals),  # type: ignore[arg-type]
        departments=_by_cost(rounded(usage.departments)),
        vehicles=_by_cost(rounded(usage.vehicles)),
        drivers=_by_cost(rounded(usage.drivers)),
        days=rounded(usage.days),
        cost_parts=dict(zip(usage.cost_parts, parts, strict=True)),
    )


def apportion(parts: Sequence[float], total: float, decimals: int) -> list[float]:
    """Round each part up or down so that they add up to `total`, by the largest remainder."""
    scale: int = 10**decimals
    units = [math.floor(each * scale) for each in parts]
    by_remainder = sorted(range(len(parts)), key=lambda n: units[n] - parts[n] * scale)
    for index in by_remainder[: round(total * scale) - sum(units)]:
        units[index] += 1
    return [each / scale for each in units]


def _by_cost(rows: Mapping[str, Figures]) -> dict[str, Figures]:
    """What has no name comes last."""
    return dict(sorted(rows.items(), key=lambda row: (not row[0], -row[1].cost, row[0])))

"""usage.json: a period's usage for other programs."""

import json
from collections.abc import Mapping

from dispatch.io.plan_codec import PlainData
from dispatch.io.reports.usage.rounding import rounded_usage
from dispatch.model.usage import Figures, Usage

FORMAT = 1

_NO_NAME = "(none)"
_OF_REQUESTS = ("requests", "refused", "refusals")  # which belong to no vehicle and no driver


def usage_json(usage: Usage) -> bytes:
    """Return the content of usage.json, in which distances are kilometres."""
    usage, left_open = rounded_usage(usage, 3), set(usage.left_open)
    document = {
        "format": FORMAT,
        "from": usage.first,
        "to": usage.last,
        **_figures(usage.total),
        "cost_parts": usage.cost_parts,
        "departments": _rows(usage.departments),
        "vehicles": _rows(usage.vehicles, without=_OF_REQUESTS),
        "drivers": _rows(usage.drivers, without=_OF_REQUESTS),
        "days": [
            {"date": date, "closed": date not in left_open, **_figures(figures)}
            for date, figures in usage.days.items()
        ],
        "unplanned_dates": usage.unplanned,
        "unreadable": [{"date": date, "message": cause} for date, cause in usage.faults],
        "questioned_odometers": [{"date": date, "vehicle": id} for date, id in usage.questioned],
    }
    text = json.dumps(document, indent=2, ensure_ascii=False, default=str) + "\n"
    return text.encode(errors="backslashreplace")


def _figures(figures: Figures) -> PlainData:
    data = vars(figures).copy()
    refusals = data.pop("refusals")
    return data | {"refused": refusals.total(), "refusals": dict(refusals.most_common())}


def _rows(rows: Mapping[str, Figures], without: tuple[str, ...] = ()) -> list[PlainData]:
    return [
        {"name": name or _NO_NAME} | {k: v for k, v in _figures(each).items() if k not in without}
        for name, each in rows.items()
    ]

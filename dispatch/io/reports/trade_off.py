"""A replayed period at each price of an hour out: a table, and a plot of distance against hours."""

import math
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from dispatch.io.reports.plots import new_plot, plot_bytes
from dispatch.io.reports.replay_figures import period_totals, replay_title
from dispatch.io.reports.text.phrases import distance_heading
from dispatch.model import Replay
from dispatch.text.language import local_number
from dispatch.text.message import tr, trn
from dispatch.text.wording import listed, printable

_MARGIN = 0.1  # of each axis's range, left free on either side for labels
_LEAST_RANGE = 0.1  # of an axis's highest value, so that a trifle does not look like a choice
_LETTER_WIDTH, _LINE_HEIGHT = 0.013, 0.04  # of a label, as shares of the axes
_GAP = 0.02  # about a point's width, likewise
_SIDES = (1, 1), (1, 0), (-1, -1), (-1, 0)  # to try in turn; a falling curve crosses the others
_TITLE_WIDTH = 72  # characters


class TradeOffRow(NamedTuple):
    """The period's totals at one price, in the order of `trade_off_headings`."""

    price: float
    distance: float
    hours_out: float
    rider_hours: float
    vehicle_days: int
    served: int


class PointLabel(NamedTuple):
    """The text beside one or more points of the plot."""

    text: str
    hours_out: float
    distance: float
    side: tuple[int, int]  # 1 for right or above, -1 for left or below, and 0 for level


class _Box(NamedTuple):
    """A rectangle's centre and size, as shares of the axes."""

    x: float
    y: float
    width: float
    height: float

    def overlaps(self, other: "_Box") -> bool:
        is_level = 2 * abs(self.y - other.y) < self.height + other.height
        return is_level and 2 * abs(self.x - other.x) < self.width + other.width

    def sticks_out(self) -> bool:
        return 2 * abs(self.x - 0.5) + self.width > 1 or 2 * abs(self.y - 0.5) + self.height > 1


def trade_off_headings() -> list[str]:
    """Return the heading of each field of a `TradeOffRow`."""
    times = tr("Hours out"), tr("Riders' extra hours")
    return [tr("Cost per hour"), distance_heading(), *times, tr("Vehicle-days"), tr("Served")]


def trade_off_rows(replay: Replay) -> list[TradeOffRow]:
    """Return a row for each price, the lowest first."""
    totals = {point.cost_per_hour: period_totals(point.plans) for point in replay.trade_off}
    return [
        TradeOffRow(
            price, each.distance, each.hours_out, each.rider_hours, each.vehicle_days, each.served
        )
        for price, each in totals.items()
    ]


def own_price(replay: Replay) -> float:
    """Return the office's own `cost_per_hour`, at which the rest of the replay is planned."""
    return replay.plans[0].rules.cost_per_hour


def format_price(price: float) -> str:
    """Return a price with no more decimals than it has."""
    return local_number(price, len(f"{price:.6f}".rstrip("0").partition(".")[2]))


def trade_off_notes(replay: Replay) -> list[str]:
    """Return a sentence on each price that stays the same in every row."""
    if not replay.trade_off:
        return []
    price = format_price(replay.plans[0].rules.rider_cost_per_hour)
    notes: list[str] = [tr("At every price, rider_cost_per_hour stays at {price}.", price=price)]
    fleet = (vehicle for plan in replay.plans for vehicle in plan.day.vehicles)
    if ids := list(dict.fromkeys(each.id for each in fleet if each.cost_per_hour is not None)):
        notes.append(
            trn(
                "{ids} keeps its own cost_per_hour.",
                "{ids} keep their own cost_per_hour.",
                len(ids),
                ids=listed(ids),
            )
        )
    return notes


def trade_off_plot(replay: Replay) -> bytes:
    """Return a PNG file of distance against hours out, with a labelled point for each price."""
    rows = trade_off_rows(replay)
    title = textwrap.fill(printable(replay_title(replay)), _TITLE_WIDTH, max_lines=3)
    figure, axes = new_plot(title, tr("Hours out"), distance_heading())
    hours, distances = [row.hours_out for row in rows], [row.distance for row in rows]
    axes.set(xlim=_limits(hours), ylim=_limits(distances))
    axes.plot(hours, distances, marker="o", label=tr("Each label is a cost per hour"))
    own = next(row for row in rows if row.price == own_price(replay))
    name = tr("Your setting: {price}", price=format_price(own.price))
    spot = own.hours_out, own.distance
    axes.plot(*spot, "o", color="C1", ms=12, mew=2, fillstyle="none", label=name)
    if len({row.served for row in rows}) > 1:
        axes.plot([], [], " ", label=tr("* Serves fewer requests"))
    for text, x, y, (across, up) in point_labels(rows):
        sides = {"ha": "left" if across > 0 else "right", "va": ("top", "center", "bottom")[up + 1]}
        axes.annotate(text, (x, y), (7 * across, 4 * up), textcoords="offset points").set(**sides)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(lambda value, _: format_price(value))
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return plot_bytes(figure, ".png")


def point_labels(rows: Sequence[TradeOffRow]) -> list[PointLabel]:
    """Return the prices as labels, each on a free side of its point if there is one.

    Points that touch share a label. A price that serves fewer requests than another is starred.
    """
    most = max(row.served for row in rows)
    left, right = _limits([row.hours_out for row in rows])
    bottom, top = _limits([row.distance for row in rows])
    groups: dict[tuple[float, float], list[TradeOffRow]] = {}
    for row in rows:
        spot = (row.hours_out - left) / (right - left), (row.distance - bottom) / (top - bottom)
        near = next((each for each in groups if math.dist(each, spot) < _GAP), spot)
        groups.setdefault(near, []).append(row)

    labels, taken = [], list[_Box]()
    for (x, y), group in groups.items():
        text = " / ".join(format_price(row.price) + "*" * (row.served < most) for row in group)
        width = len(text) * _LETTER_WIDTH
        across, up = (width + _GAP) / 2, (_LINE_HEIGHT + _GAP) / 2
        boxes = [_Box(x + i * across, y + j * up, width, _LINE_HEIGHT) for i, j in _SIDES]
        # A label that is level with another point, and near it, would be taken for that point's.
        others = [_Box(*spot, 3 * _GAP, 0) for spot in groups if spot != (x, y)]
        clashes = [sum(map(box.overlaps, taken + others)) + box.sticks_out() for box in boxes]
        best = clashes.index(min(clashes))
        taken.append(boxes[best])
        labels.append(PointLabel(text, group[0].hours_out, group[0].distance, _SIDES[best]))
    return labels


def _limits(values: Sequence[float]) -> tuple[float, float]:
    """Return the ends of an axis that shows these values."""
    low, high = min(values), max(values)
    half = (0.5 + _MARGIN) * (max(high - low, _LEAST_RANGE * high) or 1)
    return max((low + high) / 2 - half, 0), (low + high) / 2 + half

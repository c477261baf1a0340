"""The canvas that the studies' plots share."""

import io
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def new_plot(title: str, x_label: str, y_label: str) -> tuple["Figure", "Axes"]:
    """Return an empty figure and its axes. The title is shown as it is written."""
    from matplotlib.figure import Figure  # not pyplot, whose state all threads share

    figure = Figure(figsize=(8, 4.8), layout="constrained")
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
    axes.set_title(title, parse_math=False)
    axes.grid(alpha=0.3)
    return figure, axes


def plot_bytes(figure: "Figure", suffix: str) -> bytes:
    """Return the content of a figure's file, in the format that `suffix` names."""
    picture = io.BytesIO()
    figure.savefig(picture, format=suffix.removeprefix("."), dpi=150)
    return picture.getvalue()

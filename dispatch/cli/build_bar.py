"""What the user sees while roads and addresses are built from an extract."""

import sys
from contextlib import ExitStack
from typing import TYPE_CHECKING

from dispatch.cli.terminal import say

if TYPE_CHECKING:
    from rich.progress import Progress

    from dispatch.travel.extract.building import BuildStep


class BuildBar(ExitStack):
    """Says once that an extract is being prepared, and at a terminal shows each build's bar."""

    def __init__(self) -> None:
        super().__init__()
        self._is_announced = False
        self._bar: Progress | None = None

    def show(self, step: "BuildStep | None") -> None:
        """Show a step, or take the bar away if there is none."""
        if step is None:
            self._bar = None
            return self.close()
        if not self._is_announced:
            say(f"Preparing {step.file}. This happens once for each map.", err=True)
            self._is_announced = True
        if sys.stderr.isatty():
            self._bar = self._bar or self._new_bar()
            self._bar.update(self._bar.task_ids[0], completed=step.fraction, description=step.doing)

    def _new_bar(self) -> "Progress":
        from rich import console, progress

        bar = progress.Progress(
            progress.BarColumn(bar_width=20),
            progress.TimeElapsedColumn(),
            "{task.description}",
            console=console.Console(stderr=True),
            refresh_per_second=4,
            transient=True,
        )
        bar.add_task("", total=1)
        self.enter_context(bar)
        # Ctrl-C may end the process at once, and must not leave the cursor hidden.
        bar.console.show_cursor()
        return bar

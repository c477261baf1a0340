"""What the user sees during a search, and what Ctrl-C does to it."""

import functools
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from types import FrameType

from dispatch.cli.terminal import INTERRUPTED, say
from dispatch.optimizer.options import Monitor, SearchProgress
from dispatch.text.habits import distance_symbol, km_per_unit
from dispatch.text.wording import counted
from dispatch.workflows.context import Context

Describe = Callable[[SearchProgress], str]  # the best plan so far, in the command's own terms

QUIET_SECONDS = 0.5  # a shorter search shows no bar


@contextmanager
def showing_progress(context: Context, describe: Describe) -> Iterator[Context]:
    """Give a context whose searches show a progress bar, and stop early on Ctrl-C."""
    with ExitStack() as cleanup:
        display = _Display(cleanup, describe)
        previous = signal.signal(signal.SIGINT, display.on_interrupt)
        cleanup.callback(signal.signal, signal.SIGINT, previous)
        announce = functools.cache(_announce_compiling)  # once, however many searches there are
        monitor = Monitor(on_compile=announce, on_progress=display.on_progress, stop=display.stop)
        yield replace(context, monitor=monitor)


def describe_day(progress: SearchProgress) -> str:
    """Return the best plan so far of an office's day, for the progress bar."""
    distance = f"{progress.distance / km_per_unit():,.1f} {distance_symbol()}"
    return f"{distance}, {counted(progress.unserved_jobs, 'leg')} unserved"


class _Display:
    def __init__(self, cleanup: ExitStack, describe: Describe) -> None:
        self.stop = threading.Event()
        self._cleanup, self._describe = cleanup, describe
        self._has_plan = False
        self._show: Callable[[SearchProgress], None] | None = None

    def on_progress(self, progress: SearchProgress) -> None:
        self._has_plan = True
        if progress.seconds >= QUIET_SECONDS and sys.stderr.isatty():
            self._show = self._show or self._cleanup.enter_context(_progress_bar(self._describe))
            self._show(progress)

    def on_interrupt(self, number: int, frame: FrameType | None) -> None:
        if not self._has_plan:
            # There is nothing to save, and the compiler can swallow a KeyboardInterrupt.
            os.write(sys.stderr.fileno(), b"\nInterrupted before there was a plan.\n")
            os._exit(INTERRUPTED)
        if self.stop.is_set():
            raise KeyboardInterrupt
        self.stop.set()


def _announce_compiling() -> None:
    say("Compiling the optimizer. This happens once, and takes up to a minute.", err=True)


@contextmanager
def _progress_bar(describe: Describe) -> Iterator[Callable[[SearchProgress], None]]:
    import rich.console
    import rich.progress

    with rich.progress.Progress(
        "Searching",
        rich.progress.BarColumn(bar_width=20),
        "{task.description}",
        console=rich.console.Console(stderr=True),
        refresh_per_second=4,
        transient=True,
    ) as bar:
        task = bar.add_task("", total=1)

        def show(progress: SearchProgress) -> None:
            figures = f"{progress.seconds:.0f} s, {describe(progress)}"
            bar.update(task, completed=progress.fraction, description=figures)

        yield show

"""The command `serve`, and the serving of the demo."""

import os
import signal
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from dispatch.cli import flags
from dispatch.cli.command import command
from dispatch.cli.nightly import log_with_time
from dispatch.cli.terminal import say
from dispatch.optimizer.options import Monitor
from dispatch.workflows.context import Context

ADDRESS_FLAGS: dict[str, Any] = {
    "desk_host": Annotated[
        str | None, flags.flag("ADDRESS", "To listen on.", "--host", default="127.0.0.1")
    ],
    "desk_port": Annotated[
        int | None, flags.flag("N", "To listen on; 0 for any that is free.", "--port", default=8000)
    ],
}
_Schedule = Annotated[bool, typer.Option("--schedule", help="Also import and plan every night.")]
_EXIT_SECONDS = 3
_NO_TLS = (
    "Warning: the desk is open to the network without TLS, so passwords and riders' details can be "
    "read on the way. Put a TLS proxy in front of it, and set desk_url to its https address."
)


@command("db", "out", "travel", imports=True, **ADDRESS_FLAGS)
def serve(context: Context, schedule: _Schedule = False) -> None:
    """Open the desk in the browser, for dispatchers, staff and drivers, until stopped.

    An empty folder is first set up as by dispatch init.
    While no dispatcher can sign in, it prints a link that makes one.
    """
    from dispatch.workflows.desk.opening import open_desk
    from dispatch.workflows.users.managing import link_to
    from dispatch.workflows.users.signing_in import invite_first_dispatcher

    def greet(context: Context) -> None:
        if secret := invite_first_dispatcher(context):
            link = link_to(context.settings.desk_address, secret)
            say("To make the first dispatcher, open this link within an hour:", f"  {link}")

    _serve(open_desk(context), greet, schedule=schedule)


def serve_sample(context: Context) -> None:
    """Serve a sample office, which is deleted afterwards, and print a link for each role."""
    from dispatch.workflows.desk.sample import make_sample_office

    say("Setting up a sample office. The first time, that takes up to a minute.")
    with tempfile.TemporaryDirectory(prefix="dispatch-demo-") as folder:
        sample, ways_in = make_sample_office(context, Path(folder))

        def greet(context: Context) -> None:
            say("Open one role in each browser or private window. Nothing is kept.")
            for each in ways_in:
                role = each.user.role.capitalize()
                say(f"  {role:<11}{each.as_text(context.settings.desk_address)}")

        _serve(sample, greet, schedule=False)


def _serve(context: Context, greet: Callable[[Context], None], *, schedule: bool) -> None:
    from dispatch.nightly.scheduler import run_schedule
    from dispatch.web.guards.headers import is_local
    from dispatch.web.server import serving
    from dispatch.workflows.desk.opening import load_optimizer
    from dispatch.workflows.night.runner import NightRunner

    settings, log = context.settings, log_with_time(context)
    night = replace(context, monitor=Monitor(), open_stores={})  # it reopens its store
    runner, stop = NightRunner(night, log) if schedule else None, night.monitor.stop
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    # No progress bar can be drawn from the server's threads.
    with serving(replace(context, on_build_step=lambda step: None), log) as desk:
        url = settings.desk_url or ""
        if not url.startswith("https:") and (url or not is_local(settings.desk_host)):
            say(_NO_TLS, err=True)
        say(f"The desk is at {desk.settings.desk_address}. Ctrl-C stops it.")
        greet(desk.context)
        threading.Thread(target=load_optimizer, args=[desk.context], daemon=True).start()
        if runner:
            log(f"Planning every night at {settings.schedule_time:%H:%M}.")
            run_schedule(night, runner, once=False)
        while not stop.is_set():
            time.sleep(0.1)  # on Windows, a signal does not wake a wait on a lock
    log("Stopped.")
    # A normal exit waits for any search, though the store survives any end.
    deadline = threading.Timer(_EXIT_SECONDS, os._exit, [0])
    deadline.daemon = True
    deadline.start()

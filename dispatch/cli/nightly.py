"""The commands `schedule` and `status`."""

import contextlib
import os
import signal
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from dispatch.cli.command import command
from dispatch.cli.terminal import NEEDS_ATTENTION, aligned, say
from dispatch.clock import report_moment, utc_now
from dispatch.optimizer.options import Monitor
from dispatch.text.habits import local_sentence
from dispatch.text.wording import alert_lines, counted, figure_lines, first_lines, section
from dispatch.workflows.context import Context, Listener

if TYPE_CHECKING:
    from dispatch.workflows.night.status import DateStatus

_Once = Annotated[bool, typer.Option("--once", help="Do what is due, and exit.")]


@command("input", "db", "out", "sync", "travel", "schedule_time", "timezone", imports=True)
def schedule(context: Context, once: _Once = False) -> None:
    """Import and plan every night, until stopped.

    A run that was missed is caught up, and one that fails is tried again.
    """
    from dispatch.nightly.scheduler import run_schedule
    from dispatch.workflows.night.due import next_run
    from dispatch.workflows.night.runner import FAILURES_BEFORE_ALERT, NightRunner

    settings, log = context.settings, log_with_time(context)
    monitor = Monitor(on_compile=lambda: log("Compiling the optimizer, which happens once."))
    context = replace(context, monitor=monitor)
    runner, coming = NightRunner(context, log), next_run(settings.local(utc_now()), settings)
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: monitor.stop.set())
    log(f"Store {context.store_label}. The next run is at {report_moment(coming)}.")
    has_ended = run_schedule(context, runner, once=once)
    if monitor.stop.is_set():
        log("Stopped.")
    elif not runner.has_run and not runner.failures:
        log("Nothing is due.")
    if not has_ended:
        os._exit(0)  # a normal exit would wait for the thread, and the store survives any end
    if once and runner.failures >= FAILURES_BEFORE_ALERT:
        raise typer.Exit(NEEDS_ATTENTION)


def log_with_time(context: Context) -> Listener:
    """Return a function that prints each line of a text after the office's time."""

    def log(text: str) -> None:
        moment = f"{context.settings.local(utc_now()):%Y-%m-%d %H:%M:%S}"
        with contextlib.suppress(OSError):  # a log on a full disk must not end the process
            say(*(f"{moment} {line}" for line in text.split("\n")))

    return log


@command("db", "schedule_time", "timezone")
def status(context: Context) -> None:
    """Show the last runs, the next one, whether tomorrow is planned, and the days left open.

    Exits with 1 if a plan is overdue or out of date, or the night's run is failing.
    """
    from dispatch.io.reports.text.closing import describe_dates
    from dispatch.workflows.night.status import office_status

    state, settings = office_status(context), context.settings
    figures = {
        "Today": _describe_date(state.today),
        "Tomorrow": _describe_date(state.tomorrow),
        "Next run": f"{report_moment(state.next_run)}, {settings.timezone or state.now.tzname()}",
    }
    if state.left_open:
        advice = "Close each with dispatch close --date DATE."
        figures["Left open"] = f"{describe_dates(state.left_open)}. {advice}"
    rows = []
    for run, summary in state.runs:
        started = report_moment(settings.local(run.started_at))
        rows.append(
            [started, f"{run.command} {run.date or ''}", run.outcome, local_sentence(summary)]
        )
    say(
        *alert_lines(state.alerts),
        f"Store {context.store_label}",
        *figure_lines(figures),
        *section("Last runs", aligned(rows) if rows else ["None yet."]),
        *section("Questions", first_lines(state.questions)),
        *section("Needs attention", state.alarms),
    )
    if state.alarms:
        raise typer.Exit(NEEDS_ATTENTION)


def _describe_date(status: "DateStatus") -> str:
    date, booked, plan, is_outdated, rejected, is_closed = status
    text = f"not planned, {counted(booked, 'request')}" if booked else "no requests"
    if plan:
        text = f"planned, version {plan.version}, {plan.served} of {plan.requests} served"
        text += f", {counted(rejected, 'row')} rejected" if rejected else ""
        text += "" if plan.published_at else ", but its files are not written"
        text += ", but the requests or the fleet have changed since" if is_outdated else ""
    return f"{date} {date:%a}: {text}" + (", closed" if is_closed else "")

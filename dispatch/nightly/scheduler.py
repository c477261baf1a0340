"""The process that keeps watch, until it is told to stop."""

import datetime
import logging
import os
import signal
import threading
import time
from collections.abc import Callable

from apscheduler.schedulers.background import BackgroundScheduler

from dispatch.nightly.watch import ATTEMPTS_BEFORE_TELLING, Watch
from dispatch.optimizer.options import Monitor
from dispatch.settings import Settings

_TICK_SECONDS = 1
_GRACE_SECONDS = 10


def keep_watch(
    settings: Settings, log: Callable[[str], None], greeting: str, *, once: bool
) -> bool:
    """Returns False if `once` gave up.

    The job only asks what is due. One at the set time would be lost while the machine is off or
    asleep, and APScheduler's can fire twice, or not at all, across a clock change.
    """
    monitor = Monitor(on_compile=lambda: log("Compiling the optimizer, which happens once."))
    watch, at_work, is_done = Watch(settings, monitor, log), threading.Lock(), threading.Event()

    def tick() -> None:
        with at_work:
            if not is_done.is_set() and not monitor.stop.is_set():
                watch.tick()
                if once and not 0 < watch.failures < ATTEMPTS_BEFORE_TELLING:
                    is_done.set()

    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: monitor.stop.set())
    logging.getLogger("apscheduler").setLevel(logging.ERROR)  # it warns of each tick that it skips
    scheduler = BackgroundScheduler(timezone=datetime.UTC)
    now = datetime.datetime.now(datetime.UTC)
    seconds = min(_TICK_SECONDS, settings.retry_seconds)
    scheduler.add_job(tick, "interval", seconds=seconds, next_run_time=now, misfire_grace_time=None)
    log(greeting)
    scheduler.start()
    while not monitor.stop.is_set() and not is_done.is_set():
        time.sleep(0.1)  # on Windows, a signal does not wake a wait on a lock
    scheduler.shutdown(wait=False)

    if monitor.stop.is_set():
        has_ended = at_work.acquire(timeout=_GRACE_SECONDS)
        log("Stopped.")
        if not has_ended:  # the compiler or a server is keeping it; the store survives any end
            os._exit(0)
        at_work.release()
    elif not watch.has_run and not watch.failures:
        log("Nothing is due.")
    return watch.failures < ATTEMPTS_BEFORE_TELLING or not once

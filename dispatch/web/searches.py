"""Plans dates in the background, so that a page can show the progress and stop it."""

import datetime
import threading
import traceback
from dataclasses import replace

from dispatch.errors import DispatchError, StoppedError
from dispatch.optimizer.options import Monitor, SearchProgress
from dispatch.text.message import tr
from dispatch.workflows.context import Context, Listener
from dispatch.workflows.desk.updating import update_plan


class RunningSearch:
    """The planning of one date.

    Attributes:
        progress: None until the search has its first plan.
        problems: What went wrong, once it has ended.
    """

    def __init__(self, context: Context, date: datetime.date, log: Listener) -> None:
        self.progress: SearchProgress | None = None
        self.problems: list[str] = []
        self.is_running, self.stop = True, threading.Event()
        context = replace(context, monitor=Monitor(on_progress=self._hear, stop=self.stop))
        threading.Thread(target=self._run, args=(context, date, log), daemon=True).start()

    def _hear(self, progress: SearchProgress) -> None:
        self.progress = progress

    def _run(self, context: Context, date: datetime.date, log: Listener) -> None:
        try:
            self.problems = list(update_plan(context, date, None).problems)
        except StoppedError:
            self.problems = [tr("Planning was stopped before there was a plan.")]
        except DispatchError as error:
            self.problems = [error.message]
        except Exception:
            log(traceback.format_exc())
            self.problems = [tr("Dispatch has a fault. Its log has the details.")]
        finally:
            self.is_running = False


class Searches:
    """The latest search of each date."""

    def __init__(self, log: Listener) -> None:
        self._by_date: dict[datetime.date, RunningSearch] = {}
        self._lock, self._log = threading.Lock(), log

    def start(self, context: Context, date: datetime.date) -> None:
        """Plan a date afresh, unless that is being done."""
        with self._lock:
            if not self.running(date):
                self._by_date[date] = RunningSearch(context, date, self._log)

    def running(self, date: datetime.date) -> RunningSearch | None:
        """Return the date's search, if it has not ended."""
        search = self._by_date.get(date)
        return search if search and search.is_running else None

    def take_problems(self, date: datetime.date) -> list[str]:
        """Return what went wrong in a search that has ended, once."""
        with self._lock:
            has_ended = date in self._by_date and not self.running(date)
            return self._by_date.pop(date).problems if has_ended else []

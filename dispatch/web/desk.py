"""What all the requests of one server share. Nothing in it is needed after a restart."""

import contextlib
import datetime
import threading
import time
from collections import OrderedDict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from dispatch.errors import DispatchError
from dispatch.model import Plan
from dispatch.settings import Settings
from dispatch.settings.sources import SETTINGS_FILE
from dispatch.web.guards.repeats import SentForms
from dispatch.web.guards.throttle import Throttle
from dispatch.web.searches import Searches
from dispatch.workflows.checking.answers import with_saved_answers
from dispatch.workflows.context import Context, Listener
from dispatch.workflows.desk.board import Board, read_board, read_stamps
from dispatch.workflows.uploads.trays import Trays, open_trays

_PATIENCE_SECONDS = 15  # for whoever else is planning a date
_BOARDS_KEPT = 40


@dataclass(frozen=True)
class Flash:
    """What the next page says of a form's outcome.

    Attributes:
        undo: The address and the fields of a form that takes it back.
        secret: A link or a token to copy.
    """

    lines: Sequence[str]
    is_warning: bool = False
    undo: tuple[str, Mapping[str, object]] | None = None
    secret: str = ""


@dataclass
class _KeptBoard:
    lock: threading.Lock = field(default_factory=threading.Lock)
    stamp: str = ""
    board: Board | None = None


class Desk:
    """One office, as its server has it.

    Attributes:
        flashes: Those that are yet to be shown, by session.
        drafts: The rough plan in which a trip was last tried, by its date.
        cleanup: What is to be done when the server stops.
    """

    def __init__(self, context: Context, log: Listener) -> None:
        self._context, self.log = replace(context, patience=_PATIENCE_SECONDS), log
        self._settings_saved_at = self._saved_at()
        self._boards: OrderedDict[tuple[datetime.date, str], _KeptBoard] = OrderedDict()
        self._lock, self._outage_logged_in = threading.Lock(), -1.0
        self.flashes: dict[str, list[Flash]] = {}
        self.drafts: dict[datetime.date, Plan] = {}
        self.searches, self.sent_forms, self.throttle = Searches(log), SentForms(), Throttle()
        self.cleanup = contextlib.ExitStack()
        self._trays: Trays | None = None

    @property
    def settings(self) -> Settings:
        """The office's settings."""
        return self._context.settings

    @property
    def context(self) -> Context:
        """The office's context, with any answers on reading that have been saved since."""
        if (saved_at := self._saved_at()) != self._settings_saved_at:
            with contextlib.suppress(DispatchError):  # the file may be in the middle of an edit
                self._context = with_saved_answers(self._context)
                self._settings_saved_at = saved_at
        return self._context

    @property
    def trays(self) -> Trays:
        """The uploads that wait. Their folder is made on first use, and goes with the desk."""
        with self._lock:
            self._trays = self._trays or self.cleanup.enter_context(open_trays())
            return self._trays

    def board(self, context: Context, date: datetime.date) -> Board:
        """Return a date as it now stands. It is read once for all who look at it."""
        stamp, key = read_stamps(context, date).board, (date, context.language)
        with self._lock:
            kept = self._boards[key] = self._boards.pop(key, _KeptBoard())
            if len(self._boards) > _BOARDS_KEPT:
                self._boards.popitem(last=False)
        with kept.lock:
            if not kept.board or kept.stamp != stamp:
                kept.board, kept.stamp = read_board(context, date), stamp
            return kept.board

    def log_outage(self, error: DispatchError) -> None:
        """Log that the store is out of reach, at most once a minute, as every page keeps asking."""
        if (minute := time.monotonic() // 60) != self._outage_logged_in:
            self._outage_logged_in = minute
            self.log(f"Error: {error}")

    def _saved_at(self) -> int:
        with contextlib.suppress(OSError):
            return (self._context.folder / SETTINGS_FILE).stat().st_mtime_ns
        return 0

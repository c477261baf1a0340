"""The log of imports, plans and nights."""

import contextlib
import datetime
from collections.abc import Iterator, Sequence

from sqlmodel import Session, col, select, update

from dispatch.clock import utc_now
from dispatch.errors import DispatchError, StoppedError, StoreError, shortage_error
from dispatch.store.connection import Store
from dispatch.store.tables import StoredRun
from dispatch.text.message import in_standard_habits

RUNNING, DONE, FAILED, STOPPED = "running", "done", "failed", "stopped"

_LATEST_FIRST = select(StoredRun).order_by(col(StoredRun.number).desc())
_LATEST_NIGHTLY = _LATEST_FIRST.where(StoredRun.command == "nightly").limit(1)


def new_run(command: str, date: datetime.date | None = None) -> StoredRun:
    """Return a run that starts now. It is not stored yet."""
    return StoredRun(command=command, date=date, started_at=utc_now())


def begin_run(store: Store, run: StoredRun) -> None:
    """Store a run, and mark as stopped the earlier ones of its kind that never ended.

    The caller holds the lock, so those must have been killed.
    """
    killed = update(StoredRun).filter_by(command=run.command, outcome=RUNNING)
    if run.command == "plan":
        killed = killed.filter_by(date=run.date)
    with store.writing() as session:
        session.exec(killed.values(outcome=STOPPED))
        session.add(run)


def end_run(run: StoredRun, outcome: str, *lines: str) -> StoredRun:
    """Give a run its outcome and the last lines of its log, and return it."""
    run.outcome, run.finished_at = outcome, utc_now()
    run.log = "\n".join([*run.log.splitlines(), *map(in_standard_habits, lines)])
    return run


def save_run(store: Store, run: StoredRun) -> None:
    """Store a run, or update it."""
    with store.writing() as session:
        session.merge(run)


@contextlib.contextmanager
def recording_failure(store: Store, run: StoredRun) -> Iterator[None]:
    """Store the run as failed or stopped if the block raises."""
    try:
        yield
    except BaseException as error:
        if isinstance(error, StoppedError | KeyboardInterrupt):
            end_run(run, STOPPED)
        else:
            end_run(run, FAILED, describe_failure(error))
        with contextlib.suppress(StoreError, MemoryError):  # the first error is the one to report
            save_run(store, run)
        raise


def describe_failure(error: BaseException) -> str:
    """Return an error's text for a log, saying so if it is a bug."""
    if isinstance(error, DispatchError):
        return error.message
    if shortage := shortage_error(error):
        return str(shortage)
    return f"Dispatch has a fault: {type(error).__name__}: {error}"


def summary_line(run: StoredRun) -> str:
    """Return the most telling line of a run's log."""
    lines = run.log.splitlines() or [""]
    if run.command == "plan" and run.outcome == DONE:
        return " ".join(
            ("".join(lines[1:2]) or lines[0]).split()
        )  # a replan begins with its changes
    return " ".join(lines[0 if run.command == "import" else -1].split())


def last_runs(session: Session, count: int) -> Sequence[StoredRun]:
    """Return the latest runs, oldest first."""
    return session.exec(_LATEST_FIRST.limit(count)).all()[::-1]


def dates_planned_since(session: Session, moment: datetime.datetime) -> list[datetime.date]:
    """Return the dates whose planning has ended since that moment, or has not ended."""
    is_recent = (col(StoredRun.finished_at) >= moment) | (col(StoredRun.outcome) == RUNNING)
    dates = session.exec(select(col(StoredRun.date)).filter_by(command="plan").where(is_recent))
    return sorted(set(filter(None, dates)))


def has_nightly_runs(session: Session) -> bool:
    """Return whether the scheduler has ever run on this store."""
    return session.exec(_LATEST_NIGHTLY).first() is not None


def has_succeeded(session: Session, night: datetime.date) -> bool:
    """Return whether any run of a night is done."""
    return session.exec(_LATEST_NIGHTLY.filter_by(date=night, outcome=DONE)).first() is not None


def last_nightly_run(session: Session, night: datetime.date) -> StoredRun | None:
    """Return the latest run of a night.

    The next night's counts too, as a clock that is put back returns to a night that is over.
    """
    nights = col(StoredRun.date).between(night, night + datetime.timedelta(days=1))
    return session.exec(_LATEST_NIGHTLY.where(nights)).first()

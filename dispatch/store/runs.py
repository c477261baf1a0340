"""The log of imports, plans and nights."""

import contextlib
import datetime
from collections.abc import Iterator, Sequence

from sqlmodel import Session, col, select, update

from dispatch.clock import utc_now
from dispatch.model import DispatchError
from dispatch.store.connection import Store, StoreError
from dispatch.store.tables import Run

RUNNING, DONE, FAILED, STOPPED = "running", "done", "failed", "stopped"


class StoppedError(Exception):
    """The scheduler was told to stop."""


def new_run(command: str, date: datetime.date | None = None) -> Run:
    return Run(command=command, date=date, started_at=utc_now())


def begin_run(store: Store, run: Run) -> None:
    """The caller holds the lock, so an earlier run of its kind that never ended was killed."""
    killed = update(Run).filter_by(command=run.command, outcome=RUNNING)
    if run.command == "plan":
        killed = killed.filter_by(date=run.date)
    with store.writing() as session:
        session.exec(killed.values(outcome=STOPPED))
        session.add(run)


def end_run(run: Run, outcome: str, *lines: str) -> Run:
    run.outcome, run.finished_at = outcome, utc_now()
    run.log = "\n".join([*run.log.splitlines(), *lines])
    return run


def save_run(store: Store, run: Run) -> None:
    with store.writing() as session:
        session.merge(run)


@contextlib.contextmanager
def recording_failure(store: Store, run: Run) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        if isinstance(error, StoppedError | KeyboardInterrupt):
            end_run(run, STOPPED)
        else:
            end_run(run, FAILED, describe_failure(error))
        with contextlib.suppress(StoreError):  # the first error is the one to report
            save_run(store, run)
        raise


def describe_failure(error: BaseException) -> str:
    if isinstance(error, DispatchError):
        return str(error)
    return f"Dispatch has a fault: {type(error).__name__}: {error}"


def gist(run: Run) -> str:
    """The line of its log that says most."""
    lines = run.log.splitlines() or [""]
    if run.command == "plan" and run.outcome == DONE:
        return " ".join((lines[1] or lines[0]).split())  # a replan begins with its changes
    return " ".join(lines[0 if run.command == "import" else -1].split())


def last_runs(session: Session, count: int) -> Sequence[Run]:
    return session.exec(select(Run).order_by(col(Run.number).desc()).limit(count)).all()[::-1]


def has_nightly_runs(session: Session) -> bool:
    return session.exec(select(Run).where(Run.command == "nightly").limit(1)).first() is not None


def last_nightly_run(session: Session, night: datetime.date) -> Run | None:
    """Or of the night after, since a clock that is put back returns to a night that is over."""
    nights = col(Run.date).between(night, night + datetime.timedelta(days=1))
    query = select(Run).where(Run.command == "nightly", nights)
    return session.exec(query.order_by(col(Run.number).desc()).limit(1)).first()

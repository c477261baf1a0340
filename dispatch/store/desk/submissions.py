"""Keeps what staff and drivers send in."""

import datetime
from dataclasses import asdict, fields

from sqlalchemy import ColumnElement
from sqlmodel import Session, select

from dispatch.clock import utc_now
from dispatch.model.submission import Submission, SubmissionState
from dispatch.store.column_types import storable
from dispatch.store.rows import Values
from dispatch.store.tables import StoredSubmission

_COLUMNS = [StoredSubmission.table().c[each.name] for each in fields(Submission)]


def load_submissions(
    session: Session, *conditions: ColumnElement[bool], **values: object
) -> list[Submission]:
    """Return those that meet the conditions and have these values, oldest first."""
    query = StoredSubmission.table().select().filter_by(**values).where(*conditions)
    rows = session.connection().execute(query.with_only_columns(*_COLUMNS).order_by("number"))
    return [Submission(**row._asdict()) for row in rows]


def is_delivered(session: Session, key: str) -> bool:
    """Return whether a submission with this key is stored."""
    return bool(session.exec(select(StoredSubmission.number).filter_by(form_key=key)).first())


def save_submission(session: Session, submission: Submission, key: str) -> None:
    """Add a submission, which the store numbers."""
    values: Values = storable(asdict(submission)) | {"number": None, "form_key": key}
    session.add(StoredSubmission(**values))


def settle(
    session: Session, number: int, state: SubmissionState, author: str, **changes: object
) -> None:
    """Record what has become of a submission, and who decided that."""
    values = {"state": state, "settled_by": author, "settled_at": utc_now()}
    session.get_one(StoredSubmission, number).sqlmodel_update(values | changes)


def decline_changes(session: Session, id: str, date: datetime.date | None, author: str) -> None:
    """Decline what waits about a request that is cancelled, on one date or on all."""
    for each in load_submissions(session, request=id, state="waiting"):
        if each.kind in ("change", "ready") and date in (None, each.date):
            settle(session, each.number, "declined", author)

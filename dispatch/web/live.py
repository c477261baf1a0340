"""The server's side of templates/desk/scripts/live.js."""

import datetime
import hashlib

from fastapi import Response

from dispatch.web.visitor import Visitor
from dispatch.workflows.desk.board import read_stamps

UNCHANGED = 204


def stamp_of(visitor: Visitor, date: datetime.date, *more: object) -> str:
    """Return what changes whenever a page about a date may have. Take it before the content."""
    state = read_stamps(visitor.context, date), visitor.user, *more
    return hashlib.sha256(repr(state).encode()).hexdigest()[:16]


def unchanged() -> Response:
    """Return the answer to a page that is up to date."""
    return Response(status_code=UNCHANGED)

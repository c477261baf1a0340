"""Says what went wrong: as a page, a part of one, or JSON."""

from collections.abc import Sequence

from fastapi import Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse

from dispatch.errors import (
    BusyError,
    DispatchError,
    FieldsError,
    NotFoundError,
    StaleError,
    StoreError,
)
from dispatch.text.message import tr
from dispatch.web.rendering import page
from dispatch.web.visitor import Visitor

_STATUSES = {NotFoundError: 404, StaleError: 409, BusyError: 409, StoreError: 503}


def status_of(error: DispatchError) -> int:
    """Return the HTTP status of a workflow's error."""
    return next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 422)


def error_response(visitor: Visitor, error: DispatchError | RequestValidationError) -> Response:
    """Return the response to an error that no form has shown beside its fields."""
    if isinstance(error, RequestValidationError):
        fields = {_field_of(each["loc"]): each["msg"] for each in error.errors()}
        return failure(visitor, 422, tr("This address or form has a mistake in it."), fields)
    if isinstance(error, FieldsError):
        fields = {name: visitor.worded(problem) for name, problem in error.problems.items()}
        return failure(visitor, 422, " ".join(fields.values()), fields)
    return failure(visitor, status_of(error), visitor.explain(error))


def failure(
    visitor: Visitor, status: int, problem: str, fields: dict[str, str] | None = None
) -> Response:
    """Return a response that says what the problem is."""
    if not visitor.is_program:
        return page(visitor, "failure", status, problem=problem, is_signed_out=status == 401)
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else None
    return JSONResponse({"message": problem, "fields": fields or {}}, status, headers)


def _field_of(location: Sequence[str | int]) -> str:
    """Return the name after "body" or "query". Broken JSON has only a position there."""
    return [each for each in location[:2] if isinstance(each, str)][-1]

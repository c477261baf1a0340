"""Puts the desk's routes together."""

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException

from dispatch.text.language import use_language
from dispatch.text.message import tr
from dispatch.web.api import routes as api
from dispatch.web.desk import Desk
from dispatch.web.failures import failure
from dispatch.web.pages import (
    account,
    board,
    booking,
    changes,
    closing,
    driving,
    fleet,
    own_trips,
    plans,
    requests,
    shared,
    sign_in,
    spreadsheets,
    usage,
    users,
)
from dispatch.web.visitor import Visitor

_MODULES = (
    *(sign_in, shared, account, users, board, changes, plans, booking, requests),
    *(closing, usage, fleet, spreadsheets, own_trips, driving, api),
)


def create_app(desk: Desk) -> FastAPI:
    """Return the application of an office. `Protection` must be put around it."""
    # FastAPI's own pages of documentation are open to all, and load from a CDN.
    app = FastAPI(openapi_url=None, telemetry={"tracing": False, "metrics": False, "logs": False})
    app.state.desk = desk
    for module in _MODULES:
        app.include_router(module.router)
    app.add_exception_handler(HTTPException, _failed)
    app.add_exception_handler(Exception, _failed)
    return app


def _failed(request: Request, error: Exception) -> Response:
    visitor = getattr(request.state, "visitor", None) or Visitor(request)
    status = error.status_code if isinstance(error, HTTPException) else 500
    with use_language(visitor.language):
        problems = {
            404: tr("There is no such page."),
            405: tr("There is no such page."),
            500: tr("Dispatch has a fault. Its log has the details."),
        }
        mistake = tr("This address or form has a mistake in it.")
        return failure(visitor, status, problems.get(status, mistake))

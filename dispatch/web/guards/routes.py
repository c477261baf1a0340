"""The only kind of route that the desk has: one that first checks who asks, and for what."""

import hmac
from collections.abc import Callable, Coroutine
from typing import Any, ClassVar, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse
from fastapi.routing import APIRoute
from starlette.middleware.body_limit import RequestBodyLimitMiddleware
from starlette.types import Receive, Scope, Send

from dispatch.errors import DispatchError
from dispatch.text.habits import use_habits
from dispatch.text.language import use_language
from dispatch.text.message import tr
from dispatch.web.failures import error_response, failure
from dispatch.web.guards.headers import is_from_another_site
from dispatch.web.visitor import Visitor

Who = Literal["dispatcher", "staff", "driver", "program", "stranger"]
_Handler = Callable[[Request], Coroutine[Any, Any, Response]]

PEOPLE: tuple[Who, ...] = ("dispatcher", "staff", "driver")
_LARGEST_FORM = 1_000_000  # bytes
_MOST_FIELDS, _MOST_FILES = 25_000, 20  # closing the largest day takes a field for each leg


class GuardedRoute(APIRoute):
    """A route for the `roles`. Nothing of a request's body is read before they are checked."""

    roles: ClassVar[tuple[Who, ...]]
    largest_body: ClassVar[int]

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Serve a request, unless its body is too large."""
        await RequestBodyLimitMiddleware(super().handle, self.largest_body)(scope, receive, send)

    def get_route_handler(self) -> _Handler:
        """Return the handler, which runs in the visitor's language and shows errors."""
        handler = super().get_route_handler()

        async def guarded(request: Request) -> Response:
            visitor = request.state.visitor = Visitor(request)
            try:
                await run_in_threadpool(visitor.identify)
            except DispatchError as error:
                visitor.desk.log_outage(error)
                with use_language(visitor.language):
                    return failure(visitor, 503, visitor.explain(error))
            with use_language(visitor.language), use_habits(visitor.desk.settings.habits):
                try:
                    return self._refusal(visitor) or await _serve(visitor, handler)
                except (DispatchError, RequestValidationError) as error:
                    return error_response(visitor, error)
                finally:
                    await request.close()

        return guarded

    def _refusal(self, visitor: Visitor) -> Response | None:
        request = visitor.request
        if "stranger" in self.roles or visitor.role in self.roles:
            return None
        if visitor.role != "stranger":
            return failure(visitor, 403, tr("This page is not for your role."))
        if visitor.is_program:
            return failure(visitor, 401, tr("Send a valid token, as Authorization: Bearer TOKEN."))
        if visitor.is_script or request.method != "GET":
            return failure(visitor, 401, tr("You are signed out, so nothing was done."))
        wanted = f"{request.url.path}?{request.url.query}".rstrip("?")
        return RedirectResponse(f"/sign-in?{urlencode({'next': wanted})}", 303)


def routes_for(*roles: Who, largest_body: int = _LARGEST_FORM, **options: Any) -> APIRouter:
    """Return a router whose routes only these roles may use."""
    kind = type("RouteOfRoles", (GuardedRoute,), {"roles": roles, "largest_body": largest_body})
    return APIRouter(route_class=kind, include_in_schema="program" in roles, **options)


async def _serve(visitor: Visitor, handler: _Handler) -> Response:
    """Handle a request. A page's form must come from the desk's own page, and counts once."""
    request = visitor.request
    if request.method in ("GET", "HEAD") or visitor.is_program:
        return await handler(request)
    if is_from_another_site(request, visitor.desk.settings):
        return failure(visitor, 403, tr("This came from another site, so nothing was done."))
    visitor.sent = await request.form(max_fields=_MOST_FIELDS, max_files=_MOST_FILES)
    token = visitor.form.get("csrf", "").encode(errors="replace")
    is_signing_in = request.url.path == "/sign-in"  # which has no session yet
    if not (is_signing_in or hmac.compare_digest(token, visitor.csrf_token.encode())):
        problem = tr("This page is from an earlier session, so nothing was done. Load it again.")
        return failure(visitor, 403, problem)
    if is_signing_in or not visitor.form.get("key"):
        response = await handler(request)
    else:
        response = await visitor.desk.sent_forms.once(visitor.form_key, lambda: handler(request))
    if visitor.is_script and isinstance(
        response, RedirectResponse
    ):  # which it would follow blindly
        return Response(status_code=204, headers={"Location": response.headers["location"]})
    return response

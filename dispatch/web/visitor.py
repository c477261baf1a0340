"""Who has sent a request, and what they have sent."""

import datetime
import hashlib
import hmac
import json
from dataclasses import replace
from functools import cached_property
from typing import Annotated

from fastapi import Depends, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import BeforeValidator
from starlette.datastructures import FormData

from dispatch.columns import FIRST_DATE, LAST_DATE
from dispatch.errors import DispatchError, StoreError
from dispatch.model.user import User
from dispatch.text.message import tr
from dispatch.web.desk import Desk, Flash
from dispatch.web.guards.headers import is_encrypted
from dispatch.web.wording import worded
from dispatch.workflows.context import Context
from dispatch.workflows.users.signing_in import SignIn, identify

API = "/api/v1"

_OFFICE = ("dispatcher", "program")


class Visitor:
    """The sender of one request. A program is known by its token, and a person by a cookie.

    Attributes:
        is_script: Whether a page's script asks, and so wants only a part of a page.
        sent: The form that was posted, with any files.
    """

    def __init__(self, request: Request) -> None:
        self.request, self.sent = request, FormData()
        self.desk: Desk = request.app.state.desk
        self.is_program = request.url.path.startswith("/api/")
        self.is_script = "x-requested-with" in request.headers
        self._is_encrypted = is_encrypted(request, self.desk.settings)
        # Cookies know no ports, and one computer may serve several offices.
        self._cookie = f"{'__Host-' * self._is_encrypted}dispatch-{self.desk.settings.desk_port}"
        self.session = request.cookies.get(self._cookie, "")
        self.signed_in: User | None = None

    def identify(self) -> None:
        """Look the token or the session up in the store."""
        scheme, _, token = self.request.headers.get("authorization", "").partition(" ")
        if self.is_program and scheme.lower() == "bearer":
            self.signed_in = identify(self.desk.context, token.strip(), "token")
        elif self.session and not self.is_program:
            self.signed_in = identify(self.desk.context, self.session, "session")

    @property
    def user(self) -> User:
        """The user, on a route that is not for strangers."""
        assert self.signed_in
        return self.signed_in

    @property
    def role(self) -> str:
        """The user's role, or "stranger"."""
        return self.signed_in.role if self.signed_in else "stranger"

    @property
    def language(self) -> str:
        """The user's language, or else the office's."""
        return (self.signed_in and self.signed_in.language) or self.desk.settings.language

    @property
    def office(self) -> Context:
        """The context for a change. Plans, files and mail are in the office's language."""
        return replace(self.desk.context, user=self.signed_in.name if self.signed_in else "")

    @property
    def context(self) -> Context:
        """The context for what is only shown, in the user's language."""
        return replace(self.office, language=self.language)

    @cached_property
    def form(self) -> dict[str, str]:
        """The posted fields, but for files. Of several with one name, it has the last."""
        return {name: value for name, value in self.sent.items() if isinstance(value, str)}

    @property
    def form_key(self) -> str:
        """What stays the same when this form is sent again unchanged, and never otherwise."""
        fields = sorted((name, text) for name, text in self.form.items() if name != "csrf")
        content = json.dumps([self.user.number, self.request.url.path, fields])
        return hashlib.sha256(content.encode()).hexdigest()

    @property
    def csrf_token(self) -> str:
        """What a form must carry, and another site cannot know."""
        return hmac.digest(self.session.encode(errors="replace"), b"csrf", "sha256").hex()

    def worded(self, message: str) -> str:
        """Return a workflow's message for this visitor. Only the office gets hints at names."""
        return worded(message, without_hints=self.role not in _OFFICE)

    def explain(self, error: DispatchError) -> str:
        """Return an error for this visitor. Only the office is told where its store is."""
        if isinstance(error, StoreError) and self.role not in _OFFICE:
            return tr("The desk cannot reach its store. Try again soon.")
        return self.worded(error.message)

    def tell(self, *flashes: Flash | str) -> None:
        """Have the next page show these."""
        shown = [each if isinstance(each, Flash) else Flash([each]) for each in flashes]
        if shown:
            self.desk.flashes.setdefault(self.session, []).extend(shown)

    def redirect(self, path: str, *flashes: Flash | str) -> RedirectResponse:
        """Return the end of a form that has taken effect. The next page shows the flashes."""
        self.tell(*flashes)
        return RedirectResponse(path, 303)

    def set_session(self, response: Response, session: SignIn | None) -> None:
        """Give the browser a session, or take its own away."""
        response.set_cookie(
            self._cookie,
            session.secret if session else "",
            expires=session.expires_at.astimezone(datetime.UTC) if session else 0,
            secure=self._is_encrypted,
            httponly=True,
            samesite="lax",
        )
        self.session = session.secret if session else ""


async def _visitor(request: Request) -> Visitor:
    visitor: Visitor = request.state.visitor
    return visitor


def _written_as_date(text: object) -> datetime.date:
    """Pydantic would also take a number, for a moment in 1970."""
    date = datetime.date.fromisoformat(str(text))
    if not FIRST_DATE <= date <= LAST_DATE:
        raise ValueError(f"should be from {FIRST_DATE} to {LAST_DATE}")
    return date


# The types of routes' parameters.
Guest = Annotated[Visitor, Depends(_visitor)]
Date = Annotated[datetime.date, BeforeValidator(_written_as_date)]

"""The sign-in page, which also opens links. It is all that a stranger may see.

A link has its secret after a #, which a browser does not send. So it is in no proxy's log, and the
preview of a messaging app does not use it up.
"""

import re

from fastapi import Response

from dispatch.errors import DispatchError, NotFoundError
from dispatch.text.message import tr, trn
from dispatch.web.assets import OPEN_ASSETS, asset_response
from dispatch.web.forms import FormState
from dispatch.web.guards.routes import routes_for
from dispatch.web.rendering import page
from dispatch.web.visitor import Guest, Visitor
from dispatch.workflows.users import signing_in
from dispatch.workflows.users.managing import standard_name
from dispatch.workflows.users.signing_in import Invitation, NotAdmittedError, SignIn

router = routes_for("stranger")

_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")


@router.get("/sign-in")
def show(visitor: Guest, next: str = "") -> Response:
    """Show the form."""
    return page(visitor, "sign_in", form=FormState({"next": next}), invitation=None)


@router.get("/sign-in/{name}")
def asset(name: str) -> Response:
    """Give the page's own style sheet or script."""
    if name not in OPEN_ASSETS:
        raise NotFoundError(tr("There is no such page."))
    return asset_response(name)


@router.post("/sign-in")
def enter(visitor: Guest) -> Response:
    """Sign in by a password or a personal link, or set a password by an invitation."""
    form, throttle = FormState.posted(visitor, ("name", "link", "next")), visitor.desk.throttle
    link, client = form.values["link"].rpartition("#")[2], visitor.request.client
    who = link or standard_name(form.values["name"]), client.host if client else ""
    if wait := throttle.attempt(*who):
        response = page(visitor, "sign_in", 429, form=_too_soon(form, wait), invitation=None)
        response.headers["Retry-After"] = str(wait)
        return response
    try:
        opened = (
            signing_in.open_link(visitor.context, link)
            if link
            else signing_in.sign_in(visitor.context, who[0], visitor.form.get("password", ""))
        )
    except NotAdmittedError as error:
        visitor.desk.log(f"A sign-in from {who[1]} has failed.")
        return page(visitor, "sign_in", 401, form=form.failed(visitor, error), invitation=None)
    throttle.forgive(*who)
    if isinstance(opened, Invitation):
        return _set_password(visitor, opened, link)
    return _admit(visitor, opened)


def _set_password(visitor: Visitor, invitation: Invitation, link: str) -> Response:
    form = FormState({"name": visitor.form.get("name", ""), "link": link, "password": ""})
    if "password" not in visitor.form:
        return page(visitor, "sign_in", form=form, invitation=invitation)
    try:
        password, name = visitor.form["password"], form.values["name"]
        return _admit(visitor, signing_in.accept_invitation(visitor.context, link, password, name))
    except DispatchError as error:
        return page(
            visitor, "sign_in", 422, form=form.failed(visitor, error), invitation=invitation
        )


def _admit(visitor: Visitor, session: SignIn) -> Response:
    if visitor.signed_in:
        signing_in.sign_out(visitor.office, visitor.session)
    wanted = visitor.form.get("next", "")
    response = visitor.redirect(wanted if _OWN_PATH.fullmatch(wanted) else "/")
    visitor.set_session(response, session)
    return response


def _too_soon(form: FormState, seconds: int) -> FormState:
    problem = trn(
        "Too many attempts have failed. Try again in {count} second.",
        "Too many attempts have failed. Try again in {count} seconds.",
        seconds,
    )
    return FormState(form.values, failure=problem)

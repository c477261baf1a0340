"""A user's own language and password, and signing out."""

from fastapi import Response

from dispatch.errors import DispatchError
from dispatch.text.language import use_language
from dispatch.text.message import tr
from dispatch.web.forms import FormState
from dispatch.web.guards.routes import PEOPLE, routes_for
from dispatch.web.rendering import page
from dispatch.web.visitor import Guest
from dispatch.workflows.users import managing, signing_in

router = routes_for(*PEOPLE)


@router.get("/account")
def show(visitor: Guest) -> Response:
    """Show the forms."""
    return page(visitor, "account", form=FormState({"language": visitor.language}))


@router.post("/account/language")
def set_language(visitor: Guest) -> Response:
    """Set the language of the user's pages."""
    cells = {"language": visitor.form.get("language", "")}
    user = managing.edit_user(visitor.office, visitor.user.name, cells)
    with use_language(user.language or visitor.desk.settings.language):
        return visitor.redirect("/account", tr("Saved."))


@router.post("/account/password")
def set_password(visitor: Guest) -> Response:
    """Change the password, which signs the user out everywhere else."""
    old, new = (visitor.form.get(name, "") for name in ("old_password", "password"))
    form = FormState({"language": visitor.language, "old_password": "", "password": ""})
    who = visitor.user.name, "signed in"
    try:
        if visitor.desk.throttle.attempt(*who):
            raise DispatchError(tr("Too many attempts have failed. Try again later."))
        session = signing_in.change_password(visitor.office, visitor.user.name, old, new)
    except DispatchError as error:
        return page(visitor, "account", 422, form=form.failed(visitor, error))
    visitor.desk.throttle.forgive(*who)
    visitor.session = session.secret
    response = visitor.redirect("/account", tr("Your password is changed."))
    visitor.set_session(response, session)
    return response


@router.post("/sign-out")
def sign_out(visitor: Guest) -> Response:
    """End the session, and clear what a driver's phone has kept."""
    signing_in.sign_out(visitor.office, visitor.session)
    response = visitor.redirect("/sign-in")
    visitor.desk.flashes.pop(visitor.session, None)
    visitor.set_session(response, None)
    response.headers["Clear-Site-Data"] = '"storage"'
    return response

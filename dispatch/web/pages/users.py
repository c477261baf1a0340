"""The list of users, and their links and tokens."""

from fastapi import Response

from dispatch.errors import DispatchError, NotFoundError
from dispatch.model.user import User
from dispatch.text.message import tr
from dispatch.web.desk import Flash
from dispatch.web.forms import FormState
from dispatch.web.guards.routes import routes_for
from dispatch.web.rendering import page
from dispatch.web.visitor import Guest, Visitor
from dispatch.workflows.users import managing
from dispatch.workflows.users.managing import WayIn

router = routes_for("dispatcher", prefix="/users")

_EDITED = ("role", "full_name", "vehicle", "language")


@router.get("")
def show_all(visitor: Guest) -> Response:
    """List the users, with a form for one more."""
    return _listing(visitor, FormState({"role": "staff"}))


@router.post("")
def add(visitor: Guest) -> Response:
    """Add a user, and show their link or token."""
    form = FormState.posted(visitor, ("name", *_EDITED))
    try:
        cells = {name: form.values[name] for name in _EDITED}
        return _show_once(visitor, managing.add_user(visitor.office, form.values["name"], cells))
    except DispatchError as error:
        return _listing(visitor, form.failed(visitor, error), 422)


@router.get("/edit")
def show(visitor: Guest, name: str) -> Response:
    """Show one user."""
    user = _find(visitor, name)
    return page(visitor, "users/edit", user=user, form=FormState.editing(_cells(user)))


@router.post("/edit")
def edit(visitor: Guest, name: str) -> Response:
    """Change a user."""
    user, form = _find(visitor, name), FormState.posted(visitor, _EDITED)
    try:
        form.check_is_fresh(_cells(user))
        if "role" in form.changes:
            _check_is_another(visitor, user)
        managing.edit_user(visitor.office, user.name, form.changes)
    except DispatchError as error:
        form = form.failed(visitor, error, _cells(user))
        return page(visitor, "users/edit", 422, user=user, form=form)
    return visitor.redirect("/users", tr("Saved."))


@router.post("/link")
def renew(visitor: Guest, name: str) -> Response:
    """Replace a user's link or token, and show the new one."""
    return _show_once(visitor, managing.renew_way_in(visitor.office, name))


@router.post("/revoke")
def revoke(visitor: Guest, name: str) -> Response:
    """Shut a user out."""
    _check_is_another(visitor, _find(visitor, name))
    name = managing.revoke_user(visitor.office, name).name
    return visitor.redirect("/users", tr("{name} cannot get in until given a new link.", name=name))


@router.post("/remove")
def remove(visitor: Guest, name: str) -> Response:
    """Remove a user."""
    _check_is_another(visitor, _find(visitor, name))
    name = managing.remove_user(visitor.office, name).name
    return visitor.redirect("/users", tr("{name} is removed.", name=name))


def _listing(visitor: Visitor, form: FormState, status: int = 200) -> Response:
    return page(
        visitor, "users/list", status, users=managing.list_users(visitor.context), form=form
    )


def _show_once(visitor: Visitor, way_in: WayIn) -> Response:
    """It goes through a redirect, so that a second click or a reload makes no second link."""
    base = visitor.desk.settings.desk_url or str(visitor.request.base_url).rstrip("/")
    lines = [way_in.instructions(visitor.desk.settings)]
    return visitor.redirect("/users", Flash(lines, secret=way_in.as_text(base)))


def _find(visitor: Visitor, name: str) -> User:
    for each in managing.list_users(visitor.context):
        if each.user.name == managing.standard_name(name):
            return each.user
    raise NotFoundError(tr("There is no such page."))


def _cells(user: User) -> dict[str, str]:
    return {name: getattr(user, name) for name in _EDITED}


def _check_is_another(visitor: Visitor, user: User) -> None:
    """So the office always keeps a dispatcher."""
    if user.number == visitor.user.number:
        raise DispatchError(tr("You cannot do that to yourself. Ask another dispatcher."))

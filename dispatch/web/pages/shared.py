"""What several roles share: the home page, styles and scripts, and the names of places."""

from fastapi import APIRouter, Response

from dispatch.web.assets import asset_response
from dispatch.web.guards.routes import PEOPLE, routes_for
from dispatch.web.pages import board
from dispatch.web.visitor import Guest
from dispatch.workflows.desk.suggestions import suggest_places

_everybody, _bookers = routes_for(*PEOPLE), routes_for("dispatcher", "staff")


@_everybody.get("/")
def home(visitor: Guest) -> Response:
    """Show today's board, or send staff and drivers to their own pages."""
    if visitor.role == "dispatcher":
        return board.show(visitor, visitor.desk.settings.today)
    return visitor.redirect("/trips" if visitor.role == "staff" else "/drive/")


@_everybody.get("/assets/{name}")
def asset(name: str) -> Response:
    """Give a style sheet or a script."""
    return asset_response(name)


@_bookers.get("/suggest/places")
def places(visitor: Guest, text: str = "") -> list[dict[str, str]]:
    """Give the places that a text may be the start of."""
    staff = None if visitor.role == "dispatcher" else visitor.user
    found = suggest_places(visitor.context, text, staff)
    return [{"value": each["name"], "detail": each["address"]} for each in found]


router = APIRouter()
router.include_router(_everybody)
router.include_router(_bookers)

"""Pages."""

from dispatch.web.guards.routes import routes_for

router = routes_for("dispatcher")


def show(visitor, date):
    """Show a date."""
    return visitor.redirect("/users")

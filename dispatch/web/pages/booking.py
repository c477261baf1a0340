"""Pages."""

from dispatch.web.guards.routes import routes_for

router = routes_for("dispatcher")

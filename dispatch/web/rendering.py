"""Renders the templates in templates/desk/."""

import datetime
import secrets
from functools import partial
from urllib.parse import urlencode

from fastapi.responses import HTMLResponse, Response

from dispatch.clock import report_clock
from dispatch.io.reports.templates import render
from dispatch.settings import Settings
from dispatch.text.language import local_date
from dispatch.text.message import tr
from dispatch.web.assets import asset_address
from dispatch.web.desk import Flash
from dispatch.web.visitor import Visitor
from dispatch.web.wording import column_label

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def page(visitor: Visitor, name: str, status: int = 200, /, **values: object) -> HTMLResponse:
    """Return a page; or for a script only its `main` block, as for a dialog."""
    desk = visitor.desk
    values.setdefault("flashes", [] if visitor.is_script else take_flashes(visitor))
    content = render(
        f"desk/{name}.html.jinja",
        layout=f"desk/{'part' if visitor.is_script else 'layout'}.html.jinja",
        visitor=visitor,
        today=desk.settings.today,
        # A part must stay the same while nothing changes, so its script makes the key.
        new_key="" if visitor.is_script else secrets.token_urlsafe(16),
        worded=visitor.worded,
        label=column_label,
        moment=partial(_moment, desk.settings),
        address=address,
        asset=asset_address,
        **values,
    )
    return HTMLResponse(content, status)


def download(name: str, workbook: bytes) -> Response:
    """Return a workbook, to be saved under a name that holds no user's text."""
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(workbook, headers=headers, media_type=_WORKBOOK)


def take_flashes(visitor: Visitor) -> list[Flash]:
    """Return what the visitor has yet to be shown of their last forms."""
    return visitor.desk.flashes.pop(visitor.session, [])


def address(path: str, /, **query: object) -> str:
    """Return a path with a query of the values that are not None or empty."""
    given = {name: value for name, value in query.items() if value not in (None, "")}
    return f"{path}?{urlencode(given)}" if given else path


def _moment(settings: Settings, moment: datetime.datetime, *, briefly: bool = False) -> str:
    """Return a moment on the office's clock. With `briefly`, today's has no date."""
    local = settings.local(moment)
    time = report_clock(60 * local.hour + local.minute)
    if briefly and local.date() == settings.today:
        return time
    return f"{local_date(local.date(), tr('yyyy-MM-dd'))} {time}"

"""Checks the Host header of every request, and gives every response its protective headers."""

import contextlib
import ipaddress
import socket
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dispatch.io.reports.presentation import NO_TILES
from dispatch.settings import Settings

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: {tiles}; "
    "connect-src 'self' {tiles}; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
)
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "strict-origin",  # some servers of tiles want one
    "X-Content-Type-Options": "nosniff",
}
_WRONG_HOST = (
    "This desk does not go by that name. Whoever installed it can set desk_url to this address."
)


class Protection:
    """Wraps the whole application, so that its errors get the headers too."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        tiles = "" if settings.tiles == NO_TILES else _origin_pattern(settings.tiles)
        self._headers = _HEADERS | {"Content-Security-Policy": _POLICY.format(tiles=tiles)}
        self._names = {"localhost", settings.desk_host.lower(), socket.gethostname().lower()}
        self._names |= {str(urlsplit(settings.desk_url).hostname)} if settings.desk_url else set()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Serve one request."""

        async def send_protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in self._headers.items():
                    headers.setdefault(name, value)
                if is_encrypted(HTTPConnection(scope), self._settings):
                    headers["Strict-Transport-Security"] = "max-age=31536000"
            await send(message)

        is_known = self._is_own_host(Headers(scope=scope).get("host", ""))
        app = self._app if is_known else PlainTextResponse(_WRONG_HOST, 400)
        await app(scope, receive, send_protected)

    def _is_own_host(self, header: str) -> bool:
        """Another site can point its name at this computer, but it cannot be a bare IP address."""
        with contextlib.suppress(ValueError):
            parts = urlsplit(f"//{header}")
            name, _ = parts.hostname or "", parts.port  # which raises if it is no number
            if parts.netloc != header or "@" in header:
                return False
            if name in self._names:
                return True
            return ipaddress.ip_address(name).is_loopback or not is_local(self._settings.desk_host)
        return False


def is_local(host: str) -> bool:
    """Return whether only this computer can reach an address."""
    with contextlib.suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host.lower() == "localhost"


def is_encrypted(request: HTTPConnection, settings: Settings) -> bool:
    """Return whether the browser uses TLS, or should. A proxy that ends it may not say so."""
    return request.scope["scheme"] == "https" or (settings.desk_url or "").startswith("https:")


def is_from_another_site(request: HTTPConnection, settings: Settings) -> bool:
    """Return whether a browser says that some other site's page has sent a request."""
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    host = request.headers.get("host")
    own = None, settings.desk_url, f"http://{host}", f"https://{host}"
    return request.headers.get("origin") not in own


def _origin_pattern(address: str) -> str:
    """Return the server of an address of tiles, in which {s} stands for any subdomain."""
    parts = urlsplit(address.replace("{s}", "*"))
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"

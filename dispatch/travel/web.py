"""Fetches JSON from a server of roads or addresses over HTTP, with a time-out and retries."""

import json
import time
from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import unquote, urlsplit

import urllib3

from dispatch.text.message import tr

Parsed = TypeVar("Parsed")

_PAUSES = (0, 0.5, 1.5)  # seconds before each try
_LARGEST_REPLY = 64_000_000
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)
_TOO_LONG = (413, 414)  # HTTP statuses from a proxy in front of the server


class ServerError(Exception):
    """The server gave nothing that can be used. Its one argument is a message with the cause."""


class RefusalError(ServerError):
    """The server refused the query, so a retry would not help."""

    def __init__(self, code: str) -> None:
        super().__init__(tr("it answered {code}", code=code))
        self.code = code


def public_address(address: str) -> str:
    """Return the address without any user name and password."""
    parts = urlsplit(address)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path.rstrip('/')}"


class JsonServer:
    """The HTTP client for one server.

    It follows no redirect and uses no proxy, so nothing goes to a host that was not named.
    """

    def __init__(self, address: str, timeout: float) -> None:
        self.address, self._timeout = public_address(address), timeout
        login = unquote(urlsplit(address).netloc.rpartition("@")[0]) or None
        headers = urllib3.make_headers(
            user_agent="Dispatch", basic_auth=login, basic_auth_encoding="utf-8"
        )
        self._pool = urllib3.PoolManager(headers=headers, timeout=timeout, retries=False)

    def ask(self, path: str, parse: Callable[[Any], Parsed]) -> Parsed:
        """Fetch a path and return what `parse` makes of the JSON, or raise `ServerError`.

        A reply on which `parse` fails counts as malformed. Any failure but a refusal is retried.
        """
        for pause in _PAUSES:
            time.sleep(pause)
            try:
                return parse(self._fetch(path))
            except RefusalError:
                raise
            except ServerError as error:
                cause = error.args[0]
            except urllib3.exceptions.NewConnectionError:
                cause = tr("it cannot be reached")
            except (urllib3.exceptions.TimeoutError, TimeoutError):
                cause = tr("it did not answer in {seconds:g} s", seconds=self._timeout)
            except (urllib3.exceptions.HTTPError, OSError):
                cause = tr("the connection failed")
            except _MALFORMED:
                cause = tr("its reply was malformed")
        raise ServerError(cause)

    def close(self) -> None:
        """Close the open connections. A later query opens new ones."""
        self._pool.clear()

    def _fetch(self, path: str) -> Any:
        deadline, body = time.monotonic() + self._timeout, bytearray()
        url = self.address + path
        with self._pool.request("GET", url, preload_content=False, redirect=False) as reply:
            while chunk := reply.read1(2**20):
                body += chunk
                if time.monotonic() > deadline:  # the socket's time-out misses a slow, steady reply
                    raise TimeoutError
                if len(body) > _LARGEST_REPLY:
                    raise ValueError("too large")
        if reply.status in _TOO_LONG:
            raise RefusalError("TooBig")
        if reply.status not in (200, 400):
            raise ServerError(tr("it answered with HTTP status {code}", code=reply.status))
        document = json.loads(body)
        # OSRM always gives a code. A server of addresses gives none.
        if (code := document.get("code", "Ok" if reply.status == 200 else "")) != "Ok":
            raise RefusalError(code if str(code).isalpha() and len(code) < 40 else tr("an error"))
        return document

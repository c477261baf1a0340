"""Serves a desk with uvicorn, on a thread of its own."""

import contextlib
import socket
import threading
from collections.abc import Iterator

import uvicorn

from dispatch.errors import DispatchError
from dispatch.settings import Settings
from dispatch.web.app import create_app
from dispatch.web.desk import Desk
from dispatch.web.guards.headers import Protection
from dispatch.workflows.context import Context, Listener

_GRACE_SECONDS = 10  # for the requests under way


@contextlib.contextmanager
def serving(context: Context, log: Listener) -> Iterator[Desk]:
    """Serve an office within the block. Its `desk_port` may be 0, for any that is free."""
    with _listen(context.settings) as listener:
        port = listener.getsockname()[1]
        desk = Desk(context.with_settings(desk_port=port), log)
        config = uvicorn.Config(
            Protection(create_app(desk), desk.settings),
            lifespan="off",
            ws="none",
            log_config=None,
            access_log=False,  # an address may hold a rider's name
            server_header=False,
            timeout_keep_alive=30,
            timeout_graceful_shutdown=_GRACE_SECONDS,
        )
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield desk
        finally:
            server.should_exit = True
            thread.join(_GRACE_SECONDS + 1)
            desk.cleanup.close()


def _listen(settings: Settings) -> socket.socket:
    host, port = settings.desk_host, settings.desk_port
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=512)
    except (OSError, TypeError) as error:
        raise DispatchError(
            "Cannot serve on {host}, port {port}: {cause}. Give another --host or --port.",
            host=host,
            port=port,
            cause=str(getattr(error, "strerror", None) or error).partition(" (while")[0],
        ) from None
    # Connections inherit it. Without it, each reply on a kept connection waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener

"""Makes a form that is sent twice, as by a double click, count once."""

import asyncio
from collections import OrderedDict
from collections.abc import Awaitable, Callable

from starlette.responses import RedirectResponse, Response

_MOST_KEPT = 2_000


class SentForms:
    """The outcomes of the latest forms, by their keys. It is used on the event loop alone."""

    def __init__(self) -> None:
        self._outcomes: OrderedDict[str, asyncio.Future[Response]] = OrderedDict()

    async def once(self, key: str, handle: Callable[[], Awaitable[Response]]) -> Response:
        """Return the response to a form. One that has taken effect is not handled again."""
        if not (outcome := self._outcomes.get(key)):
            outcome = self._outcomes[key] = asyncio.ensure_future(handle())
            outcome.add_done_callback(lambda done: self._forget_unless_done(key, done))
            if len(self._outcomes) > _MOST_KEPT:
                self._outcomes.popitem(last=False)
        return await asyncio.shield(outcome)

    def _forget_unless_done(self, key: str, outcome: asyncio.Future[Response]) -> None:
        """A form that takes effect ends in a redirect. Any other may be sent again."""
        has_failed = outcome.cancelled() or outcome.exception()
        if has_failed or not isinstance(outcome.result(), RedirectResponse):
            self._outcomes.pop(key, None)

"""What a check finds."""

from typing import NamedTuple

from dispatch.model import Flag


class Finding(NamedTuple):
    message: str
    flag: Flag | None = None  # if events during the day can make it unavoidable

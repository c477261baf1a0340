"""What really happened on a date."""

import datetime
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Closing:
    """A closing records a day as it went. Each later one of the date corrects the one before.

    Attributes:
        version: That of the plan which it goes by.
    """

    version: int
    made_at: datetime.datetime
    made_by: str

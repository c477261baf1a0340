"""What staff and drivers send to the dispatcher."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from dispatch.model.request import LegKind

# The store keeps these codes: add new ones, but never rename one.
SubmissionKind = Literal[
    "request", "change", "ready", "done", "no-show", "late", "odometer-start", "odometer-end"
]
SubmissionState = Literal["waiting", "accepted", "noted", "declined", "withdrawn"]


@dataclass(frozen=True, kw_only=True)
class Submission:
    """A submission asks for a trip or a change of one, or reports what has happened.

    Attributes:
        state: An "accepted" one has been carried out. A "noted" one changes no plan, but counts
            when the day is closed.
        account: The number of the user who sent it.
        request, leg: What it is about. A new request has its id only once it is accepted.
        action: Whether a driver's report is of the "pickup" or of the "dropoff".
        amount: The minutes of a delay, or the kilometres on an odometer.
        cells: Those of a new request, or those that are to change, with any new `date`.
        reply: What the dispatcher said on declining it.
    """

    number: int = 0
    date: datetime.date
    kind: SubmissionKind
    state: SubmissionState = "waiting"
    account: int | None
    made_by: str
    made_at: datetime.datetime
    request: str = ""
    leg: LegKind | None = None
    action: str = ""
    vehicle: str = ""
    turn: int = 0
    amount: float = 0
    cells: Mapping[str, str] = field(default_factory=dict)
    reply: str = ""

    @property
    def is_about_booking(self) -> bool:
        """Whether it asks for a trip or a change, rather than reports something."""
        return self.kind in ("request", "change")

    @property
    def stands(self) -> bool:
        """Whether nobody has declined it or taken it back."""
        return self.state not in ("declined", "withdrawn")

"""What parties and drivers have been told of a date's plan, and what they have yet to hear."""

import datetime
from dataclasses import dataclass
from typing import Literal

from dispatch.model.fleet import Vehicle
from dispatch.model.request import Request
from dispatch.model.revision import Change, Flag
from dispatch.model.route import Route, Stop

Outcome = Literal["rung", "mailed", "unconfirmed", "undeliverable"]
MailState = Literal["mailed", "failed"] | None


@dataclass(frozen=True)
class Contact:
    """A party by its request's id, or a driver by the vehicle's id and the turn, from 1."""

    role: Literal["party", "driver"]
    id: str
    turn: int = 0

    @classmethod
    def party(cls, request: Request) -> "Contact":
        """Return the party of a request."""
        return cls("party", request.id)

    @classmethod
    def driver(cls, vehicle: Vehicle) -> "Contact":
        """Return the driver of a vehicle in one turn. Its only shift counts as its first turn."""
        return cls("driver", vehicle.id, max(vehicle.turn, 1))


@dataclass(frozen=True, kw_only=True)
class Notification:
    """A record that a contact was rung or mailed about one version. It names no rider.

    Attributes:
        outcome: A mail is "unconfirmed" until the server has taken it.
        is_urgent: Whether it is a mail that does not replace a call.
        address: A digest of the address that was mailed.
        fingerprint: A digest of the contact's part of that version. While the latest version gives
            the same, that one need not be read.
    """

    contact: Contact
    version: int
    outcome: Outcome
    is_urgent: bool = False
    address: str = ""
    fingerprint: str = ""
    made_at: datetime.datetime
    made_by: str


@dataclass(frozen=True, kw_only=True)
class PartyNews:
    """How a party's trip differs from an earlier plan's.

    Attributes:
        flags: Those that are new, or much worse.
        pickups: All its confirmed pickups in the latest plan, each with the vehicle.
        times: The times that the news is about.
        was_unserved: Whether the earlier plan left it out.
    """

    request: Request
    changes: tuple[Change, ...] = ()
    flags: tuple[Flag, ...] = ()
    pickups: tuple[tuple[Vehicle, Stop], ...] = ()
    times: tuple[int, ...] = ()
    was_unserved: bool = False


@dataclass(frozen=True, kw_only=True)
class DriverNews:
    """How a driver's run sheet differs from an earlier plan's. The rest is as in `PartyNews`.

    Attributes:
        vehicle: The vehicle in that driver's turn.
        relieved_by: Who drives it now, if that is somebody else.
        added, removed: The pickups that are new on the sheet, and those that have left it.
        retimed: Those that are at another time, each with the old one.
    """

    vehicle: Vehicle
    has_new_sheet: bool = False
    takes_over: bool = False
    relieved_by: str | None = None
    route: Route | None = None
    added: tuple[Stop, ...] = ()
    removed: tuple[Stop, ...] = ()
    retimed: tuple[tuple[Stop, int], ...] = ()
    flags: tuple[Flag, ...] = ()
    times: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Call:
    """One person to ring, and what to say.

    Attributes:
        label: The id by which it is ticked off.
        mail: Whether the same news has been mailed, or the mail to this party has failed.
    """

    contact: Contact
    label: str
    who: str
    phone: str
    sentence: str
    is_urgent: bool
    mail: MailState
    news: PartyNews | DriverNews


@dataclass(frozen=True, kw_only=True)
class CallList:
    """A date's calls as of one version of its plan, with the most urgent first."""

    date: datetime.date
    version: int
    calls: tuple[Call, ...]
    is_closed: bool = False

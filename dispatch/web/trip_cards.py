"""How a member of staff sees each of their trips. Nothing in a card is about anybody else."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from dispatch.columns import CANCELLED, OUTBOUND_TIMES
from dispatch.io.reports.itinerary import ServedLeg, served_legs
from dispatch.model import LegKind
from dispatch.model.submission import Submission
from dispatch.web.forms import Texts
from dispatch.web.request_form import fields_of, fields_of_cells
from dispatch.workflows.desk.board import Board
from dispatch.workflows.desk.own_trips import OwnTrips

TripState = Literal[
    "waiting", "declined", "booked", "provisional", "planned", "changing", "unserved",
    "no-show", "over", "cancelled",
]  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class TripCard:
    """A booked trip, or a request for one that was `asked` and has no `id`.

    Attributes:
        asked: The request or the latest change, if it waits or was declined.
        ready_for: The leg for which the party can now say that it is ready.
        said_ready: Its last word that it is ready for that leg, if any.
    """

    date: datetime.date
    fields: Texts
    state: TripState
    id: str = ""
    rides: Sequence[ServedLeg] = ()
    asked: Submission | None = None
    ready_for: LegKind | None = None
    said_ready: Submission | None = None

    @property
    def time(self) -> str:
        """The time that was asked for."""
        return next(filter(None, map(self.fields.get, OUTBOUND_TIMES)), "")


def trip_cards(own: OwnTrips, board_of: Callable[[datetime.date], Board]) -> list[TripCard]:
    """Return a card for each trip, in order of time."""
    cards = list(_unbooked(own.submissions))
    for row in own.rows:
        date, id = row["date"], row["id"]
        sent = [each for each in own.submissions if (each.date, each.request) == (date, id)]
        change = next((each for each in reversed(sent) if each.kind == "change"), None)
        asked = change if change and change.state in ("waiting", "declined") else None
        card = TripCard(date=date, fields=fields_of(row), state="booked", id=id, asked=asked)
        if row["status"] == CANCELLED:
            card = replace(card, state="cancelled", asked=None)
        elif date in own.planned:
            card = _as_planned(card, board_of(date))
        said = (e for e in reversed(sent) if (e.kind, e.leg) == ("ready", card.ready_for))
        cards.append(replace(card, said_ready=next(said, None)))
    return sorted(cards, key=lambda each: (each.date, each.time.zfill(5)))


def _unbooked(sent: Sequence[Submission]) -> Iterator[TripCard]:
    for each in sent:
        if each.kind == "request" and each.state in ("waiting", "declined"):
            state: TripState = "waiting" if each.state == "waiting" else "declined"
            yield TripCard(
                date=each.date, fields=fields_of_cells(each.cells), state=state, asked=each
            )


def _as_planned(card: TripCard, board: Board) -> TripCard:
    if not (plan := board.plan):
        return card
    if any(each.request.id == card.id for each in plan.overrules.no_shows):
        return replace(card, state="no-show")
    legs = served_legs(plan).get(card.id, {})
    if card.id in board.changed:
        return replace(card, state="changing" if legs else "booked")
    if not legs:
        is_refused = any(each.request.id == card.id for each in plan.unserved)
        return replace(card, state="unserved") if is_refused and board.is_held else card
    rides = [ride for own in legs.values() for ride in own if not ride.pickup.is_unconfirmed]
    will_call = rides[0].pickup.request.will_call
    if board.is_closed or (not will_call and all(e.dropoff.time < board.minute for e in rides)):
        return replace(card, state="over", rides=rides)
    ahead = [each.pickup.leg for each in rides if each.pickup.time > board.minute]
    ahead += ["return"] if will_call else []
    ready_for = ahead[0] if ahead and board.minute >= 0 else None
    state: TripState = "planned" if board.is_held else "provisional"
    return replace(card, state=state, rides=rides, ready_for=ready_for)

"""What a forgetting takes, what it leaves, and what it cannot reach."""

import datetime
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from dispatch.identity.personal.survey import UNDATED, Booker
from dispatch.workflows.forgetting.coming import ComingTrip


class PartyFound(NamedTuple):
    """The requests that have the same people and contacts. A series counts on its planned dates."""

    names: str
    requester: str
    phone: str
    email: str
    count_of_trips: int
    first: datetime.date
    last: datetime.date


@dataclass
class Forgetting:
    """The preview of a forgetting, or its outcome.

    Attributes:
        before: The date before which everybody goes, if it is by age.
        whole, partial: By person, the requests that are theirs alone, and those that have others.
        near_misses: The requests that stay, though they have a like name or the same contact.
        contacts: By person, the phone numbers and e-mail addresses that go wherever they stand.
        unmatched: The people given that nothing matches.
        trips, dates: How many requests lose something, and the dates that they are on.
        mentions: How many other notes and lines of logs lose something.
        requesters: By age, the requesters that go.
        drivers: The pseudonym of each driver who goes.
        homes: The places that get a stand-in, by name.
        shared_places: By person, their places that stay.
        coming: The trips still to come that lose something.
        obstacles: Why it cannot be done yet, and what to do.
        spreadsheets, backups, other_files: The files that it leaves, and that may hold the data.
        store: The store's file or URL, if there is one.
        changed: If it was done, the number of changed rows by table, "folders" and "files".
        failures: Why each date or file that is left to do could not be done.
    """

    before: datetime.date | None = None
    whole: list[PartyFound] = field(default_factory=list)
    partial: list[PartyFound] = field(default_factory=list)
    near_misses: list[PartyFound] = field(default_factory=list)
    contacts: list[str] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)
    trips: int = 0
    dates: list[datetime.date] = field(default_factory=list)
    mentions: int = 0
    requesters: list[str] = field(default_factory=list)
    drivers: dict[str, str] = field(default_factory=dict)
    homes: list[str] = field(default_factory=list)
    shared_places: list[str] = field(default_factory=list)
    coming: list[ComingTrip] = field(default_factory=list)
    obstacles: list[str] = field(default_factory=list)
    spreadsheets: list[Path] = field(default_factory=list)
    backups: list[Path] = field(default_factory=list)
    other_files: list[Path] = field(default_factory=list)
    store: str | None = None
    is_postgres: bool = False
    changed: Counter[str] | None = None
    failures: list[str] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        """Whether neither the store nor the reports hold anything that is to go."""
        return not (self.trips or self.mentions or self.drivers or self.homes)


def parties_of(requests: Iterable[Booker]) -> list[PartyFound]:
    """Return the requests in groups, without those that only a spreadsheet has."""
    groups: dict[tuple[str, str, str, str], list[datetime.date]] = {}
    for who in (each for each in requests if each.date != UNDATED):
        groups.setdefault((who.names, who.requester, who.phone, who.email), []).append(who.date)
    return sorted(PartyFound(*key, len(each), min(each), max(each)) for key, each in groups.items())

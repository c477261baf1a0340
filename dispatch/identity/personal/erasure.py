"""What is to be forgotten, and how each kind of cell reads without it."""

import datetime
import hashlib
import itertools
import re
import string
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from dispatch.columns import ENDS
from dispatch.identity.personal.cells import name_key, without_names
from dispatch.identity.personal.mentions import GONE, QUOTATION, Redactor, Terms
from dispatch.identity.personal.places import PlaceKey, PlaceReference
from dispatch.identity.personal.survey import (
    UNDATED,
    Booker,
    Cells,
    Survey,
    last_date_of_outage,
    last_date_of_request,
)
from dispatch.io.cells.text import folded, words
from dispatch.model import Place
from dispatch.people import Name
from dispatch.text.message import tr

# The texts of a request: those that go with its party, and those that lose only a mention.
PRIVATE_TEXTS = ("names", "phone", "email", "notes", "purpose")
OTHER_TEXTS = ("requester", "department", "outcome", "journey", "share_group")

Edit = dict[str, Any]  # the new values of the cells that change

_ID = re.compile(r"[\w-]+")


class Share(NamedTuple):
    """A person's share in a request: their `names` in it, and whether nobody else travels."""

    names: frozenset[Name] = frozenset()
    is_whole: bool = False


class ErasureScope(NamedTuple):
    """What has been chosen to go.

    Attributes:
        before: The date before which all requests lose their people, if it is by age.
        shares: The requests that people have a share in, if it is by person.
        offices: The folded requesters that stay, if it is by age.
        homes: The places that get a stand-in.
        used_later: Those of the homes that later trips still need, if it is by age.
        drivers: The names of the drivers who get a pseudonym.
        terms, kept: The terms of what goes, and those of all that stays.
    """

    terms: Terms
    kept: Terms
    homes: Collection[PlaceKey]
    drivers: Collection[str]
    before: datetime.date = datetime.date.min
    shares: Mapping[Booker, Share] = {}
    offices: Collection[str] = ()
    used_later: Collection[PlaceKey] = ()


class Erasure:
    """Gives the edits that remove a scope's personal data. Edited cells get no further edit.

    Attributes:
        homes: Each home's stand-in, or None for a place that has no position.
        pseudonyms: What each driver's name becomes.
        unshared: Finds the terms that nothing which stays has.
    """

    def __init__(self, survey: Survey, scope: ErasureScope, given: Mapping[str, str] = {}) -> None:
        """`given` are the pseudonyms of a run that was cut off, by `name_digest`."""
        self.scope, self.places = scope, survey.places
        self.is_by_age = scope.before > datetime.date.min
        self.homes = {key: survey.places.facts[key].stand_in() for key in scope.homes}
        drivers = [name for name, _ in survey.driver_names()]
        self.pseudonyms = _pseudonyms(sorted(scope.drivers), drivers, given)
        self._drivers = Redactor(Terms(self.pseudonyms), drivers)
        for driver, reason, date in survey.leaves:  # which messages give in brackets
            is_gone = self.is_old(date) or self.driver(driver) != driver
            terms = scope.terms if is_gone else scope.kept
            terms.phrases[f"({reason})"] = f"({GONE})"
            terms.quotations.add(reason)
        stand_ins = [each.name for each in self.homes.values() if each]
        kept = [*scope.kept.phrases, *self.pseudonyms.values(), *stand_ins]
        scope.terms.phrases |= self.pseudonyms
        self._all = Redactor(scope.terms, kept)
        self.unshared = Redactor(scope.terms.without(scope.kept), kept)
        self._parts = Redactor(
            Terms(dict.fromkeys(_parts_of_names(scope, self.pseudonyms), GONE)), kept
        )
        self._ids = {who.id for who in scope.shares}
        self._lines: dict[tuple[str, bool], str] = {}

    def is_old(self, date: datetime.date | None) -> bool:
        """Return whether all the people of a date are to go."""
        return date is not None and date < self.scope.before

    def is_gone(self, key: PlaceKey) -> bool:
        """Return whether a place is a home that nothing needs any more."""
        return key in self.homes and key not in self.scope.used_later

    def share_in(self, cells: Cells) -> Share | None:
        """Return the share of a request that is to go, if any."""
        if self.is_old(last_date_of_request(cells)):
            return Share(is_whole=True)
        return self.scope.shares.get(Booker.of(cells))

    def text(self, text: str, date: datetime.date | None = None) -> str:
        """Return a log or a message that concerns a date."""
        is_old = self.is_old(date)
        return "\n".join(self._line(line, is_old) for line in text.split("\n"))

    def message(self, encoded: Any, date: datetime.date | None) -> Any:
        """Return a text, or a message as `encode_message` gives it."""
        if isinstance(encoded, dict) and "code" in encoded:
            values = encoded["values"].items()
            return encoded | {"values": {name: self.message(each, date) for name, each in values}}
        return self.text(encoded, date) if isinstance(encoded, str) else encoded

    def label(self, label: str, date: datetime.date | None) -> str:
        """Return a journey's or a group's name. A new one still ties the same requests together."""
        if (self.is_by_age and not self.is_old(date)) or not self._all.finds(label):
            return label
        return f"#{hashlib.sha256(label.casefold().encode(errors='replace')).hexdigest()[:4]}"

    def driver(self, cell: str) -> str:
        """Return a cell that names drivers."""
        return self._drivers.redact(cell) if self.pseudonyms else cell

    def stand_in(self, place: PlaceReference, date: datetime.date) -> Place | None:
        """Return what takes the place of a home on a date, or None if the place stays."""
        return self.homes[key] if self._hides(key := self.places.key(place), date) else None

    def request_texts(self, cells: Cells) -> Edit:
        """Return the edit of a request's texts."""
        share = self.share_in(cells)
        if self.is_by_age and not share:
            return {}
        texts = {
            name: str(cells[name]) for name in (*PRIVATE_TEXTS, *OTHER_TEXTS) if cells.get(name)
        }
        new = {
            name: self._request_text(name, text, share or Share()) for name, text in texts.items()
        }
        return {name: text for name, text in new.items() if text != texts[name]}

    def request_row(self, cells: Cells) -> Edit:
        """Return the edit of a row of requests, which names its places."""
        edit, date = self.request_texts(cells), last_date_of_request(cells)
        for end in (*ENDS, "return_to") if self.homes else ():
            key = self.places.key(PlaceReference.of(cells, end, f"{end}_"))
            if self._hides(key, date):
                edit[end] = stand_in.name if (stand_in := self.homes[key]) else GONE
                degrees = f"{end}_latitude", f"{end}_longitude"
                edit |= {name: None for name in degrees if cells.get(name) is not None}
        return edit

    def vehicle_row(self, cells: Cells) -> Edit:
        """Return the edit of a row of vehicles."""
        texts = {name: cells[name] for name in ("driver", "other_turns") if cells.get(name)}
        return {name: new for name, text in texts.items() if (new := self.driver(text)) != text}

    def outage_row(self, cells: Cells) -> Edit:
        """Return the edit of a row of outages. Why a driver was away is personal."""
        edit, date = self.vehicle_row(cells), last_date_of_outage(cells)
        if reason := cells.get("reason"):
            is_leave = cells.get("driver") and (edit or self.is_old(date))
            new = "" if is_leave else self.remark(reason, date)
            edit |= {"reason": new} if new != reason else {}
        return edit

    def remark(self, text: str, date: datetime.date = UNDATED) -> str:
        """Return what somebody else has typed. By age, only an old one changes."""
        if self.is_by_age and not self.is_old(date):
            return text
        return self._parts.redact(self.text(text, date))

    def _hides(self, key: PlaceKey, date: datetime.date) -> bool:
        return self.is_gone(key) or (key in self.homes and self.is_old(date))

    def _line(self, line: str, is_old: bool) -> str:
        """A name that somebody else has too goes only from the lines on the person's requests."""
        if (line, is_old) not in self._lines:
            is_theirs = is_old or not self._ids.isdisjoint(_ID.findall(line))
            new = (self._all if is_theirs else self.unshared).redact(line)
            self._lines[line, is_old] = QUOTATION.sub(GONE, new) if is_old else new
        return self._lines[line, is_old]

    def _request_text(self, name: str, text: str, share: Share) -> str:
        if share.is_whole and name in PRIVATE_TEXTS:
            return ""
        if name in ("journey", "share_group"):
            return self.label(text, datetime.date.min)
        if self.is_by_age:
            return "" if name == "requester" and folded(text) not in self.scope.offices else text
        if name in ("phone", "email"):
            return self.unshared.without_contacts(text)
        if name in ("names", "requester"):
            return self.unshared.redact(without_names(text, share.names))
        # In a group's notes, a first name is enough to say whom they are about.
        is_about_them = not frozenset().union(*share.names).isdisjoint(
            word for word in words(text) if len(word) > 2
        ) or (share.names and text in self.scope.terms.quotations)
        if name not in PRIVATE_TEXTS:
            return self.unshared.redact(text)
        return "" if is_about_them else self._parts.redact(self.unshared.redact(text))


def _parts_of_names(scope: ErasureScope, drivers: Iterable[str]) -> set[str]:
    """Return the first names and surnames of those who go, if nothing that stays has them."""
    if scope.before > datetime.date.min:
        return set()
    names = [*map(name_key, drivers), *(n for each in scope.shares.values() for n in each.names)]
    shared = {word for phrase in scope.kept.phrases for word in words(phrase)}
    # With a capital, as "will" and "rose" are also common words.
    return {word.title() for name in names for word in name - shared if len(word) > 2}


def name_digest(name: str) -> str:
    """Return a short hash that all the spellings of a name share."""
    return hashlib.sha256(ascii(sorted(name_key(name))).encode()).hexdigest()[:8]


def _pseudonyms(names: list[str], taken: list[str], given: Mapping[str, str]) -> dict[str, str]:
    """Return an unused name for each driver, so that totals by driver stay apart."""
    free = (each for each in _all_pseudonyms() if each not in {*taken, *given.values()})
    chosen = {key: given.get(key) or next(free) for key in dict.fromkeys(map(name_digest, names))}
    return {name: chosen[name_digest(name)] for name in names}


def is_pseudonym(name: str) -> bool:
    """Return whether a driver's name is one that an earlier forgetting gave."""
    stem, _, letters = name.rpartition(" ")
    return stem == tr("Former driver") and letters.isupper()


def _all_pseudonyms() -> Iterator[str]:
    """They end in letters, as a cell of turns takes a name with digits only in quotation marks."""
    for length in itertools.count(1):
        for letters in itertools.product(string.ascii_uppercase, repeat=length):
            yield f"{tr('Former driver')} {''.join(letters)}"

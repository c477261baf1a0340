"""Chooses what goes with some people, who are given by name, phone number or e-mail address."""

import re
from collections.abc import Collection, Iterable, Sequence
from difflib import SequenceMatcher

from dispatch.errors import DispatchError
from dispatch.identity.personal.cells import (
    EMAIL,
    PhoneSet,
    emails_in,
    name_key,
    phones_in,
    spelt_names,
)
from dispatch.identity.personal.erasure import ErasureScope, Share
from dispatch.identity.personal.mentions import GONE, Redactor, Terms
from dispatch.identity.personal.places import PlaceKey
from dispatch.identity.personal.survey import UNDATED, Booker, Booking, Survey
from dispatch.people import Name, Party, compare_parties
from dispatch.text.wording import quoted

_PHONE = re.compile(r"[\d\s()+./\-\N{EN DASH}]+")
_FEWEST_DIGITS = 3
_ALIKE = 0.7  # difflib's ratio, for two spellings of a name in one request


def person_terms(people: Iterable[str]) -> Terms:
    """Return names, phone numbers and e-mail addresses as they were typed. Raise for any other."""
    terms = Terms()
    for text in map(str.strip, people):
        digits = "".join(filter(str.isdecimal, text))
        if EMAIL.fullmatch(text):
            terms.emails.add(text.casefold())
        elif _PHONE.fullmatch(text) and len(digits) >= _FEWEST_DIGITS:
            terms.phones.add(digits)
        elif "@" not in text and name_key(text) and any(map(str.isalpha, text)):
            terms.phrases[text] = GONE
        else:
            code = "{text} is not a name, a phone number or an e-mail address."
            raise DispatchError(code, text=quoted(text))
    return terms


class PersonSearch:
    """Finds the requests and the drivers that some terms stand for.

    Attributes:
        shares: Each version of a request that is theirs, wholly or in part.
        drivers: The drivers' names that match.
    """

    def __init__(self, survey: Survey, asked: Terms) -> None:
        self._survey, self._asked = survey, asked
        self._phones = PhoneSet(asked.phones)
        self._keys = set(map(name_key, asked.phrases))
        self._in_parts = [set(spelt_names(each)) for each in asked.phrases]
        self._trips: dict[Name, set[tuple[object, str]]] = {}
        for who in (each.who for each in survey.bookings if each.who.date != UNDATED):
            for name in spelt_names(who.names):
                self._trips.setdefault(name, set()).add((who.date, who.id))
        self.shares: dict[Booker, Share] = {}
        self._add_matches()
        self._add_other_versions()
        self._add_trips_without_contact()
        self.drivers = [
            name
            for cell in sorted(survey.drivers)
            for key, name in spelt_names(cell).items()
            if key in self._named_in(cell, is_single=True)
        ]

    def scope(self, kept_places: Collection[PlaceKey]) -> ErasureScope:
        """Return all that goes with them."""
        survey, shares = self._survey, self.shares
        whole = [each for each in survey.bookings if shares.get(each.who, Share()).is_whole]
        others = [each for each in survey.bookings if each.who not in shares]
        homes = self._homes(kept_places)
        terms = survey.terms_of(map(_without_names, whole), homes)
        terms.phrases |= self._asked.phrases | dict.fromkeys(self.spellings(), GONE)
        kept = survey.terms_of(others, survey.places.facts.keys() - homes)
        # A group's contact is taken for its first rider's, unless that one has another.
        led = survey.terms_of(each for each in survey.bookings if self._leads(each.who))
        terms.phones = self._asked.phones | (terms.phones or led.phones)
        terms.emails = self._asked.emails | (terms.emails or led.emails)
        theirs = {name for share in shares.values() for name in share.names}
        beside = [name for who in shares for name in _spellings(who)]
        beside += [name for name, _ in survey.driver_names() if name not in self.drivers]
        beside += survey.departments
        kept.phrases |= {name: GONE for name in beside if name_key(name) not in theirs}
        return ErasureScope(terms, kept, homes, self.drivers, shares=shares)

    def spellings(self) -> set[str]:
        """Return their names, as any version of a request spells them."""
        return {
            name
            for who, share in self.shares.items()
            for name in _spellings(who)
            if name_key(name) in share.names
        }

    def places_used(self) -> set[PlaceKey]:
        """Return the places of their trips, and those that are named after them."""
        named = Redactor(Terms(self._asked.phrases), map(" ".join, self._trips.keys() - self._keys))
        facts = self._survey.places.facts
        used = {
            key for each in self._survey.bookings if self._rides(each.who) for key in each.places
        }
        if any(len(name) > 1 for name in self._keys):  # "Ana" has no claim to Santa Ana
            used |= {key for key, at in facts.items() if any(map(named.finds, at.texts))}
        return {key for key in used if not facts[key].is_stand_in}

    def near_misses(self) -> set[Booker]:
        """Return the requests that stay, though they have a like name or one of their contacts."""
        own = self._survey.terms_of(b for b in self._survey.bookings if self._rides(b.who))
        phones = PhoneSet(own.phones)
        names = [Party(each) for each in (*self._asked.phrases, *self.spellings())]
        others = {each.who for each in self._survey.bookings if each.who not in self.shares}
        alike = {
            cell
            for cell in {who.names or who.requester for who in others}
            if any(compare_parties(Party(cell), each) in ("same", "misspelt") for each in names)
        }
        return {
            who
            for who in others
            if (who.names or who.requester) in alike or _has_contact(who, phones, own.emails)
        }

    def _homes(self, kept_places: Collection[PlaceKey]) -> set[PlaceKey]:
        bookings = self._survey.bookings
        shared = {key for each in bookings if not self._rides(each.who) for key in each.places}
        homes = self.places_used() - shared - {*self._survey.bases, *kept_places}
        return homes | (self._survey.corrections_of(homes) - {*kept_places})

    def _rides(self, who: Booker) -> bool:
        """Return whether they travel on a request, and have not merely asked for it."""
        share = self.shares.get(who, Share())
        return share.is_whole or not share.names.isdisjoint(spelt_names(who.names))

    def _leads(self, who: Booker) -> bool:
        return next(iter(spelt_names(who.names)), None) in self.shares.get(who, Share()).names

    def _named_in(self, cell: str, is_single: bool) -> set[Name]:
        """A name such as "Quill, Nora" is split in two, as if it were two people's."""
        names = set(spelt_names(cell))
        if is_single and "," in cell and len(names) == 2 and name_key(cell) in self._keys:
            return names
        return (names & self._keys).union(*(parts for parts in self._in_parts if parts <= names))

    def _add_matches(self) -> None:
        for booking in self._survey.bookings:
            who = booking.who
            names = self._named_in(who.names, booking.is_single) | self._named_in(
                who.requester, True
            )
            if _has_contact(who, self._phones, self._asked.emails):
                party = set(spelt_names(who.names or self._person_asking(who)))
                # Nothing says whose the number is in a group, which loses only that.
                is_one = len(party) <= 1 or booking.is_single
                self._add(who, names | party if is_one else names, is_whole=is_one)
            elif names:
                self._add(who, names)

    def _add_other_versions(self) -> None:
        """Add the versions of their requests that spell the name otherwise, or lack it."""
        by_id: dict[str, list[Booking]] = {}
        for booking in self._survey.bookings:
            if booking.who in self.shares and booking.who.date != UNDATED:
                by_id.setdefault(booking.who.id, []).append(booking)
        for other in sorted(
            self._survey.bookings - {b for each in by_id.values() for b in each}, key=_who
        ):
            for known in by_id.get(other.who.id, ()):
                if known.who.date <= other.last_date and other.who.date <= known.last_date:
                    self._add_version(other.who, known.who)

    def _add_version(self, who: Booker, known: Booker) -> None:
        share, before = self.shares[known], _spellings(known)
        theirs = [name for name in before if name_key(name) in share.names]
        companions = set(map(name_key, before)) - share.names
        names = {
            name_key(name)
            for name in _spellings(who)
            if name_key(name) not in companions
            if any(self._is_respelt(name, each, who) for each in theirs)
        }
        is_unnamed = share.is_whole and not who.names and who.requester in ("", known.requester)
        if names or is_unnamed:
            self._add(who, names, is_whole=is_unnamed)

    def _is_respelt(self, name: str, known: str, who: Booker) -> bool:
        if compare_parties(Party(name), Party(known)) in ("same", "misspelt"):
            return True
        is_bygone = who not in self._survey.current and len(self._trips.get(name_key(name), ())) < 2
        return (
            is_bygone and SequenceMatcher(None, name.casefold(), known.casefold()).ratio() > _ALIKE
        )

    def _add_trips_without_contact(self) -> None:
        """Add the trips under a name that a contact has led to, unless they have another's."""
        riders = [(who, share) for who, share in self.shares.items() if self._rides(who)]
        all_names = {name for _, share in riders for name in share.names}
        by_contact = {
            name
            for who, share in riders
            if _has_contact(who, self._phones, self._asked.emails)
            for name in share.names
        }
        own = self._survey.terms_of(b for b in self._survey.bookings if self._rides(b.who))
        phones = PhoneSet(own.phones)
        for who in {each.who for each in self._survey.bookings}:
            is_group = len(spelt_names(who.names)) > 1
            has_theirs = _has_contact(who, phones, own.emails)
            wanted = all_names if has_theirs or who.date == UNDATED else by_contact
            names = wanted.intersection(map(name_key, _spellings(who)))
            if names and (has_theirs or is_group or not (who.phone or who.email)):
                self._add(who, names)

    def _person_asking(self, who: Booker) -> str:
        return "" if who.requester in self._survey.departments else who.requester

    def _add(self, who: Booker, names: set[Name], *, is_whole: bool = False) -> None:
        earlier = self.shares.get(who, Share())
        theirs, party = earlier.names | names, set(spelt_names(who.names or who.requester))
        self.shares[who] = Share(theirs, is_whole or earlier.is_whole or party <= theirs)


def _who(booking: Booking) -> Booker:
    return booking.who


def _spellings(who: Booker) -> Sequence[str]:
    return [name for cell in (who.names, who.requester) for name in spelt_names(cell).values()]


def _without_names(booking: Booking) -> Booking:
    """Its requester may be somebody else."""
    return booking._replace(who=booking.who._replace(names="", requester=""))


def _has_contact(who: Booker, phones: PhoneSet, emails: set[str]) -> bool:
    has_email = not emails.isdisjoint(emails_in(who.email) | emails_in(who.phone))
    return has_email or any(each in phones for each in phones_in(who.phone))

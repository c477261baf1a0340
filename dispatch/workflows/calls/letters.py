"""Works out the messages that requesters are owed: one for each request or journey, and address."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from dispatch.clock import report_clock
from dispatch.io.cells.parties import are_mail_addresses
from dispatch.io.reports.text.calls import party_sentences
from dispatch.io.reports.text.phrases import request_label
from dispatch.model import Request
from dispatch.model.call import Contact, Notification, Outcome, PartyNews
from dispatch.people import is_other_party
from dispatch.text.language import local_date
from dispatch.text.message import tr
from dispatch.workflows.calls.news import PlanByContact, digest
from dispatch.workflows.calls.untold import LAPSE_MINUTES, Audience
from dispatch.workflows.night.mail.letter import Letter

_TIME_TO_READ_MINUTES = 120
_ATOM = r"[\w!#$%&'*+/=^`{|}~-]+"  # without "?", which could begin an encoded word
_ADDRESS = re.compile(rf"(?=.{{,254}}$){_ATOM}(\.{_ATOM})*@[\w-]+(\.[\w-]+)+", re.ASCII)


class OwedLetter(NamedTuple):
    """The news of one request or journey, for one address. `is_first` if it has had none."""

    audience: Audience
    address: str
    news: list[PartyNews]
    is_first: bool

    @property
    def is_well_addressed(self) -> bool:
        """Whether the address is one that a server can be given."""
        return bool(_ADDRESS.fullmatch(self.address))

    @property
    def ids(self) -> list[str]:
        """Those of its requests."""
        return list(dict.fromkeys(each.request.id for each in self.news))

    def notifications(self, outcome: Outcome, minute: int) -> list[Notification]:
        """Return its records, if it is sent at that minute of its date."""
        to_ring, records = self.audience.latest.unserved | self.audience.reassigned, []
        soonest = min(time for each in self.news for time in each.times)
        is_late = self.audience.now > 0 or minute >= min(0, soonest - _TIME_TO_READ_MINUTES)
        for id in self.ids:
            address = _digest_of(self.address, id)
            record = self.audience.notification(Contact("party", id), outcome, address)
            records.append(replace(record, is_urgent=is_late or id in to_ring))
        return records

    def letter(self) -> Letter:
        """Return the message, in the language and the habits in force."""
        plan, now = self.audience.latest.plan, self.audience.now
        lines = [local_date(plan.day.date), ""]
        for news in self.news:
            lines += [request_label(news.request), *party_sentences(news, plan, now), ""]
        lines.append(tr("This message is automatic. To change a trip, ask the transport office."))
        # An office that starts afresh has the same versions again, but hardly the same text.
        identity = ascii([self.address, self.audience.version, lines])
        return Letter(subject=self._subject(), lines=lines, identity=identity, to=self.address)

    def _subject(self) -> str:
        audience, request = self.audience, self.news[0].request
        date = local_date(audience.archive.date, tr("EEEE yyyy-MM-dd"))
        trip = {"trip": request.journey or request.id, "date": date}
        times = [s.time for news in self.news for _, s in news.pickups if s.time >= audience.now]
        if any(id in audience.latest.unserved for id in self.ids):
            return tr("Your trip {trip} on {date} cannot be served", **trip)
        if self.is_first and times:
            time = report_clock(min(times))
            return tr("Your trip {trip} on {date}: pickup at {time}", time=time, **trip)
        if not any(news.pickups for news in self.news):
            return tr("Your trip {trip} on {date} is cancelled", **trip)
        return tr("Your trip {trip} on {date} has changed", **trip)


def owed_letters(audience: Audience) -> list[OwedLetter]:
    """Return the letters on what is still to come, with the soonest first."""
    letters: dict[tuple[object, ...], OwedLetter] = {}
    for address, news, is_first in _owed_news(audience):
        if max(news.times) >= audience.now - LAPSE_MINUTES:
            journey = news.request.journey.casefold()
            key = address.casefold(), journey, journey or news.request.id
            letter = letters.get(key, OwedLetter(audience, address, [], is_first))
            in_order = sorted([*letter.news, news], key=lambda each: each.request.asked_time)
            letters[key] = letter._replace(news=in_order, is_first=letter.is_first and is_first)
    return sorted(letters.values(), key=lambda each: min(each.news[0].times))


def _owed_news(audience: Audience) -> Iterator[tuple[str, PartyNews, bool]]:
    latest = audience.latest
    parties = [Contact("party", id) for id in latest.requests]
    for contact in dict.fromkeys([*parties, *audience.notifications]):
        mails = [each for each in audience.notifications.get(contact, []) if each.address]
        last = {each.address: each for each in mails}
        request = latest.requests.get(contact.id)
        current = _addresses(request, latest) if request else {}
        for key, address in current.items():
            if (told := last.get(key)) and told.outcome == "undeliverable":
                continue
            for news in audience.news_since(told) if told else audience.everything.get(contact, []):
                if isinstance(news, PartyNews) and news.request == request:
                    yield address, news, not told
        for told in (last[key] for key in last if key not in current):
            for news in audience.news_since(told) if told.outcome != "undeliverable" else ():
                if isinstance(news, PartyNews) and news.request != request:
                    known = _last_addresses(news.request, audience, {e.version for e in mails})
                    if told.address in known:
                        yield known[told.address], news, False


def _last_addresses(request: Request, audience: Audience, mailed: set[int]) -> dict[str, str]:
    """Return the addresses of a party that has left the plan, without any that were corrected."""
    for plan in filter(None, map(audience.earlier, sorted(mailed, reverse=True))):
        if (known := plan.requests.get(request.id)) and not is_other_party(known, request):
            return _addresses(known, plan)
    return {}


def _addresses(request: Request, plan: PlanByContact) -> dict[str, str]:
    """Return a request's addresses by their digests. Without any, it has its journey's."""
    cells = [request.email]
    if request.journey and not request.email:
        rows = (e for e in plan.requests.values() if not is_other_party(e, request))
        cells = [e.email for e in rows if e.journey.casefold() == request.journey.casefold()]
    found = (address for cell in cells for address in _split(cell))
    return {_digest_of(address, request.id): address for address in found}


def _split(cell: str) -> list[str]:
    """Return the addresses in a cell. One that is no list of addresses stays whole, to be named."""
    if not are_mail_addresses(cell):
        return [cell]
    parts = filter(None, map(str.strip, re.split("[;,]", cell)))
    return [e.rpartition("<")[2].removesuffix(">") if e.count("@") == 1 else e for e in parts]


def _digest_of(address: str, id: str) -> str:
    return digest(f"{id} {address.casefold()}")

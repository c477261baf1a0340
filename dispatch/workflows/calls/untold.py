"""Works out who has yet to hear what, from what each was last told and the latest plan."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from dispatch.clock import utc_now
from dispatch.errors import DispatchError
from dispatch.model import Plan, Revision
from dispatch.model.call import Contact, DriverNews, MailState, Notification, Outcome, PartyNews
from dispatch.workflows.archive import Archive
from dispatch.workflows.calls.news import News, PlanByContact, news_between

LAPSE_MINUTES = 30  # after the time that it is about, a change is no longer worth telling
_SOON_MINUTES = 30


class UntoldNews(NamedTuple):
    """What one person has yet to hear. `knows_nothing` if even the first mail has failed."""

    contact: Contact
    news: News
    mail: MailState
    knows_nothing: bool


class Audience:
    """The parties and drivers of a plan at the minute `now`, and what each has been told.

    An earlier version is read only if somebody who was told of it has news since, and only once.
    """

    def __init__(self, archive: Archive, plan: Plan, now: int) -> None:
        self.archive, self.latest, self.now = archive, PlanByContact(plan), now
        self.version = plan.version or 1
        self.notifications: dict[Contact, list[Notification]] = defaultdict(list)
        for each in archive.notifications():
            self.notifications[each.contact].append(each)
        self._versions: dict[int, PlanByContact | None] = {self.version: self.latest}
        self._news: dict[int, dict[Contact, list[News]]] = {self.version: {}}

    def earlier(self, version: int) -> PlanByContact | None:
        """Return a version, or None if it is lost or damaged."""
        if version not in self._versions:
            plan = self.archive.load_earlier(version)
            self._versions[version] = PlanByContact(plan) if plan else None
        return self._versions[version]

    @cached_property
    def first_held(self) -> int:
        """The version that people have unless they were told of another."""
        first = self.archive.first_held_version()
        first = first or self.version - bool(self.latest.plan.revision)
        readable = (number for number in range(first, self.version) if self.earlier(number))
        return next(readable, self.version)

    @cached_property
    def everything(self) -> dict[Contact, list[News]]:
        """All that is still to come, as news for those who have been told nothing."""
        return news_between(self.latest.emptied(), self.latest, self.now)

    @cached_property
    def reassigned(self) -> set[str]:
        """The ids that have passed to another party, while the first has yet to hear of it."""
        requests = (e.news.request for e in self.untold() if isinstance(e.news, PartyNews))
        return {each.id for each in requests if self.latest.requests.get(each.id, each) != each}

    def news_since(self, told: Notification) -> list[News]:
        """Return a contact's news since one of its notifications."""
        if told.fingerprint == self.latest.fingerprint(told.contact):
            return []
        return self._news_since_version(told.version).get(told.contact, [])

    def notification(self, contact: Contact, outcome: Outcome, address: str = "") -> Notification:
        """Return a record that a contact is told of this version now."""
        return Notification(
            contact=contact,
            version=self.version,
            outcome=outcome,
            address=address,
            fingerprint=self.latest.fingerprint(contact),
            made_at=utc_now(),
            made_by=self.archive.context.author,
        )

    def untold(self) -> Iterator[UntoldNews]:
        """Yield the news for which somebody must be rung."""
        since_first = self._news_since_version(self.first_held)
        for contact in dict.fromkeys([*since_first, *self.notifications]):
            own = self.notifications.get(contact, [])
            last = max((n for n, each in enumerate(own) if _is_enough(each)), default=-1)
            news = since_first.get(contact, []) if last < 0 else self.news_since(own[last])
            for later in reversed(own[last + 1 :]):  # they may have read it, and not its undoing
                if not news and later.outcome != "undeliverable":
                    news = self.news_since(later)
            knows_nothing = bool(own) and all(e.outcome not in ("rung", "mailed") for e in own)
            if knows_nothing and not news:
                news = self.everything.get(contact, [])
            for each in news:
                yield UntoldNews(contact, each, self._mail_state(each, own), knows_nothing)

    def _mail_state(self, news: News, own: list[Notification]) -> MailState:
        if not (isinstance(news, PartyNews) and (news.request.email or news.request.journey)):
            return None
        mails = [each for each in own if each.outcome != "rung"]
        sent = [each for each in mails if each.outcome == "mailed"]
        if sent and not self.news_since(sent[-1]):
            return "mailed"
        return "failed" if mails and mails[-1].outcome != "mailed" else None

    def _news_since_version(self, version: int) -> dict[Contact, list[News]]:
        if version not in self._news:
            old, since = self.earlier(version), self.now - LAPSE_MINUTES
            self._news[version] = news_between(old, self.latest, since) if old else self.everything
        return self._news[version]


def untold_revision(archive: Archive, plan: Plan) -> Revision | None:
    """Return the plan's revision with all that is untold as its changes, for its files to show.

    It is None if that cannot be known, which must never keep a plan from being saved.
    """
    if not plan.revision:
        return None
    now = plan.revision.now
    with contextlib.suppress(DispatchError):
        untold = sorted(
            (each.news for each in Audience(archive, plan, now).untold()),
            key=lambda news: urgency(news, now),
        )
        duties = [e.vehicle for e in untold if isinstance(e, DriverNews) and e.has_new_sheet]
        return replace(
            plan.revision,
            changes=tuple(c for e in untold if isinstance(e, PartyNews) for c in e.changes),
            drivers=tuple(dict.fromkeys(each.id for each in duties)),
            turns=tuple((each.id, each.turn) for each in duties if each.turn),
        )
    return None


class Urgency(NamedTuple):
    """Sorts news: a party at the roadside, other urgent news, the rest, and cancellations."""

    rank: int
    time: int

    @property
    def is_urgent(self) -> bool:
        """Whether the call should not wait."""
        return self.rank < 2


def urgency(news: News, now: int) -> Urgency:
    """Return how soon news must be told. Whatever concerns the next half hour is urgent."""
    time = min(news.times)
    if isinstance(news, PartyNews):
        kinds = {each.kind for each in news.changes} | {each.kind for each in news.flags}
        if kinds & {"stranded", "broken_down"}:
            return Urgency(0, time)
        if news.flags or "dropped" in kinds:
            return Urgency(1, time)
        if kinds == {"cancelled"}:
            return Urgency(3, time)
    return Urgency(1 if time <= now + _SOON_MINUTES else 2, time)


def _is_enough(notification: Notification) -> bool:
    """Return whether the contact can be taken to know that version."""
    return notification.outcome in ("rung", "mailed") and not notification.is_urgent

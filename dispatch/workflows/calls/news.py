"""Compares two plans person by person, and keeps what each would want to hear."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from operator import attrgetter

from dispatch.io.reports.text.notices import flagged_turn
from dispatch.model import END_OF_PLAN, Change, Flag, Plan, Request, Revision, Route, Stop, Vehicle
from dispatch.model.call import Contact, DriverNews, PartyNews
from dispatch.people import driver_key
from dispatch.planning.replanning.changes import with_changes_since
from dispatch.planning.replanning.progress import last_stops
from dispatch.same_trip import fields_with_effect

News = PartyNews | DriverNews

_MUCH_WORSE_MINUTES = 10
_TRIP = attrgetter("names", "requester", *fields_with_effect("trip", "return"))


class PlanByContact:
    """A plan, with each party's and each driver's part of it at hand."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.revision = plan, plan.revision or Revision(now=0)
        self.requests = {each.id: each for each in plan.day.requests}
        self.unserved = {each.request.id for each in plan.unserved}
        self.vehicles = {Contact.driver(each): each for each in plan.day.turns}
        self.routes = {Contact.driver(each.vehicle): each for each in plan.routes}
        self.pickups: dict[str, list[tuple[Vehicle, Stop]]] = defaultdict(list)
        for route, stop in last_stops(plan.routes, "pickup").values():
            if not stop.is_unconfirmed:
                self.pickups[stop.request.id].append((route.vehicle, stop))
        self.flags: dict[Contact, list[Flag]] = defaultdict(list)
        for flag in self.revision.flags:
            party = Contact("party", flag.request) if flag.request else None
            self.flags[party or Contact.driver(flagged_turn(flag, plan))].append(flag)

    def emptied(self) -> "PlanByContact":
        """Return the plan of somebody who has been told nothing."""
        day = replace(self.plan.day, requests=())
        return PlanByContact(replace(self.plan, day=day, routes=(), unserved=(), revision=None))

    def fingerprint(self, contact: Contact) -> str:
        """Return a digest that is the same in two plans only if there is no news for a contact."""
        parts: list[object] = [[vars(flag) for flag in self.flags[contact]]]
        if route := self.routes.get(contact):
            parts += [route.vehicle.driver, route.vehicle.plate]
            parts += [(halt.time, halt.place, halt.kind) for halt in route.halts]
            parts += [(s.time, s.place, s.action, s.leg_id, s.passengers) for s in route.stops]
            parts += [stop.is_unconfirmed for stop in route.stops]
        elif contact.role == "party" and (request := self.requests.get(contact.id)):
            parts += [_TRIP(request), request.will_call, request.id in self.unserved]
            parts += [
                (stop.leg_id, stop.time, stop.passengers, each.id, each.driver, each.plate)
                for each, stop in self.pickups[request.id]
            ]
        return digest(json.dumps(parts, default=attrgetter("name", "latitude", "longitude")))


def digest(text: str) -> str:
    """Return a short stand-in for a text that is only ever compared."""
    return hashlib.sha256(ascii(text).encode()).hexdigest()[:16]


def news_between(old: PlanByContact, new: PlanByContact, since: int) -> dict[Contact, list[News]]:
    """Return the news about the time from `since` on, and of any ride that is lost.

    A contact has two entries if its id has passed to another party or another driver.
    """
    plan = replace(new.plan, revision=replace(new.revision, now=since))
    revision = with_changes_since(old.plan, plan).revision
    assert revision
    found: dict[Contact, list[News]] = defaultdict(list)
    for party in _party_news(old, new, revision):
        found[Contact.party(party.request)].append(party)
    for contact, vehicle in (old.vehicles | new.vehicles).items():
        is_listed = not vehicle.turn or (vehicle.id, vehicle.turn) in revision.turns
        has_new_sheet = vehicle.id in revision.drivers and is_listed
        flags = tuple(each for each in _new_flags(old, new, contact) if each.time >= since)
        if has_new_sheet or flags:
            news = DriverNews(vehicle=vehicle, has_new_sheet=has_new_sheet, flags=flags)
            found[contact] += _driver_news(news, old, new, since)
    return dict(found)


def _party_news(old: PlanByContact, new: PlanByContact, revision: Revision) -> Iterator[PartyNews]:
    changes: dict[Request, list[Change]] = defaultdict(list)
    for change in revision.changes:
        is_only_held = change.request.will_call and change.leg == "return" and change.after
        is_current = change.kind == "dropped" or max(_times(change, new)) >= revision.now
        if is_current and not is_only_held:
            changes[change.request].append(change)
    flagged = (new.requests[flag.request] for flag in revision.flags if flag.request)
    for request in dict.fromkeys([*changes, *flagged]):
        is_in_plan = new.requests.get(request.id) == request
        pickups = new.pickups[request.id] if is_in_plan else []
        flags = {
            flag: time
            for flag in (_new_flags(old, new, Contact.party(request)) if is_in_plan else ())
            if (time := _flag_time(flag, new)) >= revision.now or flag.kind == "stranded"
        }
        if changes[request] or flags:
            times = (time for change in changes[request] for time in _times(change, new))
            yield PartyNews(
                request=request,
                changes=tuple(changes[request]),
                flags=tuple(flags),
                pickups=tuple(pickups),
                times=(*times, *flags.values()),
                was_unserved=request.id in old.unserved,
            )


def _times(change: Change, new: PlanByContact) -> list[int]:
    """Return the old and the new pickup. The loss of a trip concerns its return as well."""
    request = change.request
    times = [ride.pickup for ride in (change.before, change.after) if ride] or [request.asked_time]
    if change.before and not change.after:
        no_shows = (each.request.id for each in new.revision.overrules.no_shows)
        may_ring = request.will_call and request.id in no_shows
        times.append(END_OF_PLAN if may_ring else request.last_asked_time)
    elif change.kind == "cancelled":  # an open return, for which the party may ring at any time
        times.append(END_OF_PLAN)
    return times


def _new_flags(old: PlanByContact, new: PlanByContact, contact: Contact) -> Iterator[Flag]:
    def subject(flag: Flag) -> object:
        return flag.kind, flag.leg, flag.place, flag.kind == "broken_down" and flag.vehicle

    for flag in new.flags[contact]:
        known = [each.minutes for each in old.flags[contact] if subject(each) == subject(flag)]
        if not known or flag.minutes >= max(known) + _MUCH_WORSE_MINUTES:
            yield flag


def _flag_time(flag: Flag, new: PlanByContact) -> int:
    """Return until when a party's flag is news. After a breakdown, that is until it is fetched."""
    if flag.kind == "stranded":
        return new.revision.now
    stops = (stop for _, stop in new.pickups[flag.request] if stop.leg == flag.leg)
    return max([flag.time, *(stop.time for stop in stops if flag.kind == "broken_down")])


def _driver_news(
    news: DriverNews, old: PlanByContact, new: PlanByContact, since: int
) -> Iterator[DriverNews]:
    contact = Contact.driver(news.vehicle)
    before, after = old.routes.get(contact), new.routes.get(contact)
    earlier, current = _pickups(before), _pickups(after)
    differing = _timed(before) ^ _timed(after) or _timed(after)
    times = (*(time for time, _ in differing if time >= since), *(e.time for e in news.flags))
    news = replace(news, route=after, times=times or (since,))
    if before and _is_other_driver(before.vehicle, news.vehicle):
        relief = news.vehicle.driver
        yield DriverNews(vehicle=before.vehicle, relieved_by=relief, times=news.times)
        yield replace(news, takes_over=True)
        return
    retimed = ((stop, earlier[key].time) for key, stop in current.items() if key in earlier)
    yield replace(
        news,
        added=_from(since, (stop for key, stop in current.items() if key not in earlier)),
        removed=_from(since, (stop for key, stop in earlier.items() if key not in current)),
        retimed=tuple(
            (s, was) for s, was in retimed if s.time != was and max(s.time, was) >= since
        ),
    )


def _is_other_driver(old: Vehicle, new: Vehicle) -> bool:
    return driver_key(old.driver) not in ("", driver_key(new.driver))


def _pickups(route: Route | None) -> dict[object, Stop]:
    stops = (stop for stop in (route.stops if route else ()) if stop.action == "pickup")
    return {
        (s.leg_id, s.place.name, s.place.address, s.passengers, s.is_unconfirmed): s for s in stops
    }


def _timed(route: Route | None) -> set[tuple[int, str]]:
    return {(stop.time, stop.leg_id) for stop in (route.stops if route else ())}


def _from(since: int, stops: Iterable[Stop]) -> tuple[Stop, ...]:
    return tuple(stop for stop in stops if stop.time >= since and not stop.is_unconfirmed)

"""News in sentences that are addressed to a party or a driver, to read out or to mail."""

from collections.abc import Iterator

from dispatch.clock import report_clock
from dispatch.io.reports.text.notices import describe_flag
from dispatch.io.reports.text.phrases import describe_people, describe_share
from dispatch.io.reports.text.refusals import describe_reason
from dispatch.io.reports.text.remedies import describe_remedy, describe_ride
from dispatch.model import Change, NoShow, Plan, Request, Ride, Stop, Vehicle
from dispatch.model.call import DriverNews, PartyNews
from dispatch.text.message import join_texts, tr

_REMEDIES_IN_A_CALL = 2
# The other reasons are the office's own business, or may name somebody else's request.
_REASONS_TO_GIVE = frozenset(
    {"fleet_busy", "not_enough_seats", "not_enough_places", "needs_not_met", "outside_shifts"}
    | {"out_of_service", "ride_too_long", "cannot_arrive_in_time", "too_late", "unreachable"}
)


def party_sentences(news: PartyNews, plan: Plan, whole_from: int | None = None) -> list[str]:
    """Return what to tell a party. Nothing in it is about another.

    With `whole_from`, it also gives the unchanged pickups from that minute on, and every remedy.
    """
    request, kinds = news.request, {flag.kind for flag in news.flags}
    stranded = [flag.place for flag in news.flags if flag.kind == "stranded"]
    sentences: list[str] = [tr("Your vehicle has broken down.")] * ("broken_down" in kinds)
    for place in dict.fromkeys(stranded):
        sentences.append(tr("Sorry, no vehicle can fetch you from {place} for now.", place=place))
    if kinds & {"late_pickup", "late_arrival"}:
        is_under_way = plan.revision and plan.revision.now
        late = tr("Sorry, we are running late.")
        sentences.append(late if is_under_way else tr("Sorry, we will be later than you asked."))
    for change in news.changes:
        if change.kind == "cancelled":
            sentences += _describe_cancellation(change, plan)
        elif not change.after and not stranded:
            most = _REMEDIES_IN_A_CALL if whole_from is None else None
            sentences += _describe_refusal(change, plan, most)
    if news.was_unserved and not stranded and any(each.after for each in news.changes):
        sentences.append(tr("We can take you after all."))
    sentences += _describe_pickups(news, plan, whole_from)
    for flag in (each for each in news.flags if each.kind == "late_arrival"):
        values = {"place": flag.place, "time": report_clock(flag.time)}
        sentences.append(tr("You will reach {place} at {time}.", **values))
    is_booked = any(each.kind == "added" for each in news.changes) or whole_from is not None
    if request.will_call and news.pickups and is_booked and not stranded:
        place = request.destination.name
        sentences.append(tr("Ring us when you are ready to leave {place}.", place=place))
    return list(dict.fromkeys(sentences))


def _describe_pickups(news: PartyNews, plan: Plan, whole_from: int | None) -> Iterator[str]:
    flagged = {f.leg for f in news.flags if f.kind not in ("late_arrival", "stranded")}
    is_stranded = any(flag.kind == "stranded" for flag in news.flags)
    for vehicle, stop in news.pickups:
        change = next((each for each in news.changes if _is_ride(each.after, vehicle, stop)), None)
        is_ahead = whole_from is not None and stop.time >= whole_from
        if change or is_ahead or (stop.leg in flagged and not is_stranded):
            yield from _describe_pickup(vehicle, stop, None if _is_over(change, plan) else change)


def _is_over(change: Change | None, plan: Plan) -> bool:
    """Return whether the ride that a change replaces was made, up to a breakdown."""
    return any(
        (flag.kind, flag.request, flag.leg) == ("broken_down", change.request.id, change.leg)
        and change.before.pickup <= flag.time
        for flag in (plan.revision.flags if plan.revision else ())
        if change and change.before
    )


def _is_ride(ride: Ride | None, vehicle: Vehicle, stop: Stop) -> bool:
    return bool(ride and (ride.leg, ride.vehicle, ride.pickup) == (stop.leg, vehicle.id, stop.time))


def _describe_pickup(vehicle: Vehicle, stop: Stop, change: Change | None) -> Iterator[str]:
    request, before = stop.request, change.before if change else None
    party = describe_share(stop.passengers, request) if stop.part else ""
    if before and before.passengers != stop.passengers:
        party = party or describe_people(stop.passengers)
    values = {
        "you": tr("you ({party})", party=party) if party else tr("you"),
        "place": stop.place.name,
        "time": report_clock(stop.time),
        "destination": request.ends(stop.leg)[1].name,
        "vehicle": _name_vehicle(vehicle),
    }
    if before and (before.vehicle, before.pickup) != (vehicle.id, stop.time):
        yield tr("{vehicle} now picks {you} up at {place} at {time}, for {destination}.", **values)
        yield tr("It was to be {ride}.", ride=describe_ride(before))
        return
    if change and (change.driver is not None or change.plate is not None):
        yield (
            tr("The plate has changed.") if change.driver is None else tr("The driver has changed.")
        )
    yield tr("{vehicle} picks {you} up at {place} at {time}, for {destination}.", **values)


def _name_vehicle(vehicle: Vehicle) -> str:
    driver = vehicle.driver and tr("driver {name}", name=vehicle.driver)
    plate = vehicle.plate and tr("plate {plate}", plate=vehicle.plate)
    details = ", ".join(filter(None, [driver, plate]))
    return f"{vehicle.id} ({details})" if details else vehicle.id


def _ends(change: Change) -> dict[str, str]:
    origin, destination = change.request.ends(change.leg)
    return {"origin": origin.name, "destination": destination.name}


def _describe_refusal(change: Change, plan: Plan, most_remedies: int | None) -> Iterator[str]:
    if change.before:
        yield tr(
            "Sorry, we can no longer take you from {origin} to {destination}.", **_ends(change)
        )
        yield tr("It was to be {ride}.", ride=describe_ride(change.before))
    else:
        values = _ends(change) | {"time": report_clock(change.request.asked_time)}
        yield tr("Sorry, we cannot take you from {origin} to {destination} at {time}.", **values)
    entry = next(each for each in plan.unserved if each.request.id == change.request.id)
    if entry.reason in _REASONS_TO_GIVE:
        yield describe_reason(entry, plan)
    for number, each in enumerate(entry.remedies[:most_remedies]):
        sentence = describe_remedy(each, entry.request, plan)
        remedy = sentence[0].lower() + sentence[1:]
        first = tr("This would make it possible: {remedy}", remedy=remedy)
        yield tr("Or this: {remedy}", remedy=remedy) if number else first


def _describe_cancellation(change: Change, plan: Plan) -> Iterator[str]:
    request, ends = change.request, _ends(change)
    if no_show := find_no_show(request, plan):
        place = no_show.request.ends(no_show.leg)[0].name
        time = report_clock(no_show.time)
        yield tr("The driver did not find you at {place} at {time}.", place=place, time=time)
        has_return = request.will_call or no_show.request.return_at is not None
        if no_show.request.id == request.id and has_return:
            yield tr("Your return from {place} is dropped.", place=request.destination.name)
        else:
            yield tr("Your trip from {origin} to {destination} is dropped.", **ends)
        yield tr("Tell us if you still need a ride.")
        return
    if change.leg == "outbound":
        yield tr("Your trip from {origin} to {destination} is cancelled.", **ends)
    elif request.will_call:
        yield tr("Ring us when you are ready to leave {place}.", place=ends["origin"])
    else:
        yield tr("Your return from {origin} to {destination} is cancelled.", **ends)
    if change.before:
        yield tr("It was to be {ride}.", ride=describe_ride(change.before))


def find_no_show(request: Request, plan: Plan) -> NoShow | None:
    """Return the pickup that a party has missed, of this request or another of its journey."""
    journey = request.journey.casefold()
    no_shows = plan.overrules.no_shows
    own = [each for each in no_shows if each.request.id == request.id]
    own += [each for each in no_shows if journey and each.request.journey.casefold() == journey]
    return own[0] if own else None


def driver_sentences(news: DriverNews, plan: Plan, now: int) -> list[str]:
    """Return what to tell a driver at the minute `now`."""
    id, name = news.vehicle.id, news.relieved_by
    if name is not None:
        unnamed = tr("You no longer drive {id}.", id=id)
        return [tr("{name} drives {id} in your place.", name=name, id=id) if name else unnamed]
    sentences: list[str] = [tr("You now drive {id}.", id=id)] * news.takes_over
    if news.has_new_sheet:
        sentences += _describe_sheet(news, now)
    return [*sentences, *(describe_flag(flag, plan) for flag in news.flags)]


def _describe_sheet(news: DriverNews, now: int) -> Iterator[str]:
    ahead = [stop for stop in (news.route.stops if news.route else ()) if stop.time >= now]
    if not (
        ahead := [stop for stop in ahead if not (stop.is_transfer and stop.action == "dropoff")]
    ):
        yield tr("You have no more trips.")
        return
    if not news.takes_over:
        yield tr("Your run sheet has changed.")
    if pickups := _list_pickups([(stop, None) for stop in news.added]):
        yield tr("Also pick up {pickups}.", pickups=pickups)
    if pickups := _list_pickups([(stop, None) for stop in news.removed]):
        yield tr("Do not pick up {pickups}.", pickups=pickups)
    if pickups := _list_pickups([each for each in news.retimed if not each[0].is_unconfirmed]):
        yield tr("Pick up {pickups}.", pickups=pickups)
    if stop := next((each for each in ahead if not each.is_unconfirmed), None):
        values = {"place": stop.place.name, "time": report_clock(stop.time)}
        yield tr("Your next stop is {place} at {time}.", **values)


def _list_pickups(pickups: list[tuple[Stop, int | None]]) -> str:
    parts = []
    for stop, old_time in pickups:
        request = stop.request
        who = f"{request.names or request.requester or request.id} ({stop.passengers})"
        values = {"who": who, "place": stop.place.name, "time": report_clock(stop.time)}
        text = tr("{who} at {place} at {time}", **values)
        if old_time is not None:
            text = tr("{pickup} instead of {time}", pickup=text, time=report_clock(old_time))
        parts.append(text)
    return join_texts(parts, "; ")

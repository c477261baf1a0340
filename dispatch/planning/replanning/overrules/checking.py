"""Replans a day with its overrules, releasing those that no longer work and refusing new ones."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from dispatch.model import Flag, Move, Plan, ReadyTime, Request, Vehicle
from dispatch.planning.replanning.events import Events
from dispatch.planning.replanning.progress import stops_of
from dispatch.planning.replanning.stability import promised_ids, unkept_moves
from dispatch.planning.verify import find_flags
from dispatch.same_trip import needs_replanning
from dispatch.travel.source import Travel

_Replan = Callable[[Events], Plan]


@dataclass(frozen=True, kw_only=True)
class Objection:
    """Why new overrules are not accepted.

    Attributes:
        impossible: Those that no plan can obey, at any hour. No force helps.
        flags: The rules of time that the moves would break, or break further.
        dropped: The promised requests that they would leave unserved.
        alternatives: Each moved request's id, with each other vehicle that has room for it.
    """

    impossible: tuple[Move | ReadyTime, ...] = ()
    flags: tuple[Flag, ...] = ()
    dropped: tuple[Request, ...] = ()
    alternatives: tuple[tuple[str, str], ...] = ()


class Checked(NamedTuple):
    """A plan that obeys the new overrules, any objection to it, and the old ones that lapsed."""

    plan: Plan
    objection: Objection | None
    lapsed: tuple[Move | ReadyTime, ...]


def replan_checked(
    replan: _Replan, earlier: Plan, events: Events, travel: Travel, *, force: bool = False
) -> Checked:
    """Return the result of `replan`, which revises `earlier`, as far as the overrules work."""
    plan, lapsed = replan(events), tuple[Move | ReadyTime, ...]()
    new = events.overrules
    if not plan.overrules.requests:
        return Checked(plan, None, ())
    flags = find_flags(earlier, travel)  # which a plan read from plan.json lacks
    while stale := [e for e in _stale(plan, earlier, flags) if e not in (*new.moves, *new.ready)]:
        lapsed += tuple(stale)
        events = replace(events, released=(*events.released, *stale))
        plan = replan(events)
    if impossible := tuple(_undeliverable(plan)):
        return Checked(plan, Objection(impossible=impossible), lapsed)
    if force or not new.moves or not (_worse(plan, flags) or _dropped(plan, earlier)):
        return Checked(plan, None, lapsed)
    # The harm may come of something else that is new, such as a delay.
    unmoved = replan(replace(events, overrules=replace(new, moves=())))
    worse = _worse(plan, _flags(unmoved))
    lost = _dropped(unmoved, earlier)
    dropped = tuple(each for each in _dropped(plan, earlier) if each not in lost)
    if not (worse or dropped):
        return Checked(plan, None, lapsed)
    others = tuple(_alternatives(unmoved, new.moves, travel))
    return Checked(
        plan, Objection(flags=tuple(worse), dropped=dropped, alternatives=others), lapsed
    )


def _alternatives(plan: Plan, moves: Sequence[Move], travel: Travel) -> Iterator[tuple[str, str]]:
    # Imported late, so that a day without requests does not wait for numba.
    from dispatch.planning.replanning.fitting import other_vehicles_for

    for id in dict.fromkeys(each.request for each in moves):
        own = [each for each in moves if each.request == id]
        yield from ((id, vehicle) for vehicle in other_vehicles_for(plan, own, travel))


def _stale(plan: Plan, earlier: Plan, flags: Sequence[Flag]) -> Iterator[Move | ReadyTime]:
    """Yield the overrules that cannot be obeyed, and the moves that an edit has made late.

    A delay on the road releases no move: the party stays in its vehicle, and is flagged.
    """
    yield from (undeliverable := list(_undeliverable(plan)))
    olds, news = ({each.id: each for each in p.day.requests} for p in (earlier, plan))
    old_hours, hours = ({v.id: _hours(v) for v in p.day.vehicles} for p in (earlier, plan))
    worse = _worse(plan, flags)
    harmed = {flag.request for flag in worse}
    overworked = {flag.vehicle for flag in worse if not flag.request}
    unkept = unkept_moves(plan.overrules.moves, earlier)
    for move in _moves_ahead(plan):
        old = olds.get(move.request)
        is_edited = move in unkept or not old or needs_replanning(old, news[move.request])
        is_changed = is_edited or old_hours.get(move.vehicle) != hours.get(move.vehicle)
        is_harmful = move.request in harmed or move.vehicle in overworked
        if is_changed and is_harmful and move not in undeliverable:
            yield move


def _undeliverable(plan: Plan) -> Iterator[Move | ReadyTime]:
    """Yield an unserved request's moves; or else its ready times, if it has yet to set out."""
    ahead, begun = _moves_ahead(plan), _begun(plan)
    for id in (entry.request.id for entry in plan.unserved):
        moves = [each for each in ahead if each.request == id]
        yield from moves
        if not moves and (id, "outbound") not in begun:
            yield from (each for each in plan.overrules.ready if each.request == id)


def _moves_ahead(plan: Plan) -> list[Move]:
    begun = _begun(plan)
    return [each for each in plan.overrules.moves if (each.request, each.leg) not in begun]


def _begun(plan: Plan) -> set[tuple[str, str]]:
    made = stops_of(entry for route in plan.routes for entry in route.entries[: route.settled])
    return {(stop.request.id, stop.leg) for stop in made}


def _hours(vehicle: Vehicle) -> list[object]:
    return [(v.shift_start, v.shift_end, v.outages, v.pause) for v in vehicle.in_turns()]


def _flags(plan: Plan) -> Sequence[Flag]:
    return plan.revision.flags if plan.revision else ()


def _worse(plan: Plan, others: Sequence[Flag]) -> list[Flag]:
    """Return the plan's flags that are not among the others, or have more minutes."""

    def subject(flag: Flag) -> tuple[object, ...]:
        return flag.kind, flag.request or flag.vehicle, flag.leg

    minutes = {subject(flag): flag.minutes for flag in others}
    return [flag for flag in _flags(plan) if flag.minutes > minutes.get(subject(flag), -1)]


def _dropped(plan: Plan, earlier: Plan) -> list[Request]:
    unserved = [entry.request for entry in plan.unserved]
    promised = promised_ids(unserved, earlier)
    return [each for each in unserved if each.id in promised]

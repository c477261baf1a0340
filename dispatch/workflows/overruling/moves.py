"""Checks the moves that a dispatcher asks for or releases, before any search."""

from collections.abc import Iterator, Sequence

from dispatch.clock import report_clock
from dispatch.errors import DispatchError
from dispatch.io.reports.text.phrases import describe_lifted, describe_people
from dispatch.model import Day, LegKind, Move, Plan, Request, Vehicle
from dispatch.planning.fleet_scenarios import resolve_vehicle_ids
from dispatch.text.language import ENGLISH, use_language
from dispatch.text.message import Message, trn
from dispatch.text.wording import listed, quoted
from dispatch.workflows.overruling.named_legs import (
    NamedLeg,
    booked_legs,
    leg_name,
    parse_named_leg,
    planned_leg,
)


def new_moves(
    written: Sequence[str], plan: Plan, day: Day, now: int, retaken: set[tuple[str, LegKind]]
) -> Iterator[Move]:
    """Yield the moves in texts like R7=V2. Without a leg, one names all that have not begun.

    `day` is the replan's. The legs in `retaken` have not begun, though the plan has them begun.
    """
    given: dict[tuple[str, LegKind], str] = {}
    for text in written:
        named = parse_named_leg(text, day.requests, day.date)
        vehicle, request = _vehicle(text, named, day), named.request
        legs = _legs_ahead(named, plan, now, retaken)
        _check_can_carry(vehicle, request, day)
        for leg in legs:
            if given.setdefault((request.id, leg), vehicle.id) != vehicle.id:
                raise DispatchError(
                    "{id} cannot move to both {one} and {other}. Name each leg, as in "
                    "--move {id}:outbound={one} --move {id}:return={other}.",
                    id=request.id,
                    one=given[request.id, leg],
                    other=vehicle.id,
                )
    yield from (Move(request=id, leg=leg, vehicle=vehicle) for (id, leg), vehicle in given.items())


def released_moves(written: Sequence[str], plan: Plan) -> Iterator[Move]:
    """Yield the plan's moves that texts like R7 or R7:return name."""
    for text in written:
        request, leg, _ = parse_named_leg(text, plan.day.requests, plan.day.date)
        moves = plan.overrules.moves
        if not (own := [e for e in moves if e.request == request.id and leg in (None, e.leg)]):
            raise DispatchError(
                "{name} was not moved, so there is nothing to release. "
                "A pin in its column vehicle is lifted by editing the request.",
                name=f"{request.id}:{leg}" if leg else request.id,
            )
        yield from own


def _vehicle(text: str, named: NamedLeg, day: Day) -> Vehicle:
    if len(ids := resolve_vehicle_ids([(named.value or "").strip()], [day])) != 1:
        raise DispatchError(
            "--move {text} should be a request and one vehicle, like R7=V2 or R7:return=V2. "
            "To free a request again, give --release.",
            text=quoted(text),
        )
    return next(each for each in day.vehicles if each.id == ids[0])


def _legs_ahead(
    named: NamedLeg, plan: Plan, now: int, retaken: set[tuple[str, LegKind]]
) -> list[LegKind]:
    id = named.request.id
    planned = {leg: planned_leg(plan, id, leg) for leg in booked_legs(named._replace(leg=None))}
    begun = {
        leg: each
        for leg, each in planned.items()
        if each and each.pickup.time <= now and (id, leg) not in retaken
    }
    asked = booked_legs(named)
    if ahead := [leg for leg in asked if leg not in begun]:
        # A vehicle that is to wait for the party takes both legs.
        return list(planned) if named.request.wait and not begun else ahead
    last = begun[asked[-1]]
    values = {"id": id, "leg": leg_name(asked[-1]), "time": report_clock(last.pickup.time)}
    if last.is_over(now) or last.has_transfer:
        message = "{id} was picked up for its {leg} at {time}, by the plan, so that cannot move."
        raise DispatchError(message, **values)
    raise DispatchError(
        "{id} was picked up for its {leg} at {time}, by the plan, so that cannot move. "
        "If it is still waiting, add --ready {id}:{kind}.",
        kind=asked[-1],
        **values,
    )


@use_language(ENGLISH)  # as all errors are
def _check_can_carry(vehicle: Vehicle, request: Request, day: Day) -> None:
    if vehicle.can_carry(request):
        return
    if not vehicle.has_features_for(request):
        needs = ", ".join(need for need in request.needs if need not in vehicle.features)
        lack = Message("lacks {needs}", {"needs": needs})
    elif not vehicle.has_places_for(request):
        lack = Message("has too few places for {lifted}", {"lifted": describe_lifted(request)})
    else:
        seats = trn("{count} seat", "{count} seats", vehicle.seats)
        party = describe_people(request.passengers)
        lack = Message("has {seats}, too few for {party}", {"seats": seats, "party": party})
    able = [each.id for each in day.vehicles if each.can_carry(request)]
    would_fit = Message("It would fit in {vehicles}.", {"vehicles": listed(able)})
    raise DispatchError(
        "{id} cannot move to {vehicle}, which {lack}. Seats, places and features are never "
        "forced. {others}",
        id=request.id,
        vehicle=vehicle.id,
        lack=lack,
        others=would_fit if able else Message("No one vehicle can carry it."),
    )

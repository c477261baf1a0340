"""Notes on what the dispatcher has overruled, and what a replan would cost."""

from collections.abc import Iterable, Iterator

from dispatch.clock import report_clock
from dispatch.io.reports.itinerary import plan_rides, time_totals
from dispatch.io.reports.text.phrases import format_duration
from dispatch.model import Move, Overrules, Plan, ReadyTime
from dispatch.text.habits import local_distance
from dispatch.text.language import local_number
from dispatch.text.message import tr
from dispatch.text.wording import figure_lines, listed, section


def overrule_notes(plan: Plan, new: Overrules, lapsed: Iterable[Move | ReadyTime]) -> Iterator[str]:
    """Yield what came of the new ready times, which moves have lapsed, and which still hold."""
    now, rides = plan.revision.now if plan.revision else 0, plan_rides(plan)
    by_leg = {(each.pickup.request.id, each.pickup.leg): each for each in reversed(rides)}
    for each in (each for each in new.ready if (each.request, each.leg) in by_leg):
        ride = by_leg[each.request, each.leg]
        yield tr(
            "{id} is ready at {place} from {ready}, and {vehicle} fetches it at {time}.",
            id=each.request,
            place=ride.pickup.place.name,
            ready=report_clock(each.time),
            vehicle=ride.vehicle.id,
            time=report_clock(ride.pickup.time),
        )
    for id, vehicle in dict.fromkeys((e.request, e.vehicle) for e in lapsed if isinstance(e, Move)):
        yield tr(
            "{id} is released from {vehicle}, which can no longer carry it in time.",
            id=id,
            vehicle=vehicle,
        )
    moves = plan.overrules.moves
    past = {leg for leg, ride in by_leg.items() if ride.pickup.time <= now}
    if ahead := [each for each in moves if (each.request, each.leg) not in past]:
        yield tr(
            "These stay as they were moved, until dispatch replan --release frees them: {moves}.",
            moves=listed(_as_typed(ahead, plan), most=30),
        )


def difference_lines(before: Plan, after: Plan) -> list[str]:
    """Return a section that sets a plan's totals against those of the one that it would replace."""
    title = tr("Against version {number}", number=before.version or 1)
    return section(title, [line.strip() for line in figure_lines(differences(before, after))])


def differences(before: Plan, after: Plan) -> dict[str, str]:
    """Return by how much each total has changed, by its name."""
    served = [len(each.day.requests) - len(each.unserved) for each in (before, after)]
    km, cost = after.distance_km - before.distance_km, after.cost - before.cost
    figures: dict[str, str] = {
        tr("Served"): _signed(served[1] - served[0], local_number(abs(served[1] - served[0]))),
        tr("Distance"): _signed(round(km, 1), local_distance(abs(km))),
    }
    if (old := time_totals(before.routes)) and (new := time_totals(after.routes)):
        minutes = new.minutes_out - old.minutes_out
        figures[tr("Hours out")] = _signed(minutes, format_duration(abs(minutes)))
    figures[tr("Cost")] = _signed(round(cost, 1), local_number(abs(cost), 1))
    return figures


def _signed(difference: float, amount: str) -> str:
    return f"{'-' if difference < 0 else '+'}{amount}"


def _as_typed(moves: list[Move], plan: Plan) -> list[str]:
    """Return each move as R7=V2, or as R7:return=V2 if it is of one leg of two."""
    legs: dict[tuple[str, str], list[str]] = {}
    for move in moves:
        legs.setdefault((move.request, move.vehicle), []).append(move.leg)
    one_way = {e.id for e in plan.day.requests if e.return_at is None and not e.will_call}
    return [
        f"{id}={vehicle}" if own[1:] or id in one_way else f"{id}:{own[0]}={vehicle}"
        for (id, vehicle), own in legs.items()
    ]

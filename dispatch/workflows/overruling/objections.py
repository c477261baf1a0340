"""Words the refusal of a move: the rules that it would break, and what would work."""

import shlex
from collections.abc import Iterator, Sequence

from dispatch.clock import MINUTES_PER_DAY, clock, report_clock
from dispatch.errors import DispatchError
from dispatch.io.reports.text.constraints import unavailable_vehicles
from dispatch.io.reports.text.notices import describe_flag
from dispatch.model import Flag, Move, Plan, ReadyTime
from dispatch.planning.replanning.overrules.checking import Objection
from dispatch.text.language import ENGLISH, use_language
from dispatch.text.message import Message, join_texts
from dispatch.text.wording import listed

_MOST_VEHICLES = 3
_RULES = {
    "late_break": "the driver's break",
    "late_for_outage": "its outage",
    "other_vehicle": "wait, or a pin",
    "out_of_range": "max_km",
}


class OverruleRefusedError(DispatchError):
    """A move or a ready time is not accepted. `plan` is the one that it would give."""

    def __init__(self, message: Message, objection: Objection, plan: Plan) -> None:
        super().__init__(message)
        self.objection, self.plan = objection, plan

    @property
    def can_be_forced(self) -> bool:
        """Whether force would accept it."""
        return not self.objection.impossible


@use_language(ENGLISH)  # as all errors are
def refusal(objection: Objection, plan: Plan, moves: Sequence[Move]) -> OverruleRefusedError:
    """Return the error for an objection to the plan that these moves give."""
    if objection.impossible:
        message = _describe_impossible(objection.impossible[0], plan)
        return OverruleRefusedError(message, objection, plan)
    faults = [_describe_breach(flag, plan) for flag in objection.flags]
    faults += [f"{each.id} could no longer be served." for each in objection.dropped]
    ways = [*_other_vehicles(objection, moves), *_other_times(objection, moves)]
    ways.append("--force, which accepts the move and flags it.")
    values = {
        "moves": listed(list(dict.fromkeys(f"{e.request} to {e.vehicle}" for e in moves))),
        "faults": join_texts(faults, "\n  - "),
        "ways": join_texts(ways, "\n  - "),
    }
    code = (
        "Moving {moves} breaks a rule, so the plan is unchanged:\n  - {faults}\n"
        "What would work:\n  - {ways}"
    )
    return OverruleRefusedError(Message(code, values), objection, plan)


def _describe_impossible(overrule: Move | ReadyTime, plan: Plan) -> Message:
    if isinstance(overrule, ReadyTime):
        code = (
            "No vehicle can carry {id} from {time} on, so the plan is unchanged. "
            "Edit the request or cancel it, and run dispatch replan."
        )
        return Message(code, {"id": overrule.request, "time": report_clock(overrule.time)})
    causes = [why for id, why in unavailable_vehicles(plan) if id == overrule.vehicle]
    cause = join_texts(causes, "; ") or "its hours, its range or its driver do not allow it"
    code = "{vehicle} cannot carry {id}, even with --force: {cause}. The plan is unchanged."
    return Message(code, {"vehicle": overrule.vehicle, "id": overrule.request, "cause": cause})


def _describe_breach(flag: Flag, plan: Plan) -> str:
    values = {"who": flag.request or flag.vehicle, "what": describe_flag(flag, plan)}
    return Message("{who}: {what} The rule: {rule}.", values | {"rule": _rule(flag, plan)})


def _rule(flag: Flag, plan: Plan) -> str:
    """Return the setting or the column that sets the limit."""
    if flag.kind == "overtime":
        return "its shift, or longest_day"
    if flag.kind == "late_pickup":
        return "return_wait" if flag.leg == "return" else "leave_tolerance"
    if flag.kind == "late_arrival":
        due = next(each.arrive_by for each in plan.day.requests if each.id == flag.request)
        is_appointment = flag.leg == "outbound" and due == flag.time - flag.minutes
        return "arrive_by" if is_appointment else "max_detour, max_ride, or half of the visit"
    return _RULES.get(flag.kind, "every party is brought back")


def _other_vehicles(objection: Objection, moves: Sequence[Move]) -> Iterator[str]:
    for id, vehicle in objection.alternatives[:_MOST_VEHICLES]:
        legs = [each.leg for each in moves if each.request == id]
        name = f"{id}:{legs[0]}" if len(legs) == 1 else id
        yield f"{vehicle} has room for it: --move {shlex.quote(f'{name}={vehicle}')}"


def _other_times(objection: Objection, moves: Sequence[Move]) -> Iterator[str]:
    """Yield the longer shifts or the later pickups that would mend all that is wrong, if any do."""
    flags, ids = objection.flags, {each.request for each in moves}
    if objection.dropped:
        return
    if all(flag.kind == "overtime" for flag in flags):
        for flag in flags:
            values = {"vehicle": flag.vehicle, "time": report_clock(flag.time)}
            yield Message("Hours for {vehicle} that last until {time}.", values)
    if all(flag.kind == "late_pickup" and flag.request in ids for flag in flags):
        texts = (f"{e.request}:{e.leg}={clock(e.time % MINUTES_PER_DAY)}" for e in flags)
        added = " ".join(f"--ready {shlex.quote(text)}" for text in texts)
        yield f"If the party agrees to leave then, add {added}"

"""Holds the events that the dispatcher reports, and applies them to a vehicle."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from dispatch.model import END_OF_PLAN, Move, Outage, Overrules, ReadyTime, Turn, Vehicle
from dispatch.planning.duties import outage_spans

FIXED_ONCE_LEFT = (
    "base", "seats", "features", "wheelchair_places", "stretcher_places", "seats_per_wheelchair",
)  # fmt: skip


@dataclass(frozen=True)
class Events:
    """The events that the dispatcher reports at the time `now`.

    Attributes:
        out_of_service: The ids of the vehicles that have broken down.
        in_service: The ids of the broken vehicles that are repaired.
        late: The minutes by which vehicles are behind the latest plan, by their ids.
        ready: The times at which parties with open returns are ready, by their requests' ids.
        overrules: Those that are new.
        released: The earlier plan's overrules that no longer hold.
    """

    now: int
    out_of_service: Collection[str] = ()
    in_service: Collection[str] = ()
    late: Mapping[str, int] = field(default_factory=dict)
    ready: Mapping[str, int] = field(default_factory=dict)
    overrules: Overrules = field(default_factory=Overrules)
    released: tuple[Move | ReadyTime, ...] = ()

    @property
    def are_only_moves(self) -> bool:
        """Whether there are moves and nothing else, which disturbs only a few routes."""
        moves, others = self.overrules.moves, (self.out_of_service, self.in_service, self.late)
        return (
            bool(moves)
            and self.overrules == Overrules(moves=moves)
            and not any((*others, self.ready))
        )


def current_vehicle(old: Vehicle, new: Vehicle | None, events: Events, started: int) -> Vehicle:
    """Return a vehicle as it is now, from its records in the previous plan and in the input.

    `started` counts its turns up to the last that has left the base, or is 1 if it has left and has
    no turns. It then keeps those turns and `FIXED_ONCE_LEFT`. If the input no longer has it, it is
    out of service from now on.
    """
    now = events.now
    outages = [each for each in new.outages if each.cause != "breakdown"] if new else [Outage()]
    broken = [each for each in old.outages if each.cause == "breakdown"]
    if old.id in events.in_service:
        broken = _clipped(broken, 0, now)
    if old.id in events.out_of_service:
        broken.append(Outage(start=now, cause="breakdown"))
    current = new or old
    if not started:
        return replace(current, outages=merged_outages([*outages, *broken]))
    if old.turns or current.turns:
        current = _with_started_turns(current, _turns(old)[:started], now)
    return replace(
        current,
        **{name: getattr(old, name) for name in FIXED_ONCE_LEFT},
        shift_start=min(old.shift_start, current.shift_start),
        outages=merged_outages([*_clipped(old.outages, 0, now), *_clipped(outages, now), *broken]),
    )


def breaks_down(old: Vehicle, current: Vehicle, events: Events) -> bool:
    """Return whether the vehicle is reported broken, or a new outage covers this minute.

    An outage that the previous plan knew of is no breakdown: the vehicle is merely late for it.
    Nor is one that has nothing to do with the vehicle itself, such as its driver's leave.
    """
    others = "still_out", "driver_away", "shift_gap"
    outages = ([o for o in v.outages if o.cause not in others] for v in (old, current))
    was_out, is_out = (_clipped(each, events.now, events.now + 1) for each in outages)
    return old.id in events.out_of_service or bool(is_out and not was_out)


def _turns(vehicle: Vehicle) -> list[Turn]:
    return [
        Turn(
            start=v.shift_start,
            end=v.shift_end,
            driver=v.driver,
            pause=v.pause,
            longest_day=v.longest_day,
        )
        for v in vehicle.in_turns()
    ]


def _with_started_turns(vehicle: Vehicle, started: list[Turn], now: int) -> Vehicle:
    """Return the vehicle with its started turns still first, so that they keep their routes.

    Each is replaced by the first of the vehicle's own that it overlaps, or else ends now.
    """
    own, turns = _turns(vehicle), list[Turn]()
    for old in started:
        if same := next((new for new in own if new.start < old.end and old.start < new.end), None):
            own = own[own.index(same) + 1 :]
            turns.append(replace(same, start=old.start))
        else:
            turns.append(replace(old, end=min(old.end, max(now, old.start + 1))))
    turns += (replace(t, start=max(t.start, turns[-1].end)) for t in own if t.end > turns[-1].end)
    ends = [*(turn.start for turn in turns[1:]), END_OF_PLAN]
    turns = [replace(turn, end=min(turn.end, end)) for turn, end in zip(turns, ends, strict=True)]
    if len(turns) > 1:
        return replace(vehicle, turns=tuple(turns), shift_end=turns[-1].end)
    driver, pause, longest = turns[0].driver, turns[0].pause, turns[0].longest_day
    return replace(
        vehicle, turns=(), shift_end=turns[0].end, driver=driver, pause=pause, longest_day=longest
    )


def _clipped(outages: Iterable[Outage], start: int, end: int = END_OF_PLAN) -> list[Outage]:
    clipped = (replace(o, start=max(o.start, start), end=min(o.end, end)) for o in outages)
    return [each for each in clipped if each.start < each.end]


def merged_outages(outages: list[Outage]) -> tuple[Outage, ...]:
    """Return the outages in order of time, merging those that touch and have the same cause."""
    merged: list[Outage] = []
    for cause, reason in sorted({(each.cause, each.reason) for each in outages}):
        spans = outage_spans(e for e in outages if (e.cause, e.reason) == (cause, reason))
        merged += (Outage(start=start, end=end, reason=reason, cause=cause) for start, end in spans)
    return tuple(sorted(merged, key=lambda each: (each.start, each.end)))

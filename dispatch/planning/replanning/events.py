"""What the dispatcher reports, and the fleet as it then stands."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from dispatch.model import END_OF_PLAN, Outage, Vehicle


@dataclass(frozen=True)
class Events:
    now: int
    out_of_service: Collection[str] = ()
    in_service: Collection[str] = ()
    late: Mapping[str, int] = field(default_factory=dict)  # minutes behind the latest plan


def vehicle_now(old: Vehicle, new: Vehicle | None, events: Events, *, has_left: bool) -> Vehicle:
    """One that has left its base stays the vehicle that it was, and is out of service if gone."""
    now = events.now
    outages = [each for each in new.outages if each.cause != "breakdown"] if new else [Outage()]
    broken = [each for each in old.outages if each.cause == "breakdown"]
    if old.id in events.in_service:
        broken = _during(broken, 0, now)
    if old.id in events.out_of_service:
        broken.append(Outage(start=now, cause="breakdown"))
    current = new or old
    if not has_left:
        return replace(current, outages=_joined([*outages, *broken]))
    return replace(
        current,
        base=old.base,
        seats=old.seats,
        features=old.features,
        shift_start=min(old.shift_start, current.shift_start),
        outages=_joined([*_during(old.outages, 0, now), *_during(outages, now), *broken]),
    )


def breaks_down(old: Vehicle, current: Vehicle, events: Events) -> bool:
    """An outage that the plan knew of is one that the vehicle may be late for, and no breakdown."""
    was_out, is_out = (_during(each.outages, events.now, events.now + 1) for each in (old, current))
    return old.id in events.out_of_service or bool(is_out and not was_out)


def _during(outages: Iterable[Outage], start: int, end: int = END_OF_PLAN) -> list[Outage]:
    cut = (replace(each, start=max(each.start, start), end=min(each.end, end)) for each in outages)
    return [each for each in cut if each.start < each.end]


def _joined(outages: list[Outage]) -> tuple[Outage, ...]:
    joined: list[Outage] = []
    for each in sorted(outages, key=lambda each: (each.cause, each.reason, each.start)):
        last = joined[-1] if joined else None
        if (
            last
            and (last.cause, last.reason) == (each.cause, each.reason)
            and each.start <= last.end
        ):
            joined[-1] = replace(last, end=max(last.end, each.end))
        else:
            joined.append(each)
    return tuple(sorted(joined, key=lambda each: (each.start, each.end)))

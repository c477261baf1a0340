"""Where a plan's distances and times came from, in words."""

from collections.abc import Iterator

from dispatch.model import Plan, TravelRecord
from dispatch.text.habits import KM_PER_MILE, km_per_unit, local_distance, uses_miles
from dispatch.text.language import local_number
from dispatch.text.message import tr, trn

_METRES_PER_FOOT = 0.3048


def describe_travel_source(plan: Plan) -> str:
    """Return the source of a plan's distances and times, and how many pairs it could not give."""
    record = plan.travel
    if record.source == "straight_line":
        parts = [tr("straight lines at {speed}", speed=_speed(plan.rules.speed_kmh))]
    elif record.source == "table":
        parts = [tr("the table {name}", name=record.name)]
    elif record.source == "extract":
        parts = [tr("the streets of {name}, © OpenStreetMap contributors", name=record.name)]
    else:
        parts = [tr("the road server {name}", name=record.name)]
    if record.source != "straight_line" and record.traffic_factor != 1:
        parts.append(tr("traffic factor {factor}", factor=local_number(record.traffic_factor, 2)))
    if plan.rules.traffic:
        parts.append(tr("with rush hours"))
    return "; ".join([*parts, *describe_fallbacks(record)])


def place_warnings(record: TravelRecord) -> Iterator[str]:
    """Yield a warning for each place that is far from a street or off the road map."""
    for name, metres in record.moved:
        far = _short_distance(metres)
        yield tr(
            "{place} is {far} from the nearest street; check its coordinates.", place=name, far=far
        )
    for name in record.off_map:
        if name not in dict(record.moved):
            yield tr("{place} is off the road map, or cut off from it.", place=name)


def describe_fallbacks(record: TravelRecord) -> Iterator[str]:
    """Yield a phrase for each way in which pairs that the source lacked were filled in."""
    if count := record.reversed:
        yield trn("{count} pair taken in reverse", "{count} pairs taken in reverse", count)
    if count := record.outdated:
        yield trn("{count} pair from old figures", "{count} pairs from old figures", count)
    if count := record.estimated:
        pairs = local_number(record.pairs)
        yield trn(
            "{count} pair of {pairs} estimated by straight line",
            "{count} pairs of {pairs} estimated by straight line",
            count,
            pairs=pairs,
        )


def _speed(kmh: float) -> str:
    speed = kmh / km_per_unit()
    return f"{local_number(speed, 1 if speed % 1 else 0)} {'mph' if uses_miles() else 'km/h'}"


def _short_distance(metres: float) -> str:
    km = metres / 1000
    if not uses_miles():
        return f"{local_number(metres)} m" if km < 10 else local_distance(km, 0)
    feet = metres / _METRES_PER_FOOT
    return f"{local_number(feet)} ft" if km < KM_PER_MILE else local_distance(km)

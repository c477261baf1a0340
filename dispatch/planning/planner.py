"""Plans one day from start to end: it searches, sets the times, and verifies."""

from dispatch.model import Day, Plan, Rules
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.assembly import assemble_plan
from dispatch.planning.search.choices import search_choices
from dispatch.planning.search.rotation import balance_mileage
from dispatch.planning.verify import verify
from dispatch.planning.workload import whole_day
from dispatch.travel.great_circle import GreatCircle
from dispatch.travel.source import Travel


def make_plan(
    day: Day,
    rules: Rules,
    options: SearchOptions,
    monitor: Monitor,
    travel: Travel | None = None,
    *,
    remedies: bool = True,
) -> Plan:
    """Return a verified plan for the day. Without `travel`, drives are straight lines."""
    work = whole_day(day, rules, travel or GreatCircle(rules.speed_kmh, rules.stop_minutes))
    work, sequences, record = search_choices(work, options, monitor)
    plan = assemble_plan(work, balance_mileage(work, sequences), record, remedies=remedies)
    verify(plan, work.travel)
    return plan

"""The words that the reports have in common."""

from dispatch.language import local_date, tr, trn
from dispatch.model import Plan, Request, Vehicle


def title(plan: Plan, date_pattern: str = "full") -> str:
    words = tr("Plan for {date}", date=local_date(plan.day.date, date_pattern))
    return (
        tr("{plan}, version {number}", plan=words, number=plan.version) if plan.version else words
    )


def notes(plan: Plan) -> list[str]:
    if plan.search.interrupted:
        return [tr("The search was interrupted: this is its best plan so far."), *plan.day.notes]
    return list(plan.day.notes)


def people(count: int) -> str:
    return trn("{count} person", "{count} people", count)


def party(request: Request) -> str:
    """Who a driver looks for."""
    name = request.names or request.requester
    return (
        f"{request.id} · {name} ({request.passengers})"
        if name
        else (f"{request.id} ({request.passengers})")
    )


def vehicle_line(vehicle: Vehicle) -> str:
    seats = trn("{count} seat", "{count} seats", vehicle.seats)
    return " · ".join(filter(None, [vehicle.driver, vehicle.plate, seats]))


def duration(minutes: int) -> str:
    hours, rest = divmod(minutes, 60)
    return f"{hours} h {rest:02}" if hours else f"{rest} min"

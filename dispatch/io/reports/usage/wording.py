"""A period's usage in words: its headings, its notes, and the summary that is printed."""

from collections import Counter
from collections.abc import Iterator

from dispatch.io.reports.text.closing import describe_dates
from dispatch.model.usage import Usage
from dispatch.text.habits import distance_symbol
from dispatch.text.language import local_date, local_number
from dispatch.text.message import tr, trn
from dispatch.text.wording import listed


def usage_title(usage: Usage) -> str:
    """Return a report's title, with its dates."""
    first, last = (local_date(each, tr("yyyy-MM-dd")) for each in (usage.first, usage.last))
    return tr("Usage from {first} to {last}", first=first, last=last)


def figure_headings() -> dict[str, str]:
    """Return the heading of each field of `Figures`, in the order in which reports show them."""
    unit = distance_symbol()
    return {
        "cost": tr("Cost"),
        "distance_km": tr("Driven ({unit})", unit=unit),
        "empty_km": tr("Of which empty ({unit})", unit=unit),
        "odometer_km": tr("Of which by odometer ({unit})", unit=unit),
        "hours": tr("Hours out"),
        "trips": tr("Trips"),
        "riders": tr("Riders"),
        "no_shows": tr("No-shows"),
        "late_cancels": tr("Late cancels"),
        "cancelled": tr("Cancelled"),
        "missed": tr("Missed"),
        "not_called": tr("Not called in"),
        "requests": tr("Requests"),
        "refusals": tr("Refused"),
    }


def describe_refusals(refusals: Counter[str]) -> str:
    """Return how many requests were refused for each reason, the commonest first."""
    names = reason_names()
    counts = refusals.most_common()
    return "; ".join(f"{names.get(code, code)}: {local_number(count)}" for code, count in counts)


def usage_warnings(usage: Usage) -> Iterator[str]:
    """Yield what the figures lack, or may have wrong."""
    for date, cause in usage.faults:
        if date in usage.days:
            yield tr("{date} may be wrong: {cause}", date=date, cause=cause)
        else:
            yield tr("{date} is left out: {cause}", date=date, cause=cause)
    if usage.unplanned:
        dates = describe_dates(usage.unplanned)
        yield tr("Left out, for want of a plan: {dates}.", dates=dates)
    if usage.left_open:
        yield tr(
            "Not closed, so counted as planned: {dates}.", dates=describe_dates(usage.left_open)
        )
    if usage.questioned:
        which = [tr("{vehicle} on {date}", vehicle=id, date=on) for on, id in usage.questioned]
        yield tr("Odometer readings in question: {readings}.", readings=listed(which, most=10))


def describe_days(usage: Usage) -> str:
    """Return how many days are counted, and how many of them are closed."""
    closed = local_number(len(usage.days) - len(usage.left_open))
    count = len(usage.days)
    return trn(
        "{count} day, {closed} closed", "{count} days, {closed} closed", count, closed=closed
    )


def usage_rules() -> list[str]:
    """Return the sentences that say how the figures are worked out."""
    return [
        tr(
            "A trip is one party's ride one way, and riders are counted on each trip. "
            "No-shows, cancellations and refusals count requests."
        ),
        tr(
            "Each minute of driving is shared by head count among the parties aboard. A route's "
            "distance, hours and cost, with its empty running, are divided in those proportions."
        ),
        tr(
            "A no-show, a late cancel and a return that was never called in are charged for what "
            "the plan drove for them. A cancelled or missed trip is not charged."
        ),
        tr(
            "An odometer reading replaces the planned distance. Cost is that of the distance, of "
            "using each vehicle, and of the hours out; it has no penalties, and no riders' time."
        ),
    ]


def reason_names() -> dict[str, str]:
    """Return a few words for each code of a refusal's reason."""
    return {
        "unreachable": tr("No road"),
        "not_enough_seats": tr("Too few seats"),
        "not_enough_places": tr("Too few wheelchair or stretcher places"),
        "ride_too_long": tr("Ride too long"),
        "outside_shifts": tr("Outside the shifts"),
        "fleet_busy": tr("Fleet busy"),
        "cheaper_to_refuse": tr("Cheaper to refuse"),
        "search_cut_short": tr("Search cut short"),
        "needs_not_met": tr("Needs not met"),
        "pinned_vehicle": tr("Pinned vehicle not free"),
        "cannot_arrive_in_time": tr("Cannot arrive in time"),
        "not_before": tr("Party not ready in time"),
        "out_of_service": tr("Vehicle out of service"),
        "driver_break": tr("Driver's break"),
        "longest_day": tr("Driver's longest day"),
        "wait": tr("Vehicle had to wait"),
        "alone": tr("Party had to ride alone"),
        "driver_away": tr("Driver on leave"),
        "still_out": tr("Still out from the night"),
        "driver_busy": tr("Driver in another vehicle"),
        "max_km": tr("Beyond the vehicle's range"),
        "end_place": tr("Too far from the end place"),
        "share_group": tr("Groups could not mix"),
        "max_ride": tr("Party's own ride limit"),
        "boarding_time": tr("Time to board"),
        "rush_hour": tr("Rush hour"),
        "journey": tr("Rest of the journey did not fit"),
        "too_late": tr("Pickup time had passed"),
        "stranded": tr("Party stranded"),
    }

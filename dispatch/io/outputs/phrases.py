"""The words that the workbook and the map have in common."""

from dispatch.model import Action, Plan

ACTIONS: dict[Action, str] = {"pickup": "Pick up", "dropoff": "Drop off"}

REASONS = {
    "not_enough_seats": "No vehicle has enough seats for the party.",
    "ride_too_long": "Even driven directly, the trip takes longer than the ride limit.",
    "outside_shifts": "No vehicle with enough seats can make the trip within its shift.",
    "fleet_busy": "Every vehicle that could make the trip is busy at that time.",
    "cheaper_to_refuse": "The trip would cost more than the penalty set for refusing it.",
    "search_cut_short": "The trip would fit, but the search stopped before placing it.",
}


def notes(plan: Plan) -> list[str]:
    if plan.search.interrupted:
        return ["The search was interrupted: this is its best plan so far.", *plan.day.notes]
    return list(plan.day.notes)

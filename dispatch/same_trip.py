"""Says whether an edit of a request changes what must be driven.

Whether two rows are one booking at all is another question, which `dispatch.identity` answers.
"""

from dispatch.columns import REQUESTS, Effect
from dispatch.model import LegKind, Place, Request


def fields_with_effect(*effects: Effect) -> list[str]:
    """Return the fields of `Request` whose edits have one of these effects."""
    return [each.field for each in REQUESTS.columns if each.field and each.effect in effects]


_OUTBOUND, _BOTH_LEGS = fields_with_effect("trip"), fields_with_effect("trip", "return")
_TIMES = {"outbound": ["depart", "arrive_by", "not_before"], "return": ["return_at", "will_call"]}
_LABELS = REQUESTS.by_kind["label"]  # whose case does not count


def needs_replanning(old: Request, new: Request) -> bool:
    """Return whether an edit of a request changes either of its legs."""
    return _differ(old, new, _BOTH_LEGS)


def outbound_needs_replanning(old: Request, new: Request) -> bool:
    """Return whether an edit of a request changes its outbound leg."""
    return _differ(old, new, _OUTBOUND)


def has_other_times(old: Request, new: Request, leg: LegKind) -> bool:
    """Return whether an edit of a request changes the times that it asks for one leg."""
    return _differ(old, new, _TIMES[leg])


def is_called_alike(one: Place, other: Place) -> bool:
    """Return whether two places differ at most in their points, as when a pin is corrected."""
    return (one.name, one.address) == (other.name, other.address)


def _differ(old: Request, new: Request, fields: list[str]) -> bool:
    values = ((name, getattr(old, name), getattr(new, name)) for name in fields)
    return any(
        one != other and not (name in _LABELS and one.casefold() == other.casefold())
        for name, one, other in values
    )

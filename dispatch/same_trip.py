"""Says when two rows or requests are the same trip. Two questions are kept apart.

*The same booking* is about identity: whether a row is an edit of an earlier one, or another trip.
*Needs replanning* is about effect: whether an edit of one booking changes what must be driven.
"""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any, TypeVar

from dispatch.columns import BOOKED, REQUESTS, Effect
from dispatch.model import Day, Plan, Request

StoredForm = Mapping[str, Any]  # a request's values, by SQL column
_Item = TypeVar("_Item")

_GENERATED_ID = re.compile(r"(R-[A-Z2-7]{6})(?:-\d+)?")
# One edit often touches several columns, so likeness is counted in groups of them.
_ASPECTS = {
    aspect: [str(each.stored) for each in REQUESTS.columns if each.aspect == aspect]
    for aspect in dict.fromkeys(each.aspect for each in REQUESTS.columns if each.aspect)
}


def fields_with_effect(*effects: Effect) -> list[str]:
    """Return the fields of `Request` whose edits have one of these effects."""
    return [each.field for each in REQUESTS.columns if each.field and each.effect in effects]


_outbound = attrgetter(*fields_with_effect("trip"))
_both_legs = attrgetter(*fields_with_effect("trip", "return"))


def needs_replanning(old: Request, new: Request) -> bool:
    """Return whether an edit of a request changes either of its legs."""
    return bool(_both_legs(old) != _both_legs(new))


def outbound_needs_replanning(old: Request, new: Request) -> bool:
    """Return whether an edit of a request changes its outbound leg."""
    return bool(_outbound(old) != _outbound(new))


def is_same_day(one: Day, other: Day) -> bool:
    """Return whether two days have the same requests, vehicles and rejections, in any order."""

    def contents(day: Day) -> object:
        return set(day.requests), set(day.vehicles), sorted(row.message for row in day.rejected)

    return contents(one) == contents(other)


def is_generated_id(id: str) -> bool:
    """Return whether the id was made from the cells of a row that had none."""
    return bool(_GENERATED_ID.fullmatch(id))


def id_of_first_copy(id: str) -> str:
    """Return a generated id without the number that sets identical rows apart."""
    return found[1] if (found := _GENERATED_ID.fullmatch(id)) else id


def is_same_booking(one: StoredForm, other: StoredForm) -> bool:
    """Return whether two rows with one id are one booking, rather than the id used again."""
    unlike = _unlike_aspects(one, other)
    return len(unlike) <= 2 and unlike != {"times", "destination"}


def match_edited_rows(stored: Sequence[StoredForm], new: Sequence[StoredForm]) -> dict[int, int]:
    """Return, by position, the stored row that each new row is an edit of, where there is one.

    An edit to the date, or to a row without an id, leaves no key to find the booking by.
    """

    def keys(row: StoredForm) -> Iterator[Hashable]:
        """Yield the id, then keys that each lack one aspect. The one without the date is last."""
        yield row["id"]
        aspects = [_aspect(row, name) for name in _ASPECTS]
        for index in reversed(range(len(aspects))):
            yield index, *aspects[:index], *aspects[index + 1 :]

    def is_edit(old: StoredForm, row: StoredForm) -> bool:
        if old["id"] == row["id"]:
            return is_same_booking(old, row)
        if old["status"] != BOOKED and _unlike_aspects(old, row) & {"date", "times"}:
            return False  # booked anew for another time, rather than corrected
        return is_generated_id(old["id"]) or is_generated_id(row["id"])

    return _match(stored, new, keys, is_edit)


def keep_earlier_ids(day: Day, earlier: Plan, now: int) -> Day:
    """Return the day with the earlier plan's ids for the edited requests that have no id.

    A generated id changes with any edit. A party that has set out may not move to a later time,
    or a new trip could pass for an old one.
    """
    stops = [stop for route in earlier.routes for stop in route.stops]
    set_out = {stop.request.id for stop in stops if stop.time <= now}
    ahead = {stop.request.id for stop in stops if stop.time > now}
    olds, news = _generated_and_not_in(earlier.day, day), _generated_and_not_in(day, earlier.day)
    ids: dict[str, str] = {}

    def pair(olds: list[Request], news: list[Request], *fields: str) -> None:
        taken, key = set(ids.values()), attrgetter("origin", "destination", *fields)
        olds = [each for each in olds if each.id not in taken]
        news = [each for each in news if each.id not in ids]
        pairs = _match(olds, news, lambda each: [key(each)])
        ids.update({news[new].id: olds[old].id for new, old in pairs.items()})

    party, away = ("requester", "names", "passengers"), set_out & ahead
    pair(olds, news, "asked_time", "arrive_by")
    pair([r for r in olds if r.id in away], [r for r in news if r.asked_time <= now], *party)
    pair([r for r in olds if r.id not in set_out], news, *party)
    requests = (replace(each, id=ids.get(each.id, each.id)) for each in day.requests)
    return replace(day, requests=tuple(requests))


def _match(
    olds: Sequence[_Item],
    news: Sequence[_Item],
    keys: Callable[[_Item], Iterable[Hashable]],
    accepts: Callable[[_Item, _Item], bool] = lambda old, new: True,
) -> dict[int, int]:
    """Give each new item, in turn, the first old one that shares a key and is not yet taken."""
    by_key: dict[Hashable, list[int]] = {}
    for position, old in enumerate(olds):
        for key in keys(old):
            by_key.setdefault(key, []).append(position)
    pairs, free = {}, set(range(len(olds)))
    for position, new in enumerate(news):
        candidates = (n for key in keys(new) for n in by_key.get(key, ())) if free else ()
        found = next((n for n in candidates if n in free and accepts(olds[n], new)), None)
        if found is not None:
            pairs[position] = found
            free.remove(found)
    return pairs


def _generated_and_not_in(day: Day, other: Day) -> list[Request]:
    known = {each.id for each in other.requests}
    return [each for each in day.requests if each.id not in known and is_generated_id(each.id)]


def _unlike_aspects(one: StoredForm, other: StoredForm) -> set[str]:
    return {name for name in _ASPECTS if _aspect(one, name) != _aspect(other, name)}


def _aspect(row: StoredForm, name: str) -> tuple[object, ...]:
    return tuple(row[column] or None for column in _ASPECTS[name])

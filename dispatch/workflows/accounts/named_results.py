"""Applies the results that a dispatcher gives, to requests that are named as they were typed."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from dispatch.errors import DispatchError
from dispatch.model import Plan, Request
from dispatch.model.closing import LegKey, ResultCode
from dispatch.text.wording import quoted
from dispatch.workflows.accounts.period import open_period
from dispatch.workflows.accounts.results import (
    Results,
    final_rides,
    legs_of,
    planned_results,
    trip_result,
)
from dispatch.workflows.archive import Archive
from dispatch.workflows.dates import Period
from dispatch.workflows.open_returns import requests_as_booked
from dispatch.workflows.overruling.named_legs import parse_named_leg

# The result of a request such as R7, or of a leg such as R7:return. None is as planned.
NamedResult = tuple[str, ResultCode | None]


def with_named_results(
    archive: Archive, plan: Plan, planned: Results, results: Results, named: Sequence[NamedResult]
) -> Results:
    """Return `results` with those that are named. One for a leg prevails over its request's."""
    known = _KnownLegs(archive, plan, results)
    for_requests: dict[LegKey, ResultCode | None] = {}
    for_legs: dict[LegKey, ResultCode | None] = {}
    for name, code in named:
        keys, is_one_leg = known.find(name)
        for key in keys:
            if (for_legs if is_one_leg else for_requests).setdefault(key, code) != code:
                raise DispatchError("{name} is given two different results.", name=quoted(name))
        if code == "no-show":
            _check_was_to_be_fetched(keys[0][0], planned)
    # As in a replan, a party that did not set out has no return either.
    for (id, leg), code in for_legs.items():
        if (leg, code) == ("outbound", "no-show") and (id, "return") in known.results:
            for_requests.setdefault((id, "return"), "no-show")
    changed = dict(results)
    for key, code in (for_requests | for_legs).items():
        if code:
            changed[key] = replace(known.results[key], result=code)
        elif key in planned:
            changed[key] = planned[key]
        else:
            changed.pop(key, None)
    return changed


class _KnownLegs:
    """The legs of a date's latest plan, and as many of those that have left it as were needed."""

    def __init__(self, archive: Archive, plan: Plan, results: Results) -> None:
        self.results, self._date = results, archive.date
        self._requests = list(requests_as_booked(plan))
        self._others = _outside_the_plan(archive, plan.version or 1)

    def find(self, name: str) -> tuple[list[LegKey], bool]:
        """Return the legs that a name stands for, and whether it names one rather than all."""
        while True:
            try:
                return self._find_among_known(name)
            except DispatchError:
                if not (more := next(self._others, None)):
                    # A request may be left only in the closing, once its row is deleted.
                    id = name.strip().casefold()
                    if keys := [key for key in self.results if key[0].casefold() == id]:
                        return keys, False
                    raise
                self._requests += more[0]
                self.results = more[1] | self.results

    def _find_among_known(self, name: str) -> tuple[list[LegKey], bool]:
        request, leg, value = parse_named_leg(name, self._requests, self._date)
        if value is not None:
            code = "{name} is not one request; repeat --result for each."
            raise DispatchError(code, name=quoted(name))
        if keys := [key for key in self.results if key[0] == request.id and leg in (None, key[1])]:
            return keys, bool(leg)
        raise DispatchError("{id} has no return on {date}.", id=request.id, date=self._date)


def _outside_the_plan(
    archive: Archive, version: int
) -> Iterator[tuple[Sequence[Request], Results]]:
    """Yield the requests and legs of each earlier version, latest first, and then the cancelled."""
    for number in range(version - 1, 0, -1):
        with contextlib.suppress(DispatchError):  # files may lack a version
            if earlier := archive.load(number):
                yield earlier.day.requests, planned_results(earlier, final_rides(earlier))
    date = archive.date
    cancelled = open_period(archive.context, Period(date, date)).cancelled_requests(date)
    legs = (trip_result(each, leg, "cancelled") for each in cancelled for leg in legs_of(each))
    yield cancelled, {each.key: each for each in legs}


def _check_was_to_be_fetched(id: str, planned: Results) -> None:
    outbound = planned.get((id, "outbound"))
    if outbound and outbound.result == "unserved" and not outbound.vehicle:
        raise DispatchError(
            "{id} is unserved in the plan, so no vehicle came for it and it cannot be a no-show. "
            "If it withdrew, give {id}=cancelled.",
            id=id,
        )

"""Keeps a journey whole: its legs must follow one another, and all its rows must be readable."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from dispatch.clock import clock
from dispatch.io.cells.parties import parse_label
from dispatch.io.cells.text import can_parse
from dispatch.io.cells.yes_no import is_null
from dispatch.io.files.limits import MAX_JOURNEY_ROWS
from dispatch.io.headings.table import Row
from dispatch.io.records.fields import RecordError, naming_flags
from dispatch.io.records.findings import Findings
from dispatch.model import RejectedRow, Request
from dispatch.text.habits import local_times
from dispatch.text.message import Message, join_texts, tr
from dispatch.text.wording import quoted


class JourneyFault(NamedTuple):
    """A contradiction between `requests` of one journey. The first of them takes the blame."""

    requests: Sequence[Request]
    column: str
    problem: Message


class _AskedLeg(NamedTuple):
    """A leg's first and last asked time. At one minute, an arrival sorts before a departure."""

    begins: tuple[int, bool]
    ends: tuple[int, bool]
    request: Request
    is_return: bool


def journey_of(row: Row) -> str:
    """Return the key of a row's journey, or "", without parsing the rest of it."""
    cell = row.cell("journey")
    return "" if is_null(cell) or not can_parse(parse_label, cell) else parse_label(cell).casefold()


def broken_journeys(rows: Iterable[Row], rejected: Iterable[RejectedRow]) -> dict[str, str]:
    """Return the journeys that have a rejected one among these rows, each with that row's label."""
    places = {(each.file, each.sheet, each.row) for each in rejected}
    broken: dict[str, str] = {}
    for row in rows if places else ():
        sheet = row.table.sheet
        if (sheet.file, sheet.name, row.number) in places and (journey := journey_of(row)):
            broken.setdefault(journey, row.label)
    return broken


def only_whole_journeys(
    requests: Mapping[Request, Row], broken: Mapping[str, str], findings: Findings
) -> dict[Request, Row]:
    """Return a date's requests, less each journey that is `broken` or has a fault.

    The rows of those are rejected in `findings`.
    """
    kept = dict(requests)
    for key, journey in _by_journey(requests).items():
        at_fault = broken.get(key)
        if not at_fault and (fault := next(_faults(journey), None)):
            row = kept.pop(fault.requests[0])
            with findings.rejecting(row):
                raise RecordError({fault.column: fault.problem})
            at_fault = row.label
        for request in (each for each in journey if at_fault and each in kept):
            problem = tr(
                "The journey {journey} is planned whole or not at all, and {row} is rejected.",
                journey=quoted(request.journey),
                row=at_fault,
            )
            with findings.rejecting(kept.pop(request)):
                raise RecordError({"journey": problem})
    return kept


def check_joins_journey(request: Request, others: Iterable[Request]) -> None:
    """Raise a `DispatchError` if a command's request contradicts other rows of its journey."""
    journey = _by_journey([*others, request]).get(request.journey.casefold(), [])
    with naming_flags():
        for fault in _faults(journey):
            if request in fault.requests:
                raise RecordError({"journey": fault.problem})


def _by_journey(requests: Iterable[Request]) -> dict[str, list[Request]]:
    journeys: dict[str, list[Request]] = {}
    for request in requests:
        if request.journey:
            journeys.setdefault(request.journey.casefold(), []).append(request)
    return journeys


def _faults(journey: Sequence[Request]) -> Iterator[JourneyFault]:
    if len(journey) > MAX_JOURNEY_ROWS:
        problem = tr(
            "The journey {journey} has {rows} rows on one date; the most is {limit}.",
            journey=quoted(journey[0].journey),
            rows=len(journey),
            limit=MAX_JOURNEY_ROWS,
        )
        yield JourneyFault(journey[::-1], "journey", problem)
        return
    legs = sorted((leg for each in journey for leg in _legs(each)), key=lambda leg: leg.begins)
    for one, next_ in pairwise(legs):
        if one.request is next_.request:
            continue
        names = {"journey": quoted(one.request.journey), "one": _name(one), "other": _name(next_)}
        if next_.begins <= one.ends:
            problem = tr(
                "In the journey {journey}, the leg {other} overlaps the leg {one}; "
                "each must leave after the one before has arrived.",
                **names,
            )
            yield JourneyFault([next_.request, one.request], "journey", problem)
        elif one.request.wait and not one.is_return:
            problem = tr(
                "In the journey {journey}, the vehicle cannot wait after the leg {one}, "
                "as the leg {other} comes before the return.",
                **names,
            )
            yield JourneyFault([one.request, next_.request], "wait", problem)


def _legs(request: Request) -> Iterator[_AskedLeg]:
    begins = request.asked_time, not request.asks_for_arrival
    ends = begins if request.arrive_by is None else (request.arrive_by, False)
    yield _AskedLeg(begins, ends, request, is_return=False)
    if (back := request.return_at) is not None:
        yield _AskedLeg((back, True), (back, True), request, is_return=True)


def _name(leg: _AskedLeg) -> str:
    times = "-".join(dict.fromkeys(clock(time) for time, _ in (leg.begins, leg.ends)))
    _, end = leg.request.ends("return" if leg.is_return else "outbound")
    return join_texts([local_times(times), end.name], " → ")

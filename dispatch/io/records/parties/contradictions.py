"""Finds the cells of one request that cannot all hold."""

from collections.abc import Iterator

from dispatch.io.cells.parties import are_mail_addresses
from dispatch.io.cells.text import phrase
from dispatch.io.cells.yes_no import is_null, says_no
from dispatch.io.records.fields import Record, RecordError
from dispatch.model import ANY_VEHICLE, Request
from dispatch.text.message import Message, tr, trn
from dispatch.text.wording import quoted

_NO_STOPS = {"direct", "non stop", "nonstop", "direto", "direta", "directo", "sem paradas"}


def check_party(request: Request, record: Record) -> None:
    """Raise a `RecordError` with all the contradictions in a request and the record it is from."""
    problems = [*_of_riders(request, record), *_of_return(request), *_of_wait(request)]
    if not (is_null(via := record.get("via")) or says_no(via) or phrase(via) in _NO_STOPS):
        problem = tr(
            "A request cannot stop at {cell} on its way. Write a row for each leg, and give them "
            "all the same name in a column journey.",
            cell=quoted(via),
        )
        problems.append(("via", problem))
    if problems:
        raise RecordError(dict(problems))


def doubt_email(email: str) -> str:
    """Return a remark on an address that no mail can go to, or "". It must not cost the trip."""
    if are_mail_addresses(email):
        return ""
    return tr(
        "{cell} is not an email address; the trip is booked all the same.", cell=quoted(email)
    )


def _of_riders(request: Request, record: Record) -> Iterator[tuple[str, Message]]:
    if (count := request.wheelchairs + request.stretchers) > request.passengers:
        counted = (each for each in ("wheelchairs", "stretchers") if getattr(request, each))
        problem = trn(
            "There are {riders} in wheelchairs or on stretchers, but only {count} passenger; "
            "count them among the passengers.",
            "There are {riders} in wheelchairs or on stretchers, but only {count} passengers; "
            "count them among the passengers.",
            request.passengers,
            riders=count,
        )
        yield next((each for each in counted if record.get(each)), "passengers"), problem


def _of_return(request: Request) -> Iterator[tuple[str, Message]]:
    if request.return_at is None and not request.will_call:
        problem = tr("The trip has no return; give it a time or will call, or leave this empty.")
        if request.return_to:
            yield "return_to", problem
        if request.return_vehicle:
            yield "return_vehicle", problem
    elif request.return_to == request.destination != request.origin:
        place = quoted(request.destination.name)
        yield "return_to", tr("The return would end at {place}, where it begins.", place=place)


def _of_wait(request: Request) -> Iterator[tuple[str, Message]]:
    if not request.wait:
        return
    if request.will_call:
        yield "wait", tr("The vehicle cannot wait for a party that will call for its return.")
    elif request.return_at is None:
        yield "wait", tr("The vehicle cannot wait for a party that has no return.")
    elif request.return_vehicle not in ("", request.vehicle or ANY_VEHICLE):
        problem = tr("The vehicle that waits also drives the return; name it in vehicle alone.")
        yield "return_vehicle", problem

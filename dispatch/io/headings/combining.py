"""Makes one cell of the several that a row has for one column, as of a first and a last name."""

import contextlib
import re
from collections.abc import Callable
from typing import NamedTuple

from dispatch.io.cells.addresses import ADDRESS_PARTS, PlaceText
from dispatch.io.cells.dates import split_datetime
from dispatch.io.cells.parties import parse_companions, parse_riders
from dispatch.io.cells.request_status import parse_status
from dispatch.io.cells.text import Cell, CellError, can_parse, parse_text
from dispatch.io.cells.yes_no import is_null, says_no, says_yes
from dispatch.io.files.cell_values import ErrorValue
from dispatch.io.headings.vocabulary import is_iberian

_WITH_EXPONENT = re.compile(r"\d(\.\d+)?[eE]\+\d\d?")


class Source(NamedTuple):
    """One of a column's cells. `part` is what follows the colon of its key, if anything."""

    part: str
    heading: str
    cell: Cell


def combine(column: str, sources: list[Source]) -> Cell:
    """Return the column's cell. It is the first that is filled, unless the column has a rule.

    A cell that cannot be read is returned as it is, so that the row's rejection quotes it.
    """
    filled = [each for each in sources if not is_null(each.cell)]
    if error := next((each.cell for each in filled if isinstance(each.cell, ErrorValue)), None):
        return error
    if not filled or column not in _RULES:
        return (filled or sources)[0].cell
    return _RULES[column](filled)


def _date(sources: list[Source]) -> Cell:
    return next((each.cell for each in sources if split_datetime(each.cell)[0]), sources[0].cell)


def _place(sources: list[Source]) -> Cell:
    parts = _address_parts(sources, "name")
    return PlaceText(**{name: parts.get(name, "") for name in ADDRESS_PARTS})


def _address(sources: list[Source]) -> Cell:
    """The number follows the street under a Portuguese or Spanish heading."""
    parts = _address_parts(sources, "street")
    if "street" not in parts:
        return None
    if "number" in parts and is_iberian(sources[0].heading):
        parts["street"] = f"{parts['street']}, {parts.pop('number')}"
    return str(PlaceText(**{name: parts.get(name, "") for name in ADDRESS_PARTS}))


def _address_parts(sources: list[Source], main_part: str) -> dict[str, str]:
    parts = {each.part or main_part: parse_text(each.cell) for each in sources}
    if _WITH_EXPONENT.fullmatch(parts.get("number", "")):  # 1.9E+01 would pass for number 1
        parts["number"] = parse_text(float(parts["number"]))
    return parts


def _names(sources: list[Source]) -> Cell:
    parts = {each.part: parse_text(each.cell) for each in sources}
    ordered = (parts[name] for name in ("first", "middle", "last") if name in parts)
    return parts.get("") or " ".join(dict.fromkeys(ordered))


def _id(sources: list[Source]) -> Cell:
    return "" if sources[0].part else "-".join(parse_text(each.cell) for each in sources)


def _notes(sources: list[Source]) -> Cell:
    """A cell such as 4B makes sense only with its heading."""
    if len(sources) == 1 and not sources[0].part:
        return sources[0].cell
    return "; ".join(f"{each.heading.rstrip(': ')}: {parse_text(each.cell)}" for each in sources)


def _features(sources: list[Source]) -> Cell:
    listed = [str(each.cell) for each in sources if not each.part]
    ticked = [each.part for each in sources if each.part and says_yes(each.cell)]
    return next(filter(says_yes, listed), "; ".join(listed + ticked))


def _status(sources: list[Source]) -> Cell:
    """Whichever keeps the row out of the plan decides."""
    cells = [_approval(each.cell) if each.part else each.cell for each in sources]
    unread = [cell for cell in cells if not can_parse(parse_status, cell)]
    worst = max(
        (c for c in cells if c not in unread), key=lambda c: parse_status(c).value, default=None
    )
    return unread[0] if unread and parse_status(worst).is_planned else worst


def _approval(cell: Cell) -> Cell:
    return "approved" if says_yes(cell) else "not approved" if says_no(cell) else cell


def _cancelled(sources: list[Source]) -> Cell:
    """Any time or reason of cancelling says yes."""
    cells = [each.cell if says_no(each.cell) or not each.part else "yes" for each in sources]
    return next((cell for cell in cells if not says_no(cell)), None)


def _round_trip(sources: list[Source]) -> Cell:
    """Under One way, no means a round trip."""
    cell = sources[0].cell
    if sources[0].part and (says_yes(cell) or says_no(cell)):
        return "no" if says_yes(cell) else "yes"
    return cell


def _counting(
    parse: Callable[[Cell], int], total: Callable[[list[int]], int]
) -> Callable[[list[Source]], Cell]:
    def rule(sources: list[Source]) -> Cell:
        with contextlib.suppress(CellError):
            return total([parse(each.cell) for each in sources])
        return next(each.cell for each in sources if not can_parse(parse, each.cell))

    return rule


def _companions(sources: list[Source]) -> Cell:
    """Their names count only where no number does."""
    counts = [each for each in sources if can_parse(parse_riders, each.cell)]
    return _counting(parse_companions, sum)(counts) or _counting(parse_companions, sum)(sources)


_RULES: dict[str, Callable[[list[Source]], Cell]] = {
    "date": _date,
    "address": _address,
    "names": _names,
    "id": _id,
    "notes": _notes,
    "status": _status,
    "cancelled": _cancelled,
    "round_trip": _round_trip,
    "companions": _companions,
    "passengers": _counting(parse_riders, sum),
    **dict.fromkeys(("origin", "destination"), _place),
    **dict.fromkeys(("needs", "mobility", "features"), _features),
    # A flag and a count may both stand for the same rider.
    **dict.fromkeys(("wheelchairs", "stretchers"), _counting(parse_riders, max)),
}

"""Decides which kind of table a row of headings begins."""

from collections.abc import Sequence
from dataclasses import replace

from dispatch.columns import ALL_SCHEMAS, DRIVES, OUTAGES, PLACES, REQUESTS, TIMES, VEHICLES
from dispatch.io.cells import vocabulary as cell_words
from dispatch.io.cells.text import Cell, parse_text, phrase
from dispatch.io.headings.header import Header
from dispatch.io.headings.matching.best_headings import match_headings
from dispatch.io.headings.vocabulary import Vocabulary, has_term

_TITLES = cell_words.load("titles")
_OUTAGE_TITLE, _ABSENCE_TITLE, _PLAIN_REASON = (
    cell_words.pattern(_TITLES[name]) for name in ("outages", "absences", "reasons")
)
_NEVER_IN_OUTAGES = {*REQUESTS.by_kind["count"], *VEHICLES.by_kind["count"], "latitude"}
_ONLY_IN_TITLED_OUTAGES = {"origin", "destination", "requester", "driver", "base", "km", "minutes"}
_PEOPLE = {"names", "requester", "phone"}


def match_header(
    cells: list[Cell], vocabulary: Vocabulary, title: str = "", below: Sequence[Cell] = ()
) -> Header:
    """Return the row as the header of the kind of table whose required columns it names most.

    It may name none. Outages require so few columns that they need more evidence: the sheet's
    `title`, or headings that leave no doubt and no place names in the row `below`.
    """
    headers = {schema: match_headings(cells, schema, vocabulary)[0] for schema in ALL_SCHEMAS}
    outages = headers.pop(OUTAGES)
    best = max(headers.values(), key=lambda header: (header.required_found, not header.missing))
    if best.schema is DRIVES and _PEOPLE & headers[REQUESTS].keys.keys():
        return headers[REQUESTS]  # with a From, a To, a Time and the Miles of each trip
    if not best.missing:
        return best
    outages, is_titled = _settle_driver(outages, title)
    if outages.missing and not (outages.required_found and _has_end(outages)):
        return best
    if is_titled:
        ruled_out = _NEVER_IN_OUTAGES
    elif not outages.missing and _is_surely_outages(outages) and not _has_places(outages, below):
        ruled_out = _NEVER_IN_OUTAGES | _ONLY_IN_TITLED_OUTAGES
    else:
        return best
    unread = set(outages.unused.values())
    recognised = {h.heading(name) for h in headers.values() for name in ruled_out & {*h.keys}}
    return best if recognised & unread else outages


def as_places_by_address(header: Header, cells: list[Cell], vocabulary: Vocabulary) -> Header:
    """Return the header as that of places that may lack coordinates, if it can be nothing else.

    A list of trips has names and addresses too, and so may a list of drivers.
    """
    if not header.missing:
        return replace(header, by_address=True) if header.schema is PLACES else header
    places, requests, vehicles = (
        match_headings(cells, schema, vocabulary)[0] for schema in (PLACES, REQUESTS, VEHICLES)
    )
    places = replace(places, by_address=True)
    is_other = {"date", *TIMES} & requests.keys.keys() or {"seats", "plate"} & vehicles.keys.keys()
    return header if places.missing or is_other else places


def _settle_driver(outages: Header, title: str) -> tuple[Header, bool]:
    """Return the header, with a driver only where one may be away; and whether its title fits it.

    A roster and a log of trips have drivers and dates too.
    """
    columns, is_titled = dict(outages.columns), bool(_OUTAGE_TITLE.search(phrase(title)))
    if _ABSENCE_TITLE.search(phrase(title)):
        if _is_just(outages.heading("vehicle"), "name") and "driver" not in columns:
            columns["driver"] = columns.pop("vehicle")
        if "driver" in columns:
            return replace(outages, columns=columns), True
    if "vehicle" in columns or "plate" in columns:
        is_kept = is_titled
    else:
        # A log has a Purpose in its place, and a roster a Shift.
        has_reason = any(_PLAIN_REASON.search(phrase(each)) for each in outages.headings)
        is_plain = _has_end(outages) and has_reason
        is_kept = _is_all_known(outages) and (is_titled or is_plain)
    if not is_kept:
        columns.pop("driver", None)
    return replace(outages, columns=columns), is_titled


def _is_all_known(header: Header) -> bool:
    return all(_is_just(each, "id", "number", "notes") for each in header.unused.values())


def _is_just(heading: str, *terms: str) -> bool:
    return len(phrase(heading).split()) <= 1 and any(has_term(heading, each) for each in terms)


def _has_end(outages: Header) -> bool:
    return "until" in outages.columns or "last_date" in outages.columns


def _is_surely_outages(header: Header) -> bool:
    """Return whether the headings alone show a table to be of outages.

    A vehicle, a start and an end are not enough: a list of insurance policies has those too.
    """
    if any(has_term(heading, "pickup") for heading in header.unused.values()):
        return False  # a manifest, even if it has no rows to tell by
    signs = _has_end(header), "reason" in header.columns
    return all(signs) or (_is_all_known(header) and any(signs))


def _has_places(header: Header, cells: Sequence[Cell]) -> bool:
    """Return whether the cells under From and Until are both names, rather than dates or times."""
    ends = [index for name, index in header.columns.items() if name in ("from", "until")]
    texts = [parse_text(cells[index]) for index in ends if index < len(cells)]
    return sum(text[:1].isalpha() and not any(map(str.isdigit, text)) for text in texts) == 2

"""Tells a table of drivers' absences from a roster or a log, which name drivers and dates too."""

import re
from collections.abc import Iterable

from dispatch.io.cells.text import phrase

_TITLE = re.compile(
    r"\b(?:absen\w+|leave|time ?off|days? ?off|vacations?|sickness|drivers? holidays?"
    r"|ausen\w+|ferias|folgas?|afastamentos?|vacaciones)\b"
)
_PLAIN_REASON = re.compile(r"\b(?:reason|cause|motivo|causa)\b")


def is_absence_title(title: str) -> bool:
    """Return whether the name of a sheet or a file speaks of leave."""
    return bool(_TITLE.search(phrase(title)))


def gives_a_reason(headings: Iterable[str]) -> bool:
    """Return whether a heading is Reason or the like. A log has a Purpose, and a roster a Shift."""
    return any(_PLAIN_REASON.search(phrase(heading)) for heading in headings)

"""Parses what a vehicle has and a request needs into one spelling, so that they can be compared."""

import re
from collections.abc import Iterable

from dispatch.io.cells.text import Cell, CellError, check_not_an_error, folded, words
from dispatch.io.cells.yes_no import is_null, says_no, says_yes
from dispatch.io.files.limits import MAX_FEATURES

_SYNONYMS = {
    "wheelchair": "wheelchairs, wheelchair access, wheelchair accessible, wheelchair user, "
    "wheelchair lift, wheelchair ramp, accessible, cadeira de rodas, cadeira de roda, "
    "cadeiras de rodas, cadeirante, cadeirantes, acessivel, acessibilidade, adaptado, adaptada, "
    "silla de ruedas, sillas de ruedas, accesible",
    "stretcher": "stretchers, gurney, maca, macas, camilla, camillas",
    "cargo": "freight, carga, cargas",
    "four-wheel drive": "4x4, 4wd, 4 wheel drive, awd, all-wheel drive, tracao 4x4, "
    "tracao nas quatro rodas, tracao nas 4 rodas, traccion 4x4, doble traccion",
    "child seat": "child seats, baby seat, cadeirinha, cadeira infantil, silla infantil",
    "air conditioning": "aircon, ac, ar condicionado, aire acondicionado",
}
_MEANING = {
    "".join(words(synonym)): name
    for name, others in _SYNONYMS.items()
    for synonym in (name, *others.split(","))
}
_SEPARATOR = re.compile(r"[,;|/+&]| (?:and|e|y) ")
_SLASHED = re.compile(r"\b([an])/([ac])\b")  # n/a and a/c
_AROUND_A_HEADING = re.compile(
    r"^(?:has|needs?|requires?|uses?|tem|possui|precisa de|usa|necesita) |\(.{0,200}\)"
)


def feature_in_heading(heading: str) -> str | None:
    """Return the known feature that a heading such as "Needs wheelchair?" names, if any."""
    text = _AROUND_A_HEADING.sub("", folded(heading).replace("\N{MULTIPLICATION SIGN}", "x"))
    return _MEANING.get("".join(words(text)))


def standard_features(names: Iterable[str]) -> list[str]:
    """Return features in today's spelling, as an earlier release knew fewer synonyms."""
    return sorted({_MEANING.get("".join(words(name)), name) for name in names})


def parse_features(cell: Cell) -> tuple[str, ...]:
    """Parse a list of features into their standard names, sorted. Unknown ones are kept."""
    check_not_an_error(cell)
    if says_yes(cell):
        raise CellError("{cell} does not say what; write wheelchair, cargo or the like.", cell)
    text = ";".join(map(folded, cell.splitlines())) if isinstance(cell, str) else folded(cell)
    text = _SLASHED.sub(r"\1\2", text.replace("\N{MULTIPLICATION SIGN}", "x"))
    items = [words(each) for each in _SEPARATOR.split(text) if not is_null(each)]
    names = {_MEANING.get("".join(item), " ".join(item)) for item in items}
    if len(names) > MAX_FEATURES:  # each unknown one is compared with all the fleet's
        raise CellError("{cell} lists more than {limit} things.", cell, limit=MAX_FEATURES)
    return tuple(sorted(name for name in names if name and not says_no(name)))

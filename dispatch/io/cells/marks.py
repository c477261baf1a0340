"""Words and signs that say something other than a value: cancelled, no return, nothing."""

import re

from dispatch.io.cells.text import Cell, CellError, Valueless, folded, looks_like_an_error, words
from dispatch.language import tr
from dispatch.wording import quoted

_NOTHING = re.compile(r"[-_.: ]*|n/a")
_NO = {"no", "n", "nao", "false", "falso", "0"}
_YES = {"yes", "y", "sim", "si", "s", "x", "true", "verdadeiro", "verdadero", "1"}
_TICKS = {"\N{CHECK MARK}", "\N{HEAVY CHECK MARK}", "\N{BALLOT BOX WITH CHECK}"}
_NONE = {
    "none",
    "nothing",
    "never",
    "null",
    "na",
    "nenhum",
    "nenhuma",
    "nada",
    "ninguno",
    "ninguna",
}
_ANY = {"any", "anyone", "either", "tbd", "qualquer", "indiferente", "cualquiera"}
_ONE_WAY = {
    *_NO - {"0"},
    *("n a", "na", "none", "null", "one way", "oneway", "no return"),
    *("ida", "so ida", "somente ida", "apenas ida", "sem retorno", "sem volta"),
    *("solo ida", "sin retorno", "sin regreso", "sin vuelta"),
}
_CANCELLED = re.compile(r"canc|cancel\w*|anulad[oa]s?|desmarcad[oa]s?|withdrawn|void(?:ed)?")
_NOT_YET = {"not", "no", "nao", "n", "pending", "requested", "pendente", "pendiente", "solicitado"}
_SERVED = re.compile(
    r"served|done|completed?|fulfilled|(?:atendid|realizad|concluid|executad|completad)[oa]s?"
)
_REFUSED = re.compile(
    r"unserved|refused|rejected|denied|declined|(?:recusad|negad|indeferid|rechazad|denegad)[oa]s?"
)


def is_nothing(cell: Cell) -> bool:
    """Empty, a dash, or n/a."""
    return cell is None or (isinstance(cell, str) and bool(_NOTHING.fullmatch(folded(cell))))


def says_yes(cell: Cell) -> bool:
    return (text := folded(cell).rstrip(".")) in _YES or text in _TICKS


def says_no(cell: Cell) -> bool:
    return (text := folded(cell).rstrip(".")) in _NO or text in _NONE


def says_any(cell: Cell) -> bool:
    found = words(cell)
    return says_no(cell) or found == ["a", "definir"] or not _ANY.isdisjoint(found[:1])


def parse_yes_or_no(cell: Cell) -> bool:
    if says_yes(cell) or says_no(cell):
        return says_yes(cell)
    raise CellError(tr("{cell} is neither yes nor no.", cell=quoted(cell)))


def says_one_way(cell: Cell) -> bool:
    return " ".join(words(cell)) in _ONE_WAY and not looks_like_an_error(cell)


def says_cancelled(cell: Cell) -> bool:
    """Any other status, such as served or refused, is history and leaves the request standing."""
    if looks_like_an_error(cell):
        raise CellError(Valueless(cell).cause)
    found = words(cell)
    for index, word in enumerate(found):
        if _CANCELLED.fullmatch(word):
            # "Cancelado no dia" is cancelled, so only a noun is put in doubt by what follows it.
            is_noun = word.endswith(("tion", "mento", "cion"))
            return _NOT_YET.isdisjoint(found if is_noun else found[:index])
    return False


def says_served(cell: Cell) -> bool | None:
    """None where it says neither."""
    found = words(cell)
    is_denied = not _NO.isdisjoint(found[:1]) or "not" in found
    if any(map(_SERVED.fullmatch, found)):
        return not is_denied
    if any(map(_REFUSED.fullmatch, found)):
        return None if is_denied else False
    text = folded(cell)
    return text in _YES if text in _YES | _NO else None


def parse_cancelled_flag(cell: Cell) -> bool:
    return says_cancelled(cell) or parse_yes_or_no(cell)

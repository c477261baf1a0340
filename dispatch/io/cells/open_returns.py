"""Recognises a return for which the party will ring, with or without an estimate of its time."""

import re

from dispatch.clock import clock
from dispatch.io.cells.text import Cell, folded

WILL_CALL = "will call"

_PHRASE = re.compile(
    r"\b(?:(?:will|to|on)[ _-]?(?:call|ring|phone)(?: in)?|(?:call |ring )?when ready|call|w/?c"
    r"|open(?: return)?|(?:vai|ira|quando|ao?) (?:ligar|chamar|avisar)|liga(?:ra)?|avisa(?:ra)?"
    r"|(?:sob|por|a) (?:chamad[ao]|llamad[ao]|demanda)|a combinar|(?:em )?abert[oa]|abiert[oa]"
    r"|llama(?:ra)?|va a (?:llamar|avisar)|cuando (?:llame|avise))\b"
)
_AROUND_AN_ESTIMATE = re.compile(
    r"\b(?:at|about|around|approx|est|estimated?|as|por volta das?|cerca de|aprox|previsao"
    r"|a las?|sobre las?|hacia las?)\b\.?|[~@?,;]|\((?!\+1\))|(?<!\(\+1)\)"
)


def split_will_call(cell: Cell) -> tuple[bool, Cell]:
    """Return whether a return cell says "will call", and the rest of it: the time, or None."""
    if not isinstance(cell, str) or not _PHRASE.search(text := folded(cell)):
        return False, cell
    rest = _AROUND_AN_ESTIMATE.sub(" ", _PHRASE.sub(" ", text))
    return True, rest.strip(" -:.") or None


def write_return(minutes: int | None, *, will_call: bool) -> str | None:
    """Return the text of a return cell, or None for a one-way trip."""
    parts = [WILL_CALL] * will_call + ([] if minutes is None else [clock(minutes)])
    return " ".join(parts) or None

"""Notes the places that were not found to the house."""

from collections.abc import Iterator, Sequence

from dispatch.model import Place
from dispatch.text.message import tr
from dispatch.text.wording import listed, quoted

_MOST_NAMED = 10  # the run sheets mark all of them


def note_precision(places: Sequence[Place]) -> Iterator[str]:
    """Yield a note on those that lie between known numbers, and one on those on their street."""

    def names(precision: str) -> str:
        own = [quoted(each.name) for each in places if each.precision == precision]
        return listed(own, _MOST_NAMED, "; ")

    if between := names("between"):
        yield tr("Placed between known house numbers: {places}.", places=between)
    if street := names("street"):
        yield tr("Placed on the street only, up to 1 km from the house: {places}.", places=street)

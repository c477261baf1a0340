"""The places that requests and vehicles refer to by name."""

from dispatch.io.tables.cells import CellError, parse_text
from dispatch.io.tables.sheet import Cell
from dispatch.model import Place
from dispatch.wording import did_you_mean, quoted


class Places:
    """Names match ignoring case and spacing. An unknown name is never guessed."""

    def __init__(self) -> None:
        self._known: dict[str, Place] = {}
        self._doubtful: set[str] = set()

    def add(self, place: Place) -> bool:
        """False if the name already stands for somewhere else."""
        first = self._known.setdefault(_key(place.name), place)
        return (first.latitude, first.longitude) == (place.latitude, place.longitude)

    def distrust(self, name: Cell) -> None:
        """Refuse a name whose row was rejected, even if another row gives it too."""
        self._doubtful.add(_key(name))

    def find(self, name: Cell) -> Place:
        key = _key(name)
        if key in self._doubtful:
            raise CellError(f"The place {quoted(name)} has a rejected row in the places table.")
        if key not in self._known:
            suggestion = did_you_mean(key, (place.name for place in self._known.values()))
            raise CellError(f"{quoted(name)} is not a known place{suggestion}")
        return self._known[key]


def _key(name: Cell) -> str:
    return parse_text(name).casefold()

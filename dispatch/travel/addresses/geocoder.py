"""What the reader asks for an address: a kept result, or else one from the office's source."""

import contextlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol, get_args

from dispatch.model.place import Place, Precision
from dispatch.text.message import tr
from dispatch.travel.addresses.features import Location, NotLocatedError
from dispatch.travel.globe import Point

if TYPE_CHECKING:  # a command without addresses does not load sqlite3
    from dispatch.travel.addresses.kept import KeptResults

_BEST_FIRST = get_args(Precision)


class SourceFailedError(Exception):
    """A source of addresses cannot be asked. Its one argument is a message with the cause."""


class AddressSource(Protocol):
    """An extract, or a server."""

    @property
    def version(self) -> str:
        """A text that changes when its results may."""

    def look_up(self, text: str) -> Location:
        """Return where an address is. Raises `NotLocatedError` or `SourceFailedError`."""

    def covers(self, point: Point) -> bool:
        """Return whether it may have addresses around a point."""

    def check_covers(self, places: Sequence[Place]) -> None:
        """Raise a `DispatchError` if it is of another area than these places."""


class Geocoder:
    """Looks up the addresses of one command.

    Attributes:
        failure: Why its source could not be asked. It is then not asked again.
    """

    def __init__(self, source: AddressSource, kept: "KeptResults") -> None:
        self.source, self._kept, self.failure = source, kept, ""
        self._results: dict[tuple[str, str], Location | NotLocatedError] = {}
        self._unchecked: Sequence[Place] = ()
        self._has_asked = False

    def expect_around(self, places: Sequence[Place]) -> None:
        """Name the office's places. If the source is asked at all, it must cover one of them."""
        self._unchecked = places
        if self._has_asked:
            self._check_area()

    def locate(self, address: str, name: str = "") -> Location:
        """Return where an address is, or raise `NotLocatedError`.

        The place's `name` counts if the map lacks the house, but has that name on the street.
        """
        if isinstance(result := self.result(address, name), NotLocatedError):
            raise result.with_traceback(None)
        return result

    def result(self, address: str, name: str = "") -> Location | NotLocatedError:
        """Return what `locate` returns or raises."""
        name = "" if name == address else name
        if (address, name) not in self._results:
            try:
                self._results[address, name] = self._kept_or_new(address, name)
            except NotLocatedError as error:
                self._results[address, name] = error
        return self._results[address, name]

    def result_at(self, point: Point) -> Location | None:
        """Return any kept result at this very point."""
        return self._kept.at(point)

    def _kept_or_new(self, address: str, name: str) -> Location:
        """A new map replaces a kept result only with a more precise one."""
        key, version = ", ".join(filter(None, [name, address])), self.source.version
        location, kept_version = self._kept.get(key) or (None, "")
        if location and kept_version == version:
            return location
        if not location or not self.source.covers(location[:2]):
            location = self._look_up(address, name)
        elif location.precision != "house":
            with contextlib.suppress(NotLocatedError):
                new = self._look_up(address, name)
                location = min(location, new, key=lambda each: _BEST_FIRST.index(each.precision))
        self._kept.put(key, location, version)
        return location

    def _look_up(self, address: str, name: str) -> Location:
        try:
            location = self._ask(address)
        except NotLocatedError as error:
            if building := error.streets and self._building(address, name):
                return building
            raise
        return (location.precision == "street" and self._building(address, name)) or location

    def _building(self, address: str, name: str) -> Location | None:
        with contextlib.suppress(NotLocatedError):
            if name and (location := self._ask(f"{name}, {address}")).precision == "house":
                return location
        return None

    def _ask(self, text: str) -> Location:
        self._has_asked = True
        self._check_area()
        if not self.failure:
            try:
                return self.source.look_up(text)
            except SourceFailedError as error:
                self.failure = error.args[0]
        raise NotLocatedError(tr("the server of addresses failed ({cause})", cause=self.failure))

    def _check_area(self) -> None:
        self.source.check_covers(self._unchecked)
        self._unchecked = ()

"""An office's extract, with its index of addresses and streets."""

import contextlib
import hashlib
import sqlite3
import weakref
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from dispatch.errors import DispatchError, file_error
from dispatch.model import Place
from dispatch.text.wording import quoted
from dispatch.travel.addresses.features import Location
from dispatch.travel.addresses.words import VOCABULARY_TEXT
from dispatch.travel.extract.building import BuildWatch, build_once, discard
from dispatch.travel.extract.installing import require_maps_extra
from dispatch.travel.extract.streets import has_street_within, open_index
from dispatch.travel.globe import BoundingBox, Point, point_of

if TYPE_CHECKING:
    from dispatch.travel.addresses.gazetteer import Gazetteer

# Raise the number when the code changes what an index holds.
_INDEX_VERSION = f"1-{hashlib.sha256(VOCABULARY_TEXT.encode()).hexdigest()[:6]}"
_INDEX, _CUT = "index.db", "cut.osm.pbf"
_OFF_MAP_METRES = 5_000


def index_file(maps: Path, digest: str) -> Path:
    """Return where the index of the extract with this digest is, in the cache's folder of maps."""
    return maps / f"{digest}-index-{_INDEX_VERSION}" / _INDEX


class Extract:
    """An OpenStreetMap file, or its part within `area`. What is built of it goes into `maps`."""

    def __init__(self, file: Path, area: BoundingBox | None, maps: Path, watch: BuildWatch) -> None:
        self.file, self.maps, self.watch, self._area = file, maps, watch, area

    @cached_property
    def digest(self) -> str:
        """A hash of its content and its area. The file is read again only if it has been saved."""
        try:
            state = self.file.stat()
            known_as = self.file.resolve(), state.st_size, state.st_mtime_ns, state.st_ctime_ns
            memo = self.maps / f"{_hash(known_as)}.digest"
            content = ""
            with contextlib.suppress(OSError, ValueError):
                content = memo.read_text()
            if len(content) != 64:
                with self.file.open("rb") as stream:
                    content = hashlib.file_digest(stream, "sha256").hexdigest()
                with contextlib.suppress(OSError):
                    self.maps.mkdir(parents=True, exist_ok=True)
                    memo.write_text(content)
        except OSError as error:
            raise file_error("read", self.file, error) from error
        return _hash((content, self._area))

    @cached_property
    def index(self) -> Path:
        """The file of its index, which is built if need be."""
        require_maps_extra("An OpenStreetMap extract")
        file = index_file(self.maps, self.digest)
        build_once(file.parent, self._build_index, self.file.name, self.watch)
        return file

    @property
    def roads_file(self) -> Path:
        """The extract itself, or its cut."""
        return self.index.with_name(_CUT) if self._area else self.file

    @property
    def street_points(self) -> int:
        """How many points its streets have, by which OSRM's memory goes."""
        with self._explaining_damage():
            return int(self._db.execute("SELECT street_points FROM sizes").fetchone()[0])

    @property
    def version(self) -> str:
        """Its digest, as a source of addresses gives it."""
        return self.digest

    def look_up(self, text: str) -> Location:
        """Return where an address or a named place is, or raise `NotLocatedError`."""
        gazetteer = self._gazetteer  # first, as it says if the extra is missing
        from dispatch.travel.addresses.lookup import look_up

        with self._explaining_damage():
            return look_up(text, gazetteer)

    def covers(self, point: Point) -> bool:
        """Return whether a point is on the map, or nearly."""
        with self._explaining_damage():
            return has_street_within(self._db, BoundingBox.around([point], _OFF_MAP_METRES))

    def check_covers(self, places: Sequence[Place]) -> None:
        """Raise if there are places, and the map has none of them."""
        if not places or any(self.covers(point_of(each)) for each in places):
            return
        middle = self._db.execute("SELECT avg(south), avg(west) FROM streets").fetchone()
        raise DispatchError(
            "{file} covers another area: its streets are around {middle}, and {place} is at "
            "{position}. Use an extract of the office's region{area}, or correct the coordinates.",
            file=self.file,
            middle="{:.2f}, {:.2f}".format(*middle),
            place=quoted(places[0].name),
            position=f"{places[0].latitude:.2f}, {places[0].longitude:.2f}",
            area=" and a map_area around it" if self._area else "",
        )

    @cached_property
    def _db(self) -> sqlite3.Connection:
        db = open_index(self.index)
        weakref.finalize(self, db.close)
        return db

    @cached_property
    def _gazetteer(self) -> "Gazetteer":
        db = self._db
        from dispatch.travel.addresses.gazetteer import Gazetteer

        return Gazetteer(db)

    @contextlib.contextmanager
    def _explaining_damage(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            discard(self.index.parent)
            code = "{file} is damaged ({cause}). Run the command again, which builds it anew."
            raise DispatchError(code, file=self.index, cause=str(error)) from error

    def _build_index(self, draft: Path) -> None:
        from dispatch.travel.extract.indexing import build_index  # most commands find it built

        build_index(self.file, self._area, draft / _INDEX, draft / _CUT, self.watch)


def osm_format(file: Path) -> str:
    """Return the suffix by which osmium and OSRM know a file's format."""
    return {".osm": "osm", ".bz2": "osm.bz2"}.get(file.suffix.casefold(), "osm.pbf")


def _hash(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:16]

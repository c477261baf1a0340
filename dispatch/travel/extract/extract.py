"""An office's extract, with its index of addresses and streets."""

import contextlib
import hashlib
import importlib.util
import sqlite3
import weakref
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dispatch.errors import DispatchError, file_error, is_out_of_memory
from dispatch.model import Place
from dispatch.text.wording import quoted
from dispatch.travel.addresses.features import Location
from dispatch.travel.addresses.words import VOCABULARY_TEXT
from dispatch.travel.extract.building import BuildStep, BuildWatch, build_once
from dispatch.travel.extract.streets import has_street_within, open_index, write_streets
from dispatch.travel.globe import BoundingBox, Point

if TYPE_CHECKING:
    from dispatch.travel.addresses.gazetteer import Gazetteer

# Raise the number when the code changes what an index holds.
_INDEX_VERSION = f"1-{hashlib.sha256(VOCABULARY_TEXT.encode()).hexdigest()[:6]}"
_INDEX, _CUT = "index.db", "cut.osm.pbf"
_LIBRARIES = ("osmium", "psutil", "rapidfuzz", "shapely")
_OFF_MAP_METRES = 5_000


def require_maps_extra(purpose: str) -> None:
    """Raise with the command that installs the extra `maps`, if it is missing."""
    if not all(map(importlib.util.find_spec, _LIBRARIES)):
        raise DispatchError(
            "{purpose} needs the extra maps. In the folder that Dispatch was installed from, run: "
            'pip install ".[maps]"',
            purpose=purpose,
        )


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
        return int(self._db.execute("SELECT street_points FROM sizes").fetchone()[0])

    @property
    def version(self) -> str:
        """Its digest, as a source of addresses gives it."""
        return self.digest

    def look_up(self, text: str) -> Location:
        """Return where an address or a named place is, or raise `NotLocatedError`."""
        gazetteer = self._gazetteer  # first, as it says if the extra is missing
        from dispatch.travel.addresses.lookup import look_up

        return look_up(text, gazetteer)

    def covers(self, point: Point) -> bool:
        """Return whether a point is on the map, or nearly."""
        return has_street_within(self._db, BoundingBox.around([point], _OFF_MAP_METRES))

    def check_covers(self, places: Sequence[Place]) -> None:
        """Raise if there are places, and the map has none of them."""
        if not places or any(self.covers((each.latitude, each.longitude)) for each in places):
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

    def step(self, doing: str, fraction: float) -> Callable[[], None]:
        """Report a step of a build. Return a function that raises if the build must end."""
        from dispatch.travel.extract.memory import check_memory

        def check() -> None:
            self.watch.check()
            check_memory(self.file)

        self.watch.on_step(BuildStep(self.file.name, doing, fraction))
        return check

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

    def _build_index(self, draft: Path) -> None:
        # Imported late, as most commands find the index built.
        from dispatch.travel.addresses.gazetteer import write_gazetteer
        from dispatch.travel.extract.cutting import cut_extract
        from dispatch.travel.extract.memory import PER_FILE_BYTE, check_memory
        from dispatch.travel.extract.reading import read_extract

        with self._reading() as source:
            file = self.file
            if self._area:
                cut_extract(source, draft / _CUT, self._area, self.step("cutting it", 0))
                source = file = draft / _CUT
            if osm_format(file) == "osm.pbf":  # XML is far larger for the same data
                check_memory(self.file, PER_FILE_BYTE * file.stat().st_size)
            data, streets = read_extract(source, self.step("reading it", 0.3 * bool(self._area)))
        if not streets:
            raise self._has_no_streets()
        with contextlib.closing(sqlite3.connect(draft / _INDEX)) as db, _disk_errors(draft):
            db.execute("PRAGMA journal_mode = OFF")
            write_gazetteer(db, data, self.step("indexing addresses", 0.55))
            self.step("indexing streets", 0.85)()
            write_streets(db, streets)
            points = sum(len(each.points) for each in streets)
            db.execute(f"CREATE TABLE sizes AS SELECT {points} AS street_points")

    @contextlib.contextmanager
    def _reading(self) -> Iterator[Any]:
        """Give the file as osmium takes it, and word osmium's errors."""
        import osmium

        from dispatch.travel.extract.memory import too_large

        source, has_header = osmium.io.File(str(self.file.resolve()), osm_format(self.file)), False
        try:
            osmium.io.Reader(source, osmium.osm.NOTHING).header()
            has_header = True
            yield source
        except (RuntimeError, ValueError, MemoryError, osmium.InvalidLocationError) as error:
            if is_out_of_memory(error):
                raise too_large(self.file) from error
            code = (
                "{file} is cut short or damaged ({cause}). Download it again."
                if has_header
                else "{file} is no OpenStreetMap extract ({cause}). Download your region as an "
                ".osm.pbf file."
            )
            raise DispatchError(code, file=self.file, cause=str(error)[:100]) from error

    def _has_no_streets(self) -> DispatchError:
        if self._area:
            code = "{file} has no streets within map_area. Correct that, or use another extract."
        else:
            code = "{file} has no streets; it may be cut short. Download it again."
        return DispatchError(code, file=self.file)


def osm_format(file: Path) -> str:
    """Return the suffix by which osmium and OSRM know a file's format."""
    suffix = file.suffix.casefold()
    return "osm" if suffix == ".osm" else f"osm{suffix}"


@contextlib.contextmanager
def _disk_errors(folder: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        code = "Cannot write to {folder}: {cause}."
        raise DispatchError(code, folder=folder.parent, cause=str(error)) from error


def _hash(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:16]

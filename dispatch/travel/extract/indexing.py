"""Builds an extract's index of addresses and streets, and says what is wrong with a bad file."""

import contextlib
import sqlite3
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import osmium

from dispatch.errors import DispatchError, is_out_of_memory
from dispatch.travel.addresses.gazetteer import write_gazetteer
from dispatch.travel.extract.building import BuildWatch
from dispatch.travel.extract.cutting import cut_extract
from dispatch.travel.extract.extract import osm_format
from dispatch.travel.extract.memory import PER_FILE_BYTE, begin_step, check_memory, too_large
from dispatch.travel.extract.reading import read_extract
from dispatch.travel.extract.streets import write_streets
from dispatch.travel.globe import BoundingBox


def build_index(
    file: Path, area: BoundingBox | None, index: Path, cut: Path, watch: BuildWatch
) -> None:
    """Write the `index` of a file. With an area, that is first written to `cut`."""
    step, kept = partial(begin_step, file, watch), cut if area else file
    with _reading(file) as source:
        if area:
            cut_extract(source, cut, area, step("cutting it", 0))
        if osm_format(kept) == "osm.pbf":  # XML is far larger for the same data
            check_memory(file, PER_FILE_BYTE * kept.stat().st_size)
        data, streets = read_extract(cut if area else source, step("reading it", 0.3 * bool(area)))
    if not streets and area:
        code = "{file} has no streets within map_area. Correct that, or use another extract."
        raise DispatchError(code, file=file)
    if not streets:
        code = "{file} has no streets; it may be cut short. Download it again."
        raise DispatchError(code, file=file)
    try:
        with contextlib.closing(sqlite3.connect(index)) as db:
            db.execute("PRAGMA journal_mode = OFF")
            write_gazetteer(db, data, step("indexing addresses", 0.55))
            step("indexing streets", 0.85)()
            write_streets(db, streets)
            points = sum(len(each.points) for each in streets)
            db.execute(f"CREATE TABLE sizes AS SELECT {points} AS street_points")
    except sqlite3.OperationalError as error:
        code = "Cannot write to {folder}: {cause}."
        raise DispatchError(code, folder=index.parent.parent, cause=str(error)) from error


@contextlib.contextmanager
def _reading(file: Path) -> Iterator[osmium.io.File]:
    """Give the file as osmium takes it, and word osmium's errors."""
    source = osmium.io.File(str(file.resolve()), osm_format(file))
    code = "{file} is no OpenStreetMap extract ({cause}). Download your region as an .osm.pbf file."
    try:
        with osmium.io.Reader(source, osmium.osm.NOTHING) as reader:
            reader.header()
        code = "{file} is cut short or damaged ({cause}). Download it again."
        yield source
    except (RuntimeError, ValueError, MemoryError, osmium.InvalidLocationError) as error:
        if is_out_of_memory(error):
            raise too_large(file) from error
        raise DispatchError(code, file=file, cause=str(error)[:100]) from error

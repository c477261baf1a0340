"""The index of a map's streets, named places and towns, in SQLite."""

import json
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice, product
from typing import NamedTuple

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from dispatch.travel.addresses.features import Feature, MapData, Rank, middle_of
from dispatch.travel.addresses.grouping import features_of
from dispatch.travel.addresses.names import ParsedName, difference, parse_name
from dispatch.travel.addresses.parsing import postcode_key
from dispatch.travel.addresses.words import address_words
from dispatch.travel.globe import Point

_SCHEMA = """
    CREATE TABLE features (id INTEGER PRIMARY KEY, data TEXT);
    CREATE TABLE names (spelling TEXT, name TEXT, feature INTEGER);
    CREATE TABLE localities (spelling TEXT, name TEXT, rank TEXT, latitude REAL, longitude REAL);
    CREATE TABLE main_town (name TEXT);
    CREATE INDEX names_by_spelling ON names (spelling);
    CREATE INDEX localities_by_spelling ON localities (spelling);
"""
POSTAL_TOWN = 5  # the letters of a postcode that say which part of a town it is
STATE_LETTERS = 2

_CHECK_EVERY = 2_000  # features
_MOST_EDITS = 2
_LETTERS_FOR_A_SLIP = 6  # in the name of a town
_LEAST_LIKENESS = 75  # per cent, of a name that is suggested
_MOST_SUGGESTIONS = 3


class KnownLocality(NamedTuple):
    """All that the map has under one name of a locality."""

    names: frozenset[str]
    ranks: frozenset[Rank]
    points: tuple[Point, ...]


def write_gazetteer(
    db: sqlite3.Connection, data: MapData, check: Callable[[], None] = lambda: None
) -> None:
    """Fill an empty database. `check` is called now and then, and may stop it."""
    db.executescript(_SCHEMA)
    towns = Counter[str]()
    with db:
        for number, (feature, names) in enumerate(features_of(data)):
            if number % _CHECK_EVERY == 0:
                check()
            db.execute("INSERT INTO features VALUES (?, ?)", [number, json.dumps(feature)])
            towns[feature.town] += 1
            if not feature.is_street:
                names |= {_without_town(name, feature.town) for name in names}
            parsed = {name: parse_name(name) for name in names}
            rows = {
                (spelling, name, number)
                for name, parts in parsed.items()
                if feature.is_street or not parts.is_generic
                for spelling in parts.spellings
            }
            db.executemany("INSERT INTO names VALUES (?, ?, ?)", sorted(rows))
        db.executemany("INSERT INTO localities VALUES (?, ?, ?, ?, ?)", _locality_rows(data))
        db.execute(
            "INSERT INTO main_town VALUES (?)", [max(towns, key=towns.__getitem__, default="")]
        )


class Gazetteer:
    """Reads an index that `write_gazetteer` has filled."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._features: dict[int, Feature] = {}

    def named(self, typed: ParsedName, *, with_slips: bool) -> Iterator[tuple[int, Feature]]:
        """Yield each feature that may have this name, after what the difference costs."""
        spellings = typed.spellings
        for spelling in typed.spellings if with_slips else ():
            lengths = range(len(spelling) - _MOST_EDITS, len(spelling) + _MOST_EDITS + 1)
            for key in product(lengths, _ends(spelling)):
                others = self._by_ends.get(key, ())
                near = process.extract(
                    spelling, others, scorer=OSA.distance, score_cutoff=_MOST_EDITS, limit=None
                )
                spellings.update(each for each, _, _ in near)
        rows = sorted({row for each in spellings for row in self._names(each)})
        costs = {name: difference(typed, parse_name(name)) for name in {name for name, _ in rows}}
        for name, number in rows:
            if (cost := costs[name]) is not None:
                yield cost, self._feature(number)

    def similar(self, typed: ParsedName) -> list[str]:
        """Return a few names that resemble the typed one or hold it, the likest first."""
        core = typed.core
        near = process.extract(
            core, self._spellings, scorer=fuzz.ratio, score_cutoff=_LEAST_LIKENESS, limit=None
        )
        longer = (each for each in self._spellings if core in each) if len(core) > 5 else ()
        spellings = [*(each[0] for each in near[:_MOST_SUGGESTIONS]), *islice(longer, 2)]
        names = (name for each in spellings for name, _ in self._names(each))
        return list(dict.fromkeys(names))[:_MOST_SUGGESTIONS]

    def locality(self, spelling: str) -> KnownLocality | None:
        """Return the locality of this name, or else the only one that is a slip away."""
        if spelling not in self._localities and len(spelling) >= _LETTERS_FOR_A_SLIP:
            known = self._localities.keys()
            near = process.extract(spelling, known, scorer=OSA.distance, score_cutoff=1)
            spelling = near[0][0] if len(near) == 1 else spelling
        return self._localities.get(spelling)

    def is_locality(self, spelling: str) -> bool:
        """Return whether a locality has this very name."""
        return spelling in self._localities

    def postcode(self, postcode: str) -> KnownLocality | None:
        """Return where the map has this postcode, if anywhere."""
        return self._localities.get(f"#{postcode[:POSTAL_TOWN]}")

    @cached_property
    def main_town(self) -> str:
        """The town that has most of its features, if any."""
        return str(self._db.execute("SELECT name FROM main_town").fetchone()[0])

    @cached_property
    def has_states(self) -> bool:
        """Whether the map's addresses give the two letters of their states."""
        codes = (each for name, each in self._localities.items() if len(name) == STATE_LETTERS)
        return any("region" in each.ranks for each in codes)

    @cached_property
    def has_towns(self) -> bool:
        """Whether the map names any town."""
        return any("town" in each.ranks for each in self._localities.values())

    @cached_property
    def _spellings(self) -> list[str]:
        return [each for (each,) in self._db.execute("SELECT DISTINCT spelling FROM names")]

    @cached_property
    def _by_ends(self) -> dict[tuple[int, str], list[str]]:
        by_ends: dict[tuple[int, str], list[str]] = {}
        for spelling in self._spellings:
            for end in _ends(spelling):
                by_ends.setdefault((len(spelling), end), []).append(spelling)
        return by_ends

    @cached_property
    def _localities(self) -> dict[str, KnownLocality]:
        rows: dict[str, list[tuple[str, Rank, Point]]] = {}
        for spelling, name, rank, *point in self._db.execute("SELECT * FROM localities"):
            rows.setdefault(spelling, []).append((name, rank, (point[0], point[1])))
        localities = {}
        for spelling, own in rows.items():
            names, ranks, points = zip(*own, strict=True)
            localities[spelling] = KnownLocality(frozenset(names), frozenset(ranks), points)
        return localities

    def _names(self, spelling: str) -> list[tuple[str, int]]:
        query = "SELECT name, feature FROM names WHERE spelling = ?"
        return self._db.execute(query, [spelling]).fetchall()

    def _feature(self, number: int) -> Feature:
        if number not in self._features:
            query = "SELECT data FROM features WHERE id = ?"
            (data,) = self._db.execute(query, [number]).fetchone()
            self._features[number] = Feature(*json.loads(data))
        return self._features[number]


def _ends(spelling: str) -> tuple[str, str]:
    """Return its first letter and its last two, of which one slip leaves at least one whole."""
    return spelling[:1], spelling[-2:]


def _locality_rows(data: MapData) -> Iterator[tuple[str, str, str, float, float]]:
    for locality in data.localities:
        for name in locality.names:
            yield parse_name(name).whole, locality.names[0], locality.rank, *locality.point
    tagged: set[tuple[str, str, float, float]] = set()
    for member in data.members:
        town, district, postcode, state = member.tags
        north, east = (round(each, 2) for each in middle_of(member))
        ranked = {
            "town": town,
            "district": district,
            "postcode": postcode_key(postcode)[:POSTAL_TOWN],
        }
        tagged |= {(name, rank, north, east) for rank, name in ranked.items() if name}
        tagged |= {(state, "region", 0, 0)} if state else set()
    spellings = {name: parse_name(name).whole for name in {row[0] for row in tagged}}
    for name, rank, north, east in sorted(tagged):
        yield f"#{name}" if rank == "postcode" else spellings[name], name, rank, north, east


def _without_town(name: str, town: str) -> str:
    """Return the name by which locals know the Hospital of their own town."""
    words, last = address_words(name), address_words(town)
    if not last or words[-len(last) :] != last or len(words) - len(last) < 2:
        return name
    short = name.split()[: -len(town.split())]
    return " ".join(short[:-1] if short[-1:] and short[-1].islower() else short) or name

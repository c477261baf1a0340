"""Gets travel from an OSRM server, which is asked only for what the cache lacks."""

import contextlib
import dataclasses
import math
import time
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

import numpy as np
from numpy.typing import NDArray

from dispatch.model import Place, Route, TravelRecord
from dispatch.text.message import tr
from dispatch.travel.cache import DAY, Pair, RoadCache, RoadMatrix
from dispatch.travel.globe import Point, point_of
from dispatch.travel.great_circle import GreatCircle
from dispatch.travel.matrix import MatrixTravel, points_of
from dispatch.travel.osrm import ask_nearest, ask_paths, ask_table
from dispatch.travel.web import JsonServer, RefusalError, ServerError

Indices = NDArray[np.int64]

WARN_FROM_METRES, OFF_MAP_FROM_METRES = 500, 5_000

_INITIAL_LIMIT = 100  # places in a query; halved until the server accepts it


class Roads:
    """Fetches the drives and the street paths for one plan.

    After one failure, which `failure` describes, the server is not asked again, so that a run waits
    for it only once.
    """

    def __init__(self, server: JsonServer, cache: RoadCache, cache_days: float) -> None:
        self._server, self._cache, self.failure = server, cache, ""
        self._now = math.ceil(time.time())
        self._fresh_after = max(self._now - cache_days * DAY, 0)
        self._table_limit = self._route_limit = _INITIAL_LIMIT

    def measure(
        self, places: Sequence[Place], traffic_factor: float, fallback: GreatCircle
    ) -> tuple[MatrixTravel, TravelRecord]:
        """Return the travel between the places, and a record of where its figures came from.

        A pair that the server does not give takes an outdated figure from the cache, or else that
        of `fallback`.
        """
        matrix = self._cache.load(points_of(places))
        wanted = matrix.fetched_at <= self._fresh_after
        self._fetch(matrix, missing := wanted.copy())
        if (is_new := wanted & ~missing).any():
            self._cache.save(matrix, is_new)

        np.fill_diagonal(missing, False)
        is_off_map = matrix.snap_metres > OFF_MAP_FROM_METRES
        matrix.seconds[is_off_map] = matrix.seconds[:, is_off_map] = np.inf
        np.fill_diagonal(matrix.seconds, 0)
        np.fill_diagonal(matrix.metres, 0)
        # In place, as the matrices of a large day take most of its memory.
        minutes = np.multiply(matrix.seconds, np.float32(traffic_factor / 60), out=matrix.seconds)
        km = np.divide(matrix.metres, np.float32(1000), out=matrix.metres)
        travel = MatrixTravel(matrix.points, km, minutes, fallback)
        if travel.estimated and not self.failure:
            self.failure = tr("it gave figures that cannot be true")
        snaps = dict(zip(matrix.points, matrix.snap_metres.tolist(), strict=True))
        by_name = {place.name: snaps[point_of(place)] for place in places}
        return travel, TravelRecord(
            source="server",
            name=self._server.address,
            traffic_factor=traffic_factor,
            pairs=len(snaps) * (len(snaps) - 1),
            estimated=travel.estimated,
            outdated=int((missing & (matrix.fetched_at > 0)).sum()),
            failure=self.failure,
            moved=tuple((name, round(snap)) for name, snap in by_name.items() if _is_far(snap)),
            off_map=tuple(name for name, snap in by_name.items() if snap > OFF_MAP_FROM_METRES),
        )

    def with_paths(self, routes: Sequence[Route]) -> tuple[Route, ...]:
        """Return the routes with each drive's street path, which is empty if it cannot be had."""
        tours = [list(map(point_of, route.places)) for route in routes]
        pairs = dict.fromkeys((a, b) for tour in tours for a, b in pairwise(tour) if a != b)
        cached = self._cache.load_paths(pairs)
        wanted = [pair for pair in pairs if cached.get(pair, ("", 0))[1] <= self._fresh_after]
        new: dict[Pair, str] = {}
        with self._recording_failure():
            for chain in _chains(wanted) if not self.failure else ():
                self._fetch_paths(chain, new)
        if new:
            self._cache.save_paths(new)
        paths = {pair: path for pair, (path, _) in cached.items()} | new
        return tuple(
            dataclasses.replace(route, paths=tuple(paths.get(pair, "") for pair in pairwise(tour)))
            for route, tour in zip(routes, tours, strict=True)
        )

    def _fetch(self, matrix: RoadMatrix, missing: NDArray[np.bool_]) -> None:
        """Fetch the missing pairs, and clear them in `missing`.

        New places are grouped together, so that few cached pairs are fetched again.
        """
        is_new = missing.diagonal().copy()
        self._snap_metres = np.full(len(is_new), np.nan)
        groups = np.flatnonzero(is_new), np.flatnonzero(~is_new)
        with self._recording_failure():
            for rows, columns in product(groups, groups):
                self._fetch_block(matrix, missing, rows, columns)
        for index in np.flatnonzero(is_new & ~np.isnan(self._snap_metres)).tolist():
            metres = self._snap_metres[index]
            is_cut_off = _is_far(metres) and self._is_cut_off(matrix.points[index])
            matrix.snap_metres[index] = math.inf if is_cut_off else metres

    def _fetch_block(
        self, matrix: RoadMatrix, missing: NDArray[np.bool_], rows: Indices, columns: Indices
    ) -> None:
        """Fetch the missing pairs of some rows and columns, in blocks that the server accepts."""
        gaps = missing[np.ix_(rows, columns)]
        rows, columns = rows[gaps.any(axis=1)], columns[gaps.any(axis=0)]
        if max(len(rows), len(columns)) > self._table_limit:
            for parts in product(*(_chunks(side, self._table_limit) for side in (rows, columns))):
                self._fetch_block(matrix, missing, *parts)
        elif len(rows):
            try:
                self._ask_block(matrix, missing, rows, columns)
            except RefusalError as refusal:
                if refusal.code == "TooBig" and len(rows) + len(columns) > 2:
                    self._table_limit = (max(len(rows), len(columns)) + 1) // 2
                elif not self._drop_off_map(matrix, missing, np.union1d(rows, columns), refusal):
                    raise
                self._fetch_block(matrix, missing, rows, columns)

    def _ask_block(
        self, matrix: RoadMatrix, missing: NDArray[np.bool_], rows: Indices, columns: Indices
    ) -> None:
        ends = ([matrix.points[index] for index in side] for side in (rows, columns))
        block, pairs = ask_table(self._server, *ends), np.ix_(rows, columns)
        is_good = ~np.isnan(block.seconds)
        matrix.metres[pairs] = np.where(is_good, block.metres, matrix.metres[pairs])
        matrix.seconds[pairs] = np.where(is_good, block.seconds, matrix.seconds[pairs])
        matrix.fetched_at[pairs] = np.where(is_good, self._now, matrix.fetched_at[pairs])
        missing[pairs] &= ~is_good
        # The street that a place snaps to can depend on the other places in its block.
        np.fmax.at(self._snap_metres, np.append(rows, columns), block.snap_metres)

    def _drop_off_map(
        self, matrix: RoadMatrix, missing: NDArray[np.bool_], places: Indices, refusal: RefusalError
    ) -> bool:
        """Mark the places that have no street as unreachable, and return whether there were any.

        One such place makes OSRM refuse a whole table without naming it, so each is tried alone.
        """
        found = False
        for index in places if refusal.code == "NoSegment" else ():
            try:
                ask_table(self._server, [matrix.points[index]], [matrix.points[index]])
            except RefusalError as own:
                if own.code != refusal.code:
                    raise
                found, self._snap_metres[index] = True, math.inf
                matrix.seconds[index] = matrix.seconds[:, index] = np.inf
                matrix.fetched_at[index] = matrix.fetched_at[:, index] = self._now
                missing[index] = missing[:, index] = False
        return found

    def _is_cut_off(self, place: Point) -> bool:
        """Return whether a place has a street nearby that is not joined to the main network.

        In a table, OSRM silently moves such a place, as on an island, to the main network.
        """
        try:
            return not self.failure and ask_nearest(self._server, place) <= WARN_FROM_METRES
        except ServerError:
            return False

    def _fetch_paths(self, chain: list[Point], into: dict[Pair, str]) -> None:
        while len(chain) > 1:
            part = chain[: self._route_limit]
            try:
                into.update(zip(pairwise(part), ask_paths(self._server, part), strict=True))
            except RefusalError as refusal:
                if len(part) > 2:
                    self._route_limit = max(len(part) // 2, 2)
                    continue
                if refusal.code != "NoRoute":
                    raise
            chain = chain[len(part) - 1 :]

    @contextlib.contextmanager
    def _recording_failure(self) -> Iterator[None]:
        try:
            yield
        except ServerError as error:
            self.failure = error.args[0]
        finally:
            self._server.close()


def _is_far(snap_metres: float) -> bool:
    return WARN_FROM_METRES < snap_metres < math.inf


def _chunks(numbers: Indices, size: int) -> list[Indices]:
    return [numbers[start : start + size] for start in range(0, len(numbers), size)]


def _chains(pairs: Sequence[Pair]) -> list[list[Point]]:
    """Join consecutive drives into chains of points, so that one query fetches several."""
    chains: list[list[Point]] = []
    for origin, destination in pairs:
        if not chains or chains[-1][-1] != origin:
            chains.append([origin])
        chains[-1].append(destination)
    return chains

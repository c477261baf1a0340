"""Opens the source of distances and times that the settings choose, for one day's places."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING

from dispatch.errors import DispatchError, require_no_rejected_rows
from dispatch.io.records.drives import read_drives
from dispatch.model import Day, Place, Plan, TravelRecord
from dispatch.planning.search.places import count_places
from dispatch.settings import Settings
from dispatch.settings.values import STRAIGHT_LINE
from dispatch.text.message import tr
from dispatch.text.wording import counted, describe_rejection, first_lines, listed, quoted
from dispatch.travel.globe import point_of
from dispatch.travel.great_circle import GreatCircle
from dispatch.travel.matrix import points_of
from dispatch.travel.source import Travel
from dispatch.travel.table import from_table
from dispatch.workflows.context import Context
from dispatch.workflows.maps import open_extract

if TYPE_CHECKING:
    from dispatch.travel.roads import Roads
    from dispatch.travel.web import JsonServer

# Places and vehicles together, which keep a day within 4 GB. Memory grows with the square of the
# places, and in a replan each vehicle under way is one more. Figures of roads are held once more.
MAX_DAY_SIZE, MAX_DAY_SIZE_ON_ROADS = 12_000, 11_000

_SOURCES = {
    "straight_line": "straight lines",
    "server": "a road server",
    "table": "a table",
    "extract": "an OpenStreetMap extract",
}


class OtherTravelError(DispatchError):
    """A plan cannot be revised, as it was made with another source of travel times."""


def check_day_size(day: Day, settings: Settings) -> None:
    """Raise an error if a day has too many places and vehicles to be planned.

    A replan is not checked, so that one more booking never stands in the way of a breakdown.
    """
    is_straight = settings.travel == STRAIGHT_LINE
    limit = MAX_DAY_SIZE if is_straight else MAX_DAY_SIZE_ON_ROADS
    if (places := count_places(day, settings.rules)) + len(day.vehicles) > limit:
        if settings.rules.traffic and places > len(day.places):
            raise DispatchError(
                "{date} has {stops:,} stops and {vehicles}; with [traffic], they may be {limit:,} "
                "together. Plan each region apart, or use traffic_factor instead.",
                date=day.date,
                stops=places,
                vehicles=counted(len(day.vehicles), "vehicle"),
                limit=limit,
            )
        roads = "an extract" if settings.travel_is_extract else "a road server or a table"
        waited = places - len(day.places)
        raise DispatchError(
            "{date} has {places}{waits} and {vehicles}; together they may be {limit:,}{roads}. "
            "Let nearby addresses share a place, or plan each region apart.",
            date=day.date,
            places=counted(places, "place"),
            waits=f", counting {counted(waited, 'trip')} with a wait," if waited else "",
            vehicles=counted(len(day.vehicles), "vehicle"),
            limit=limit,
            roads="" if is_straight else f" with {roads}",
        )


def road_cache_file(settings: Settings) -> Path:
    """Return the file that keeps road servers' answers."""
    return settings.cache_folder / "roads-1.db"


class DayTravel:
    """One day's `travel`, with the `record` of where its figures came from."""

    def __init__(self, day: Day, context: Context) -> None:
        settings = context.settings
        self._settings, self._notes, self._alerts = settings, list[str](), list[str]()
        self._straight = GreatCircle(settings.speed_kmh, settings.stop_minutes)
        self._roads: Roads | None = None
        self.travel: Travel = self._straight
        self.record = TravelRecord()
        places = day.places if day.requests or day.passed else []
        if settings.travel_is_server:
            self._open_server(places)
        elif settings.travel_is_extract:
            self._open_extract(context, places, [each.base for each in day.vehicles])
        elif settings.travel != STRAIGHT_LINE:
            self._open_table(day.places)

    @classmethod
    def for_revision(cls, plan: Plan, day: Day, context: Context) -> "DayTravel":
        """Open it for the places of a plan and of the day as it now stands, at the plan's speed."""
        both = dataclasses.replace(day, passed=tuple(plan.day.places))
        source = cls(both, context.with_settings(**vars(plan.rules)))
        if source.record.source != plan.travel.source:
            raise OtherTravelError(
                "The plan was made with {old}, but the settings name {new}. "
                "Give the same --travel.",
                old=_SOURCES[plan.travel.source],
                new=_SOURCES[source.record.source],
            )
        return source

    def record_in(self, plan: Plan, *, with_paths: bool) -> Plan:
        """Return the plan with the record, notes and alerts of its travel, and its streets."""
        routes, record, notes = plan.routes, self.record, self._notes
        if self._roads and with_paths:
            routes = self._roads.with_paths(routes)
            if self._roads.failure and not record.failure:
                sentence = tr(
                    "Some drives are drawn straight, as the road server failed: {cause}.",
                    cause=self._roads.failure,
                )
                notes = [*notes, sentence]
        alerts = tuple(dict.fromkeys((*plan.day.alerts, *self._alerts)))
        day = dataclasses.replace(plan.day, notes=(*plan.day.notes, *notes), alerts=alerts)
        return dataclasses.replace(plan, day=day, routes=routes, travel=record)

    def _open_server(self, places: list[Place]) -> None:
        # Imported late: nothing that can reach a network is loaded unless a server is named.
        from dispatch.travel.web import JsonServer

        server = JsonServer(self._settings.travel, self._settings.travel_timeout)
        self._open_roads(places, server, server.address, server.address)

    def _open_extract(self, context: Context, places: list[Place], bases: list[Place]) -> None:
        from dispatch.travel.extract.routing import ExtractServer

        extract = open_extract(context)
        extract.check_covers(bases or places)
        server = ExtractServer(extract, self._settings.travel_timeout)
        self._open_roads(places, server, server.name, extract.file.name)
        self.record = dataclasses.replace(
            self.record, source="extract", name=extract.file.name, digest=extract.digest
        )

    def _open_roads(self, places: list[Place], server: "JsonServer", key: str, name: str) -> None:
        """The cache knows the server by `key`, and people by `name`."""
        from dispatch.travel.cache import RoadCache
        from dispatch.travel.roads import Roads

        settings = self._settings
        cache = RoadCache(file := road_cache_file(settings), key)
        self._roads = Roads(server, cache, settings.travel_cache_days)
        self.travel, self.record = self._roads.measure(
            places, settings.traffic_factor, self._straight
        )
        if self.record.failure and not settings.travel_fallback:
            raise DispatchError(
                "The road server {server} failed: {cause}. "
                "No plan was made, as travel_fallback is off.",
                server=name,
                cause=self.record.failure,
            )
        if cache.failure:
            self._notes.append(
                tr("The cache {file} cannot be used: {cause}.", file=file, cause=cache.failure)
            )

    def _open_table(self, places: list[Place]) -> None:
        path = Path(self._settings.travel)
        drives, findings = read_drives(path, places, self._settings.reading_options)
        if self._settings.strict:
            require_no_rejected_rows(findings.rejected)
        self._notes += first_lines([*map(describe_rejection, findings.rejected), *findings.notes])
        self._alerts += findings.alerts
        ends = {end for pair in drives for end in pair}
        if absent := [quoted(place.name) for place in places if point_of(place) not in ends]:
            names = listed(absent, most=10)
            self._notes.append(
                tr("{file} has no drive to or from: {places}.", file=path.name, places=names)
            )
        self.travel, self.record = from_table(points_of(places), drives, path.name, self._straight)

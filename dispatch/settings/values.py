"""Every setting, with its default and what it may be."""

import contextlib
import dataclasses
import datetime
import os
import re
import socket
import zoneinfo
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

from dispatch.clock import utc_now
from dispatch.errors import DispatchError
from dispatch.io.cells.text import CellError
from dispatch.io.cells.times import parse_start_time
from dispatch.io.headings.options import Layout, ReadingOptions
from dispatch.io.reports.presentation import NO_TILES, Presentation
from dispatch.model import OpenDays, Rules, RushHour
from dispatch.optimizer.options import ALGORITHMS, SearchOptions
from dispatch.settings.options import Options, options_by_algorithm
from dispatch.settings.reading import (
    BadEntryError,
    headings_by_column,
    meaning_by_word,
    parse_layouts,
)
from dispatch.settings.spellings import standard_spelling
from dispatch.settings.traffic import rush_hours
from dispatch.text.habits import Habits
from dispatch.text.language import ENGLISH, LANGUAGES
from dispatch.text.locales import find_locale
from dispatch.travel.globe import BoundingBox

DEFAULT_STORE = "dispatch.db"
STRAIGHT_LINE = "straight-line"
# These are never repeated in a message.
SECRETS = (
    "db",
    "travel",
    "nominatim",
    "photon",
    "smtp_password",
    "oauth_client_secret",
    "oauth_refresh_token",
)
# The defaults keep the first release's plans. These values give plans that people accept.
RECOMMENDED = {
    "cost_per_hour": 10,
    "rider_cost_per_hour": 10,
    "arrive_margin": 10,
    "wheelchair_minutes": 5,
}
# These settle what is unclear.
READING = ("columns", "statuses", "mobility", "layouts", "locale", "base")
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

_MAIL_ADDRESS = re.compile(r"[\w.!#$%&'*+/=?^`{|}~-]+@[\w.-]+", re.ASCII)
_SERVER = re.compile(r"https?://([^\s/]+@)?([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?(/[^\s?#]*)?")
_EXTRACT = re.compile(r"(?i)\.(pbf(\.\d+)?|osm|osm\.bz2)$")  # a second download may get a number
_PUBLIC_GEOCODERS = ("openstreetmap.org", "osm.org", "komoot.io", "komoot.de")
_TOKEN_URL = re.compile(r"(https://[\w.-]+|http://(127\.0\.0\.1|localhost))(:\d{1,5})?(/\S*)?")


class Settings(BaseModel):
    """The validated settings of one office. docs/settings.md says what each one does."""

    # The upper bounds keep times and costs well inside the optimizer's number types.
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    input: tuple[Path, ...] = ()
    locale: str | None = None
    columns: dict[str, tuple[str, ...]] = {}
    statuses: dict[str, Literal["booked", "cancelled"]] = {}
    mobility: dict[str, Literal["wheelchair", "stretcher", "ambulatory"]] = {}
    layouts: tuple[Layout, ...] = ()
    base: str | None = None
    out: Path = Path("out")
    strict: bool = False
    db: str | None = Field(None, repr=False)
    sync: bool = False

    language: str = ENGLISH
    distance_unit: Literal["km", "miles"] = Habits.distance_unit
    clock: Literal["24-hour", "12-hour"] = Habits.clock
    paper: Literal["A4", "Letter"] = Habits.paper
    tiles: str = Presentation.tiles
    tiles_credit: str | None = None

    travel: str = Field(STRAIGHT_LINE, repr=False)
    traffic_factor: float = Field(1.0, ge=0.1, le=10)
    travel_fallback: bool = True
    travel_timeout: float = Field(20, gt=0, le=600)
    travel_cache: Path | None = None
    travel_cache_days: float = Field(30, ge=0, le=365)
    map_area: tuple[float, float, float] | None = None
    nominatim: str | None = Field(None, repr=False)
    photon: str | None = Field(None, repr=False)

    speed_kmh: float = Field(Rules.speed_kmh, ge=1, le=1_000)
    stop_minutes: int = Field(Rules.stop_minutes, ge=0, le=1_440)
    leave_tolerance: int = Field(Rules.leave_tolerance, ge=0, le=1_440)
    return_wait: int = Field(Rules.return_wait, ge=0, le=1_440)
    max_detour: int = Field(Rules.max_detour, ge=0, le=10_000)
    max_ride: int = Field(Rules.max_ride, ge=1, le=10_000)
    penalty: float = Field(Rules.penalty, ge=0, le=10**9)
    cost_per_hour: float = Field(Rules.cost_per_hour, ge=0, le=10**6)
    rider_cost_per_hour: float = Field(Rules.rider_cost_per_hour, ge=0, le=10**6)
    arrive_margin: int = Field(Rules.arrive_margin, ge=0, le=1_440)
    wheelchair_minutes: int = Field(Rules.wheelchair_minutes, ge=0, le=120)
    split_parties: bool = Rules.split_parties
    traffic: tuple[RushHour, ...] = Rules.traffic
    change_cost: float = Field(30, ge=0, le=10_000)
    rotation_days: int = Field(28, ge=0, le=366)

    algorithm: str = SearchOptions.algorithm
    options: Options = {}
    time_limit: float | None = Field(SearchOptions.time_limit, gt=0, le=86_400)
    iterations: int | None = Field(SearchOptions.iterations, ge=1, le=10**12)
    seed: int = Field(SearchOptions.seed, ge=0, le=2**32 - 1)
    threads: int | None = Field(SearchOptions.threads, ge=1, le=256)
    prove: bool = False

    timezone: str | None = None
    schedule_time: datetime.time = datetime.time(18, 30)
    working_days: tuple[str, ...] = WEEKDAYS[:5]
    holidays: tuple[datetime.date, ...] = ()
    retry_seconds: float = Field(5, ge=0.1, le=900)
    backup_folder: Path = Path("backups")
    backups_kept: int = Field(7, ge=0, le=366)

    desk_host: str = Field("127.0.0.1", min_length=1)
    desk_port: int = Field(8000, ge=0, le=65_535)
    desk_url: str | None = None

    mail_to: tuple[str, ...] = ()
    notify_requesters: bool = False
    mail_from: str | None = None
    smtp_host: str | None = None
    smtp_port: int | None = Field(None, ge=1, le=65_535)
    smtp_security: Literal["starttls", "tls", "none"] | None = None
    smtp_user: str | None = None
    smtp_password: str | None = Field(None, repr=False)
    oauth_token_url: str | None = None
    oauth_client_id: str | None = None
    oauth_client_secret: str | None = Field(None, repr=False)
    oauth_refresh_token: str | None = Field(None, repr=False)
    oauth_scope: str | None = None

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_not_one(cls, value: object, info: ValidationInfo) -> object:
        kind = cls.model_fields[str(info.field_name)].annotation
        if isinstance(value, bool) and kind is not bool:
            raise ValueError("should not be true or false")
        return value

    @field_validator("input", mode="before")
    @classmethod
    def _one_or_several(cls, value: object) -> object:
        return value if isinstance(value, list | tuple) else [value]

    @field_validator("input", "out", "travel_cache", "backup_folder", mode="before")
    @classmethod
    def _not_empty(cls, value: object) -> object:
        """Refuse an empty path, as an unset shell variable gives; it would mean the folder "."."""
        if "" in (value if isinstance(value, list | tuple) else [value]):
            raise ValueError("should be a path")
        return value

    @field_validator("input", "out", "travel_cache", "backup_folder")
    @classmethod
    def _expand_homes(cls, paths: Path | tuple[Path, ...]) -> Path | tuple[Path, ...]:
        return _expand_home(paths) if isinstance(paths, Path) else tuple(map(_expand_home, paths))

    @field_validator("locale")
    @classmethod
    def _known_locale(cls, name: str | None) -> str | None:
        if name is not None and find_locale(name) is None:
            raise ValueError("should be a locale such as pt-BR, en-GB or en-US")
        return name

    @field_validator("language")
    @classmethod
    def _known_language(cls, name: str) -> str:
        """Accept any region, as each language has one catalogue."""
        for language in LANGUAGES:
            if re.split("[-_]", name.casefold())[0] == language.partition("-")[0]:
                return language
        raise ValueError(f"should be one of: {', '.join(LANGUAGES)}")

    @field_validator("distance_unit", "clock", "paper", mode="before")
    @classmethod
    def _known_habit(cls, value: object, info: ValidationInfo) -> str:
        return standard_spelling(str(info.field_name), value)

    @field_validator("tiles")
    @classmethod
    def _web_address(cls, address: str) -> str:
        if address != NO_TILES and not re.fullmatch(r"https?://\S+", address):
            raise ValueError(f"should be an http or https address, or {NO_TILES}")
        return address

    @field_validator("columns", mode="before")
    @classmethod
    def _headings_by_column(cls, table: object) -> dict[str, list[str]]:
        return headings_by_column(table, cls.model_fields)

    @field_validator("statuses", "mobility", mode="before")
    @classmethod
    def _meaning_by_word(cls, table: object, info: ValidationInfo) -> dict[str, str]:
        return meaning_by_word(str(info.field_name), table, cls.model_fields)

    @field_validator("layouts", mode="before")
    @classmethod
    def _known_layouts(cls, tables: object) -> list[Layout]:
        return parse_layouts(tables, cls.model_fields)

    @field_validator("base")
    @classmethod
    def _names_a_place(cls, name: str | None) -> str | None:
        if name is not None and not name.strip():
            raise ValueError("should be the name of a place, or its coordinates")
        return name

    @field_validator("traffic", mode="before")
    @classmethod
    def _periods_and_factors(cls, given: object) -> tuple[RushHour, ...]:
        try:
            return rush_hours(given, cls.model_fields)
        except DispatchError as error:
            raise BadEntryError(error.message) from None

    @field_validator("algorithm")
    @classmethod
    def _known_algorithm(cls, name: str) -> str:
        if name not in ALGORITHMS:
            raise ValueError(f"should be one of: {', '.join(ALGORITHMS)}")
        return name

    @field_validator("db", mode="before")
    @classmethod
    def _path_as_text(cls, value: object) -> object:
        if value == "" or "\0" in str(value):
            raise ValueError("should be a file's path or a URL")
        return os.fspath(value) if isinstance(value, os.PathLike) else value

    @field_validator("travel", mode="before")
    @classmethod
    def _server_or_file(cls, value: object) -> object:
        if not isinstance(value, str | os.PathLike):
            return value
        text = os.fspath(value).strip()
        if text == "straight_line":  # as plan.json has it
            return STRAIGHT_LINE
        if _SERVER.fullmatch(text):
            return text
        if not text or re.match(r"(?i)https?:|\w+://|[\w.-]+:\d+/?$", text):
            raise ValueError("should be an address like http://host:5000, a file, or straight-line")
        return str(_expand_home(Path(text)))

    @field_validator("map_area", mode="before")
    @classmethod
    def _middle_and_reach(cls, value: object) -> object:
        parts = value.split(",") if isinstance(value, str) else value
        with contextlib.suppress(TypeError, ValueError):
            latitude, longitude, km = map(float, parts)  # type: ignore[call-overload]
            if abs(latitude) <= 90 and abs(longitude) <= 180 and 0 < km <= 1_000:
                return latitude, longitude, km
        raise ValueError('should be a latitude, a longitude and km, as "-3.73, -38.52, 40"')

    @field_validator("nominatim", "photon")
    @classmethod
    def _own_server(cls, address: str) -> str:
        if not (found := _SERVER.fullmatch(address)):
            raise ValueError("should be an address like http://host:8080")
        if ".".join(found[2].casefold().rstrip(".").split(".")[-2:]) in _PUBLIC_GEOCODERS:
            raise ValueError("should be the office's own server, as it is sent riders' addresses")
        return re.sub("/(search|api)?/?$", "", address)

    @field_validator("desk_url")
    @classmethod
    def _address_without_path(cls, address: str) -> str:
        found = _SERVER.fullmatch(address := address.strip().rstrip("/").lower())
        if not found or found[1] or found[4]:
            raise ValueError("should be an address like https://dispatch.example.org")
        return re.sub(r"^(https:.*):443$|^(http:.*):80$", r"\1\2", address)  # as browsers do

    @field_validator("timezone")
    @classmethod
    def _known_timezone(cls, name: str) -> str:
        try:
            zoneinfo.ZoneInfo(name)
        except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError("should be a time zone such as America/Fortaleza") from None
        return name

    @field_validator("schedule_time", mode="before")
    @classmethod
    def _time_of_day(cls, value: object) -> datetime.time:
        try:
            hour, minute = divmod(parse_start_time(str(value)), 60)
        except CellError:
            raise ValueError("should be a time such as 18:30") from None
        return datetime.time(hour, minute)

    @field_validator("working_days", "holidays", "mail_to", mode="before")
    @classmethod
    def _list_or_commas(cls, value: object) -> object:
        if isinstance(value, str):
            return [each for each in map(str.strip, re.split("[,;]", value)) if each]
        return value if isinstance(value, list | tuple) else [value]

    @field_validator("working_days")
    @classmethod
    def _known_weekdays(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        days = tuple(name.casefold()[:3] for name in names)
        if not days or not set(days) <= set(WEEKDAYS):
            raise ValueError(f"should be some of: {', '.join(WEEKDAYS)}")
        return days

    @field_validator("mail_to", "mail_from")
    @classmethod
    def _plain_addresses(cls, given: str | tuple[str, ...]) -> str | tuple[str, ...]:
        if not all(map(_MAIL_ADDRESS.fullmatch, [given] if isinstance(given, str) else given)):
            raise ValueError("should hold plain addresses, such as fleet@example.org")
        return given

    @field_validator("oauth_token_url")
    @classmethod
    def _encrypted_address(cls, address: str) -> str:
        if not _TOKEN_URL.fullmatch(address):
            raise ValueError("should be an https address, as secrets are sent to it")
        return address

    def within(self, folder: Path) -> "Settings":
        """Return a copy whose relative paths start from the folder. `db` is left as it is."""
        is_file = self.travel != STRAIGHT_LINE and not self.travel_is_server
        paths = {
            "input": tuple(folder / path for path in self.input),
            "out": folder / self.out,
            "travel": str(folder / self.travel) if is_file else self.travel,
            "travel_cache": self.travel_cache and folder / self.travel_cache,
            "backup_folder": folder / self.backup_folder,
        }
        return self.model_copy(update=paths)

    @property
    def store(self) -> str:
        """The store's file or URL."""
        return self.db or DEFAULT_STORE

    @property
    def travel_is_server(self) -> bool:
        """Whether `travel` is the address of a road server."""
        return bool(_SERVER.fullmatch(self.travel))

    @property
    def travel_is_extract(self) -> bool:
        """Whether `travel` is an OpenStreetMap file."""
        return not self.travel_is_server and bool(_EXTRACT.search(self.travel))

    @property
    def looks_up_addresses(self) -> bool:
        """Whether there is an extract or a server to find addresses in."""
        return bool(self.travel_is_extract or self.nominatim or self.photon)

    @property
    def map_box(self) -> BoundingBox | None:
        """The part of an extract that is used, if not all of it."""
        return self.map_area and BoundingBox.around([self.map_area[:2]], 1_000 * self.map_area[2])

    @property
    def cache_folder(self) -> Path:
        """The folder for drives, looked-up addresses, and what is built of extracts."""
        import platformdirs  # most commands need no cache

        return self.travel_cache or Path(platformdirs.user_cache_dir("dispatch"))

    @property
    def maps_folder(self) -> Path:
        """The folder for what is built of extracts."""
        return self.cache_folder / "maps"

    @property
    def desk_address(self) -> str:
        """Where people reach the desk: `desk_url`, or else its own host and port."""
        host = socket.gethostname() if self.desk_host in ("0.0.0.0", "::") else self.desk_host
        return self.desk_url or f"http://{f'[{host}]' if ':' in host else host}:{self.desk_port}"

    @property
    def mail_sender(self) -> str:
        """`mail_from`; or else the account, if that is an address; or else the first recipient."""
        account = self.smtp_user if _MAIL_ADDRESS.fullmatch(self.smtp_user or "") else None
        return self.mail_from or account or next(iter(self.mail_to), "")

    def local(self, moment: datetime.datetime) -> datetime.datetime:
        """Return the moment in the office's time zone, with `fold` set in a repeated hour."""
        if self.timezone:
            return moment.astimezone(zoneinfo.ZoneInfo(self.timezone))
        return moment.astimezone().replace(fold=moment.fromtimestamp(moment.timestamp()).fold)

    @property
    def today(self) -> datetime.date:
        """The date in the office's time zone."""
        return self.local(utc_now()).date()

    @property
    def open_days(self) -> OpenDays:
        """The office's working days and holidays."""
        weekdays = tuple(sorted(set(map(WEEKDAYS.index, self.working_days))))
        return OpenDays(weekdays=weekdays, holidays=self.holidays)

    @property
    def reading_options(self) -> ReadingOptions:
        """The settings that decide how tables are read."""
        names = *READING, "timezone", "open_days", "looks_up_addresses"
        return ReadingOptions(**{name: getattr(self, name) for name in names})

    @property
    def rules(self) -> Rules:
        """The settings that a plan must obey."""
        return Rules(**{name: getattr(self, name) for name in _field_names(Rules)})

    @property
    def habits(self) -> Habits:
        """The settings that say how people read distances and times, and what they print on."""
        return Habits(**self.model_dump(include=_field_names(Habits)))

    @property
    def presentation(self) -> Presentation:
        """The settings that say how a plan's files look."""
        return Presentation(**{name: getattr(self, name) for name in _field_names(Presentation)})

    @property
    def search_options(self) -> SearchOptions:
        """The options of a search with the chosen algorithm."""
        return self.searches([self.algorithm])[0]

    def searches(self, algorithms: Sequence[str]) -> list[SearchOptions]:
        """Return the options of a search with each algorithm. Raises for a wrong option."""
        shared = self.model_dump(include=_field_names(SearchOptions) - {"algorithm", "options"})
        return [
            SearchOptions(algorithm=algorithm, options=options, **shared)
            for algorithm, options in options_by_algorithm(self.options, algorithms).items()
        ]


def _expand_home(path: Path) -> Path:
    if "\0" in str(path):
        raise ValueError("should be a path")
    # Path.expanduser raises for a name that merely starts with a tilde.
    return Path(os.path.expanduser(path))  # noqa: PTH111


def _field_names(values: type[Rules | SearchOptions | Presentation | Habits]) -> set[str]:
    return {field.name for field in dataclasses.fields(values)}

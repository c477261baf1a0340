"""What a map says of streets, houses and towns, and what a lookup makes of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from dispatch.model.place import Precision
from dispatch.text.message import Message
from dispatch.travel.globe import Point

if TYPE_CHECKING:
    from shapely import Geometry

Rank = Literal["region", "town", "district"]

_LANDMARK_KEYS = ("amenity", "healthcare", "office", "shop", "tourism", "leisure", "building")
_STATIONS = {"railway": "station", "public_transport": "station", "aeroway": "aerodrome"}
# These take the name of whatever they stand beside.
_NO_LANDMARKS = {
    *("atm", "bench", "bicycle_parking", "bicycle_rental", "charging_station", "parking", "taxi"),
    *("parking_entrance", "post_box", "shelter", "toilets", "vending_machine", "information"),
}


class PostalTags(NamedTuple):
    """Where something is, as far as the map says so beside it."""

    town: str = ""
    district: str = ""
    postcode: str = ""
    state: str = ""


class StreetPiece(NamedTuple):
    """A stretch of a street under all its names. It `is_cut` if it runs off the map."""

    names: tuple[str, ...]
    points: list[Point]
    tags: PostalTags
    is_cut: bool = False


class House(NamedTuple):
    """A building or an entrance with its number, as the map writes it."""

    street: str
    number: str
    point: Point
    tags: PostalTags


class Landmark(NamedTuple):
    """A named place, such as a hospital, under all its names."""

    names: tuple[str, ...]
    point: Point
    tags: PostalTags


Member = StreetPiece | House | Landmark  # of a feature


class Locality(NamedTuple):
    """A region, a town or a district.

    Attributes:
        reach: The metres to which a town of its size usually extends from its middle.
        boundary: Its area, with the latitude as x, if the map has it.
        level: The `admin_level` of that area.
    """

    names: tuple[str, ...]
    rank: Rank
    point: Point
    reach: float = 0
    boundary: "Geometry | None" = None
    level: int = 0


@dataclass
class MapData:
    """All that addresses are looked up in."""

    pieces: list[StreetPiece] = field(default_factory=list)
    houses: list[House] = field(default_factory=list)
    landmarks: list[Landmark] = field(default_factory=list)
    localities: list[Locality] = field(default_factory=list)

    @property
    def members(self) -> list[Member]:
        """All but its localities."""
        return [*self.pieces, *self.houses, *self.landmarks]

    def extend(self, other: "MapData") -> None:
        """Add what the other has, and this has not."""
        for name, own in vars(self).items():
            own += [each for each in getattr(other, name) if each not in own]


class Feature(NamedTuple):
    """One street of one town, or one named place.

    Attributes:
        town, district: Those that it is most likely in.
        areas: The names of all the localities that it is or may be in.
        houses: Each number, with its point.
    """

    name: str
    is_street: bool
    point: Point
    town: str
    district: str
    areas: list[str]
    postcodes: list[str]
    lines: list[list[Point]]
    houses: list[tuple[str, Point]]
    is_cut: bool


class Location(NamedTuple):
    """Where an address is.

    Attributes:
        found_as: What the map calls it.
        subject: A text that all the spellings of this house or named place share.
        has_slip: Whether a letter had to be mended.
    """

    latitude: float
    longitude: float
    precision: Precision
    found_as: str
    subject: str
    has_slip: bool = False


class NotLocatedError(Exception):
    """An address is not on the map, or is doubtful.

    Attributes:
        message: Why, as the end of a sentence that begins with the address.
        streets: The streets that it is surely on, if only the spot on them is in doubt.
        subject: In that case, what a `Location` would have.
        doubts_the_town: Whether the map has its name elsewhere than it says, or several times.
    """

    def __init__(
        self, message: Message, streets: tuple[Feature, ...] = (), *, doubts_the_town: bool = False
    ) -> None:
        super().__init__(message)
        self.message, self.streets, self.doubts_the_town = message, streets, doubts_the_town
        self.subject = ""


def middle_of(member: Member) -> Point:
    """Return a member's point, or that in the middle of a piece of street."""
    if not isinstance(member, StreetPiece):
        return member.point
    count = len(member.points)
    one, other = member.points[(count - 1) // 2], member.points[count // 2]
    return (one[0] + other[0]) / 2, (one[1] + other[1]) / 2


def is_landmark(tags: Mapping[str, str]) -> bool:
    """Return whether OpenStreetMap's tags are those of a place that people are driven to."""
    kinds = {tags[key] for key in _LANDMARK_KEYS if key in tags}
    is_station = any(tags.get(key) == value for key, value in _STATIONS.items())
    return is_station or bool(kinds and kinds.isdisjoint(_NO_LANDMARKS))

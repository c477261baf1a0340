"""A vehicle, with its drivers' hours and its outages."""

import datetime
from dataclasses import dataclass, field, replace
from typing import Literal

from dispatch.model.place import Place
from dispatch.model.request import STRETCHER, WHEELCHAIR, Request

OutageCause = Literal["booked", "day_off", "breakdown", "driver_away", "shift_gap", "still_out"]

END_OF_PLAN = 2 * 24 * 60  # no shift and no request reaches this minute


@dataclass(frozen=True, kw_only=True)
class Break:
    """A driver's break lasts `minutes`, starts from `earliest` on, and ends by `latest`."""

    minutes: int
    earliest: int
    latest: int


@dataclass(frozen=True, kw_only=True)
class Outage:
    """An outage is a period in which a vehicle is out of service.

    It is spent at the base, unless the vehicle broke down elsewhere.

    Attributes:
        cause: "driver_away" is its driver's leave, "shift_gap" the long gap in a split shift, and
            "still_out" the time for which the previous date's plan has the vehicle.
    """

    start: int = 0
    end: int = END_OF_PLAN
    reason: str = ""
    cause: OutageCause = "booked"


@dataclass(frozen=True, kw_only=True)
class WeekdayShift:
    """A vehicle's shift on one day of the week."""

    weekday: int
    start: int
    end: int


@dataclass(frozen=True, kw_only=True)
class Turn:
    """A turn is one driver's shift in a vehicle that has several in a day.

    Attributes:
        weekdays: The days on which it is worked. It is empty for every day, and in a `Day`.
        gap: As a vehicle's.
    """

    start: int
    end: int
    driver: str = ""
    pause: Break | None = None
    longest_day: int | None = None
    weekdays: tuple[int, ...] = ()
    gap: tuple[int, int] | None = None

    def is_affected_by(self, outage: Outage) -> bool:
        """Return whether an outage of its vehicle holds for it. Another driver's leave does not."""
        is_in_turn = outage.start < self.end and self.start < outage.end
        return is_in_turn or outage.cause != "driver_away"


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A vehicle has seats, a base, costs, and its driver's working hours.

    Attributes:
        shift_end: It is past 1440 for a shift that ends on the next day.
        fixed_cost: The cost of using the vehicle at all on a day.
        cost_per_hour: Its own price of an hour out. If it is None, the setting's holds.
        pause: The driver's break.
        longest_day: The most minutes from leaving the base to coming back.
        wheelchair_places, stretcher_places: How many can be aboard at once. One or more implies
            the feature. With None, such riders take ordinary seats.
        seats_per_wheelchair: The seats that fold away for each wheelchair in a wheelchair place.
        end_place: Where its day ends, if not at the base.
        turns: Its drivers' turns, if it has several. In a `Day` they are in order of time, and the
            shift runs from the start of the first to the end of the last. As it is read, they are
            those beside its own shift.
        gap: The long gap in its split shift. It is None in a `Day`, where that is an outage.
        turn: The number of the turn that it stands for, from 1: see `in_turns`.
        week: The shifts by weekday. It is empty in a `Day`, where the date's shift is filled in.
        outages: The date's outages. Only the vehicles of a `Day` have any.
        recent_km: The distance driven on recent days, by which long routes are shared out.
    """

    id: str
    seats: int
    base: Place
    shift_start: int = 6 * 60
    shift_end: int = 18 * 60
    driver: str = ""
    plate: str = ""
    cost_per_km: float = 1
    fixed_cost: float = 0
    cost_per_hour: float | None = None
    features: tuple[str, ...] = ()
    pause: Break | None = None
    longest_day: int | None = None
    wheelchair_places: int | None = None
    stretcher_places: int | None = None
    seats_per_wheelchair: int = 0
    end_place: Place | None = None
    max_km: float | None = None
    in_service_from: datetime.date | None = field(default=None, compare=False)
    in_service_until: datetime.date | None = field(default=None, compare=False)
    turns: tuple[Turn, ...] = ()
    gap: tuple[int, int] | None = None
    turn: int = 0
    week: tuple[WeekdayShift, ...] = field(default=(), compare=False)
    outages: tuple[Outage, ...] = ()
    recent_km: float = field(default=0, compare=False)

    def __post_init__(self) -> None:
        counts = (WHEELCHAIR, self.wheelchair_places), (STRETCHER, self.stretcher_places)
        if implied := {feature for feature, places in counts if places}:
            object.__setattr__(self, "features", tuple(sorted({*self.features, *implied})))

    @property
    def duty_id(self) -> str:
        """An id for the vehicle in this turn. In its first or only turn, that is its own id."""
        # No id has a line break, so this one cannot be another vehicle's.
        return self.id if self.turn < 2 else f"{self.id}\n{self.turn}"

    def in_turns(self) -> tuple["Vehicle", ...]:
        """Return the vehicle as each of its drivers has it. Each of these may have a route."""
        return tuple(
            replace(
                self,
                shift_start=turn.start,
                shift_end=turn.end,
                driver=turn.driver,
                pause=turn.pause,
                longest_day=turn.longest_day,
                end_place=self.end_place if number == len(self.turns) else None,
                outages=tuple(each for each in self.outages if turn.is_affected_by(each)),
                turns=(),
                turn=number,
            )
            for number, turn in enumerate(self.turns, start=1)
        ) or (self,)

    @property
    def room(self) -> int:
        """The most people who can be aboard, in its seats and its places."""
        return self.seats + (self.wheelchair_places or 0) + (self.stretcher_places or 0)

    def seats_taken(self, passengers: int, wheelchairs: int, stretchers: int) -> int:
        """Return the seats that so many passengers take or fold away, with those not seated."""
        if self.wheelchair_places is not None:
            passengers += wheelchairs * (self.seats_per_wheelchair - 1)
        return passengers if self.stretcher_places is None else passengers - stretchers

    def has_seats_for(self, request: Request) -> bool:
        """Return whether the empty vehicle has seats enough for the request's whole party."""
        counts = request.passengers, request.wheelchairs, request.stretchers
        return self.seats_taken(*counts) <= self.seats

    def has_places_for(self, request: Request) -> bool:
        """Return whether it has places enough for the party's wheelchairs and stretchers."""
        wanted = request.wheelchairs, request.stretchers
        pairs = zip(wanted, (self.wheelchair_places, self.stretcher_places), strict=True)
        return all(places is None or count <= places for count, places in pairs)

    def can_carry(self, request: Request) -> bool:
        """Return whether the empty vehicle has the seats, places and features for the party."""
        has_room = self.has_seats_for(request) and self.has_places_for(request)
        return has_room and self.has_features_for(request)

    def has_features_for(self, request: Request) -> bool:
        """Return whether the vehicle has every feature that the request needs."""
        return all(need in self.features for need in request.needs)

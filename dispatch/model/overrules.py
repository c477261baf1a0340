"""What a dispatcher has decided or reported for one date, and no input says."""

from dataclasses import dataclass

from dispatch.model.request import LegKind, Request


@dataclass(frozen=True, kw_only=True)
class Move:
    """A move keeps one leg of a request in the vehicle that the dispatcher gave it to."""

    request: str
    leg: LegKind
    vehicle: str


@dataclass(frozen=True, kw_only=True)
class ReadyTime:
    """The time at which a party is ready for one leg, in place of the time that it booked."""

    request: str
    leg: LegKind
    time: int


@dataclass(frozen=True, kw_only=True)
class NoShow:
    """A party was not there for the pickup that `vehicle` was to make at `time`.

    After an outbound no-show, the plan's day lacks the request and the rest of its journey. After
    one for a return, it has the request as a one-way trip. `request` is as it was booked.
    """

    request: Request
    leg: LegKind
    vehicle: str
    time: int


@dataclass(frozen=True, kw_only=True)
class DriverChange:
    """From `time` on, `driver` drives a vehicle, or one turn of it, in place of `previous`.

    `driver` is empty if the last one has gone to another vehicle. It then does not run.
    """

    vehicle: str
    turn: int = 0
    time: int
    driver: str
    previous: str


@dataclass(frozen=True, kw_only=True)
class Overrules:
    """The overrules in force, which each replan takes over from the last.

    The `driver_changes` are in order of time, and a route's vehicle has its last driver.
    """

    moves: tuple[Move, ...] = ()
    ready: tuple[ReadyTime, ...] = ()
    no_shows: tuple[NoShow, ...] = ()
    driver_changes: tuple[DriverChange, ...] = ()

    @property
    def requests(self) -> set[str]:
        """The ids of the requests that have a move or a ready time."""
        return {each.request for each in self.moves} | {each.request for each in self.ready}

    def vehicle_of(self, request: str, leg: LegKind) -> str:
        """Return the id of the vehicle to which a leg was moved, or "" if it was not."""
        return next((e.vehicle for e in self.moves if (e.request, e.leg) == (request, leg)), "")

    def ready_at(self, request: str, leg: LegKind) -> int | None:
        """Return the time at which a party is ready for a leg, if one was reported."""
        return next((e.time for e in self.ready if (e.request, e.leg) == (request, leg)), None)

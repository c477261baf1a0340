"""The immutable values that the rest of the package passes around.

Times are whole minutes after the midnight that starts the day, so 25:30 is 1530. Weekdays count
from Monday as 0.
"""

from dispatch.model.day import ClockChange, Day, RejectedRow, Rules, RushHour
from dispatch.model.fleet import (
    END_OF_PLAN,
    Break,
    Outage,
    OutageCause,
    Turn,
    Vehicle,
    WeekdayShift,
)
from dispatch.model.overrules import DriverChange, Move, NoShow, Overrules, ReadyTime
from dispatch.model.place import Place
from dispatch.model.plan import (
    FleetSize,
    Plan,
    PricePoint,
    Proof,
    Replay,
    SearchRecord,
    TravelRecord,
)
from dispatch.model.refusal import Blocked, LiftedRule, Reason, Remedy, RemedyKind, Shift, Unserved
from dispatch.model.request import (
    ANY_VEHICLE,
    ESSENTIAL,
    STRETCHER,
    WHEELCHAIR,
    LegKind,
    OpenDays,
    Part,
    Repeat,
    Request,
    make_leg_id,
)
from dispatch.model.revision import Change, Flag, FlagKind, Revision
from dispatch.model.route import Action, Halt, Ride, Route, Stop

__all__ = [
    "ANY_VEHICLE",
    "END_OF_PLAN",
    "ESSENTIAL",
    "STRETCHER",
    "WHEELCHAIR",
    "Action",
    "Blocked",
    "Break",
    "Change",
    "ClockChange",
    "Day",
    "DriverChange",
    "Flag",
    "FlagKind",
    "FleetSize",
    "Halt",
    "LegKind",
    "LiftedRule",
    "Move",
    "NoShow",
    "OpenDays",
    "Outage",
    "OutageCause",
    "Overrules",
    "Part",
    "Place",
    "Plan",
    "PricePoint",
    "Proof",
    "ReadyTime",
    "Reason",
    "RejectedRow",
    "Remedy",
    "RemedyKind",
    "Repeat",
    "Replay",
    "Request",
    "Revision",
    "Ride",
    "Route",
    "Rules",
    "RushHour",
    "SearchRecord",
    "Shift",
    "Stop",
    "TravelRecord",
    "Turn",
    "Unserved",
    "Vehicle",
    "WeekdayShift",
    "make_leg_id",
]  # fmt: skip

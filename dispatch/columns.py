"""The columns of every table, each declared once.

The reader, the store, the replan's comparison, the commands' flags, listings and exports all take
their lists from here. docs/contributing.md says what else a new column needs.
"""

import datetime
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

# A kind chooses a column's parser, its stored form and the type of its flag. A "custom" column is
# read together with others, by code of its own.
Kind = Literal[
    "id", "text", "count", "priority", "rate", "money", "yes_no", "features", "place", "vehicle",
    "date", "start_time", "end_time", "return_time", "moment", "week", "shift", "time_range",
    "break_length", "day_length", "custom",
    "label", "riders", "boarding_length", "ride_length", "yes_no_or_unset",
]  # fmt: skip
# What an edit of a request's column changes in a plan: both legs, the return leg, only the text on
# the run sheet, or nothing.
Effect = Literal["trip", "return", "contact", "none"]

IGNORE = "ignore"  # in the settings, in place of a column
THE_BASE = "the base"  # as the origin, in a table without that column
BOOKED, CANCELLED = "booked", "cancelled"  # the statuses of a stored request
MOBILITIES = ("wheelchair", "stretcher", "ambulatory")  # what an office's own word may stand for
FIRST_DATE, LAST_DATE = datetime.date(1900, 1, 1), datetime.date(2999, 12, 31)  # in a store
ENDS = ("origin", "destination")
OUTBOUND_TIMES = ("depart", "arrive_by", "not_before")  # a request has at least one
COUNTED_NEEDS = {"wheelchair": "wheelchairs", "stretcher": "stretchers"}  # each with its column
SERVICE_COLUMNS = ("status", "available", "out_of_service", "out_from", "out_until")  # of a vehicle
HOURS_COLUMNS = (  # the stored columns of a vehicle that say who drives it, and when
    "shift_start", "shift_end", "shift_gap", "weekdays", "driver", "longest_day", "other_turns",
    "break_minutes", "break_from", "break_until",
)  # fmt: skip


@dataclass(frozen=True)
class Column:
    """One column of a table.

    Attributes:
        name: What settings, messages and flags call it.
        kind: What its cells hold.
        effect: What editing it changes in a plan. Every column of requests states it.
        aspect: The group that it counts in when two rows are compared to see whether they are the
            same booking. Columns without a group are ignored in that comparison.
        label: Its heading in `dispatch request list`, which leaves out those without one.
        flag: The placeholder and help of its flag, then any other spellings of the flag.
        required: Whether a table must have it, or one of its `stand_ins`.
        stand_ins: Columns that will do in its place.
        field: The attribute of the model that holds its value, if that is not `name`. It is None
            where the value is combined with those of other columns.
        stored: Its SQL column, if that is not `name`. It is None where there is none.
        by_contents: Whether its heading is so ambiguous that its cells must confirm it.
        is_additive: Whether a table may have it under several headings, which all count.
    """

    name: str
    kind: Kind
    effect: Effect | None = None
    aspect: str = ""
    label: str = ""
    flag: tuple[str, ...] = ()
    required: bool = False
    stand_ins: tuple[str, ...] = ()
    field: str | None = ""
    stored: str | None = ""
    by_contents: bool = False
    is_additive: bool = False

    def __post_init__(self) -> None:
        for attribute in ("field", "stored"):
            if getattr(self, attribute) == "":
                object.__setattr__(self, attribute, self.name)


class Schema:
    """A kind of table, such as requests.

    Attributes:
        name: Its name in messages, in headings.toml and in SQL.
        numeric_column: A column that holds a number in every record, and in no header.
        columns: Its columns, in the order of listings and flags.
        in_store: Those, and then the ones that no sheet and no flag gives.
        names, required, optional: The names of all its columns, and of those two parts.
    """

    def __init__(
        self, name: str, numeric_column: str, *columns: Column, only_stored: tuple[Column, ...] = ()
    ) -> None:
        self.name, self.numeric_column, self.columns = name, numeric_column, columns
        self.in_store = columns + only_stored
        self.names = tuple(each.name for each in columns)
        self.required = tuple(each.name for each in columns if each.required)
        self.optional = tuple(each.name for each in columns if not each.required)
        self.by_contents = tuple(each.name for each in columns if each.by_contents)
        self.kinds = {each.name: each.kind for each in columns}
        self.additive = tuple(each.name for each in columns if each.is_additive)

    @cached_property
    def by_kind(self) -> dict[Kind, list[str]]:
        """The names of its columns of each kind."""
        kinds = {each.kind for each in self.columns}
        return {kind: [each.name for each in self.columns if each.kind == kind] for kind in kinds}

    def missing(self, given: Collection[str]) -> list[str]:
        """Return the required columns that are neither given nor stood in for."""
        return [
            each.name
            for each in self.columns
            if each.required and not any(name in given for name in (each.name, *each.stand_ins))
        ]


def position_columns(end: str) -> tuple[str, str, str]:
    """Return the columns that give the coordinates of a request's origin or destination."""
    return f"{end}_latitude", f"{end}_longitude", f"{end}_coordinates"


def column_of(key: str) -> str:
    """Return the column of a header's key: that of "status 2" or of "origin: city" is its start."""
    return key.partition(" ")[0].removesuffix(":")


def tick_column(listing: str, feature: str) -> str:
    """Return the name of a column of yes and no that adds one feature to the column `listing`."""
    return f"{listing}: {feature}"


_PLACE_HELP = "A known place, or 'LATITUDE, LONGITUDE'."

# fmt: off
REQUESTS = Schema(
    "requests", "passengers",
    Column("id", "id", "none", label="Id", flag=("TEXT", "Generated if not given.")),
    Column("date", "custom", "none", "date", "Date", required=True),
    Column("depart", "start_time", "trip", "times", "Depart", required=True,
           stand_ins=OUTBOUND_TIMES[1:], flag=("TIME", "When the party wants to leave.")),
    Column("arrive_by", "end_time", "trip", "times", "Arrive by",
           flag=("TIME", "When it must be there; with or instead of --depart.")),
    Column("not_before", "end_time", "trip", "times", "Not before",
           flag=("TIME", "The earliest pickup; with or instead of --depart.")),
    Column("return", "return_time", "return", "times", "Return", field="return_at",
           stored="return_at", flag=("TIME", "When it wants to start back; or 'will call'.")),
    Column("will_call", "yes_no", "return", stored=None, by_contents=True),  # part of return_at
    Column("round_trip", "custom", "return", field=None, stored=None, by_contents=True),
    Column("return_date", "date", "return", field=None, stored=None),
    Column("origin", "place", "trip", "origin", "From", required=True,
           stand_ins=position_columns("origin"), flag=("PLACE", _PLACE_HELP, "--from")),
    Column("destination", "place", "trip", "destination", "To", required=True,
           stand_ins=position_columns("destination"), flag=("PLACE", "Likewise.", "--to")),
    Column("passengers", "count", "trip", "passengers", "People", required=True,
           flag=("N", "How many travel together.")),
    Column("companions", "custom", "trip", field=None, stored=None, by_contents=True,
           is_additive=True),
    Column("priority", "priority", "none", "priority", "Priority",
           flag=("N|WORD", "Higher is served first, and essential before all.  [default: 1]")),
    Column("requester", "text", "contact", "texts", "Requester", flag=("TEXT", "Who asked.")),
    Column("names", "text", "contact", "texts", flag=("TEXT", "Who the driver should look for.")),
    Column("phone", "text", "contact", "texts", flag=("TEXT", "For the driver.")),
    Column("purpose", "text", "contact", "texts", flag=("TEXT", "For the reports.")),
    Column("outcome", "text", "none"),
    Column("needs", "features", "trip", label="Needs", is_additive=True,
           flag=("LIST", "Of the vehicle, such as wheelchair.")),
    Column("mobility", "custom", "trip", field=None, stored=None, by_contents=True,
           is_additive=True),
    Column("vehicle", "vehicle", "trip", label="Vehicle",
           flag=("ID", "The only one that may take it.")),
    Column("wait", "yes_no", "trip", label="Wait",
           flag=("", "The vehicle stays until the return.")),
    Column("alone", "yes_no", "trip", label="Alone", flag=("", "Share with nobody.")),
    Column("wheelchairs", "riders", "trip", label="Wheelchairs", by_contents=True, is_additive=True,
           flag=("N", "How many of the passengers travel in one.")),
    Column("stretchers", "riders", "trip", label="Stretchers", by_contents=True, is_additive=True,
           flag=("N", "How many of them travel on one.")),
    Column("boarding_minutes", "boarding_length", "trip", label="Boarding", by_contents=True,
           flag=("MIN", "To get on, and again to get off.")),
    Column("max_ride", "ride_length", "trip", label="Max ride",
           flag=("MIN", "Its own limit, if that is below the setting.")),
    Column("journey", "label", "trip", label="Journey", by_contents=True,
           flag=("NAME", "A date's requests with this name are served together, in turn.")),
    Column("return_to", "place", "return", label="Return to", by_contents=True,
           flag=("PLACE", "Where the return ends, if not at the origin.")),
    Column("return_vehicle", "vehicle", "return", label="Return vehicle", by_contents=True,
           flag=("ID", "The only one that may bring it back, or any.")),
    Column("share_group", "label", "trip", label="Share group",
           flag=("NAME", "It rides only with parties of this group.")),
    Column("split", "yes_no_or_unset", "trip", label="Split", by_contents=True,
           flag=("", "It may ride in several vehicles.  [default: the setting]")),
    Column("notes", "text", "contact", is_additive=True, flag=("TEXT", "For the driver.")),
    Column("department", "text", "contact", flag=("TEXT", "For the usage report.")),
    Column("email", "text", "contact", flag=("ADDRESS", "For telling the requester.")),
    Column("via", "custom", "trip", field=None, stored=None),  # read only to reject its row
    Column("repeat", "custom", "none", label="Repeat", field=None,
           flag=("DAYS", "Such as 'Mon, Wed', daily, fortnightly or 'last Friday'.")),
    Column("until", "custom", "none", label="Until", field=None,
           flag=("DATE", "The last date on which it repeats.")),
    Column("except", "custom", "none", label="Except", field=None, stored="except_dates",
           flag=("DATES", "On which it does not.")),
    Column("status", "custom", "none", label="Status", field=None, is_additive=True),
    Column("cancelled", "custom", "none", field=None, stored=None, is_additive=True),
    *(Column(name, "custom", "trip", end, field=None)
      for end in ENDS for name in position_columns(end)[:2]),
    *(Column(position_columns(end)[2], "custom", "trip", field=None, stored=None) for end in ENDS),
)
VEHICLES = Schema(
    "vehicles", "seats",
    Column("id", "id", required=True, stand_ins=("plate",)),
    Column("seats", "count", required=True, flag=("N", "Not counting the driver.")),
    Column("base", "place", required=True, flag=("PLACE", _PLACE_HELP)),
    Column("shift_start", "start_time", flag=("TIME", "[default: 06:00]")),
    Column("shift_end", "end_time", flag=("TIME", "[default: 18:00]")),
    Column("driver", "text", flag=("TEXT", "Who drives it.")),
    Column("plate", "text", flag=("TEXT", "For the reports.")),
    Column("cost_per_km", "rate", flag=("COST", "[default: 1]")),
    Column("fixed_cost", "money", flag=("COST", "If it is used at all.  [default: 0]")),
    Column("cost_per_hour", "money",
           flag=("COST", "Of each hour that it is out.  [default: the setting]")),
    Column("features", "features", flag=("LIST", "Such as 'wheelchair, cargo'.")),
    Column("longest_day", "day_length", flag=("LENGTH", "From base to base, such as 9h.")),
    Column("weekdays", "week", field=None, flag=("DAYS", "Such as 'Mon-Thu; Fri 07:00-13:00'.")),
    Column("break_minutes", "break_length", field=None,
           flag=("MIN", "Of the driver's break; 0 for none.")),
    Column("break_from", "end_time", field=None, flag=("TIME", "When the break may begin.")),
    Column("break_until", "end_time", field=None, flag=("TIME", "When it must be over.")),
    Column("shift_gap", "time_range", field="gap",
           flag=("TIMES", "Of a split shift, such as 10:00-15:00.")),
    Column("other_turns", "custom", field="turns",
           flag=("LIST", "Of other drivers, such as '14:00-22:00 Ben; 22:00-06:00 Cy'.")),
    Column("wheelchair_places", "custom", flag=("N", "How many wheelchairs it takes at once.")),
    Column("stretcher_places", "custom", flag=("N", "How many stretchers it takes at once.")),
    Column("seats_per_wheelchair", "custom",
           flag=("N", "That fold away for each wheelchair.  [default: 0]")),
    Column("end_place", "place", flag=("PLACE", "Where its day ends.  [default: the base]")),
    Column("max_km", "custom", flag=("KM", "The most that it drives in a day.")),
    Column("in_service_from", "date", flag=("DATE", "Its first day in the fleet.")),
    Column("in_service_until", "date", flag=("DATE", "Its last day in the fleet.")),
    Column("shift", "shift", field=None, stored=None, by_contents=True),
    Column("break_window", "time_range", field=None, stored=None, by_contents=True),
    *(Column(name, "custom", field=None, stored=None, by_contents=True)
      for name in SERVICE_COLUMNS),
)
PLACES = Schema(
    "places", "latitude",
    Column("name", "id", required=True),
    Column("latitude", "custom", required=True, stand_ins=("coordinates",),
           flag=("DEGREES", "South is negative.")),
    Column("longitude", "custom", required=True, stand_ins=("coordinates",),
           flag=("DEGREES", "West is negative.")),
    Column("coordinates", "custom", field=None, stored=None),
    Column("address", "text", flag=("TEXT", "For the driver, and to look up.")),
    Column("aliases", "text", flag=("TEXT", "Other names, parted by semicolons.")),
    only_stored=(Column("precision", "custom"),),
)
OUTAGES = Schema(
    "outages", "from",
    Column("vehicle", "vehicle", required=True, stand_ins=("plate", "driver")),
    Column("from", "moment", required=True, stand_ins=("date",), field=None, stored="start_time",
           flag=("WHEN", "A date, a time, or both.")),
    Column("until", "moment", field=None, stored="end_time",
           flag=("WHEN", "Likewise, or 'further notice'.  [default: the end of that day]")),
    Column("date", "custom", field=None, flag=("DATE", "The day, if --from has none.")),
    Column("last_date", "custom", field=None),
    Column("reason", "text", flag=("TEXT", "For the reports.")),
    Column("driver", "text", flag=("NAME", "Who is away, in place of a vehicle.")),
    Column("repeat", "custom", field=None, flag=("DAYS", "Such as weekly, or 'Mon, Wed'.")),
    Column("repeat_until", "custom", field=None,
           flag=("DATE", "The last date on which a repeat begins.")),
    Column("except", "custom", field=None, stored="except_dates",
           flag=("DATES", "On which it does not repeat.")),
    Column("plate", "text", field=None, stored=None),
    Column("status", "custom", field=None, stored=None),
)
DRIVES = Schema(
    "drives", "km",
    *(Column(name, "custom", required=True, field=None, stored=None)
      for name in ("from", "to", "km", "minutes")),
)
# fmt: on

SCHEMAS = (REQUESTS, VEHICLES, PLACES, OUTAGES)  # of the input, and of the store
ALL_SCHEMAS = (*SCHEMAS, DRIVES)
TRIP_COLUMNS = [each for each in REQUESTS.columns if each.effect in ("trip", "return")]
FEATURE_LISTS = {schema: schema.by_kind["features"][0] for schema in (REQUESTS, VEHICLES)}


def _names(*kinds: Kind) -> tuple[str, ...]:
    """Return the names of all tables' columns of these kinds, or of any kind."""
    columns = (each for schema in ALL_SCHEMAS for each in schema.columns)
    return tuple(dict.fromkeys(each.name for each in columns if not kinds or each.kind in kinds))


COLUMNS = _names()
FREE_TEXT = _names("text")
TIMES = _names("start_time", "end_time", "return_time", "moment")
PLACE_COLUMNS = _names("place")

"""Every text that Dispatch keeps is either known to `forget`, or listed here as not personal."""

import dataclasses
import typing

import sqlalchemy as sa

from dispatch.identity.personal import plan_data
from dispatch.identity.personal.erasure import OTHER_TEXTS, PRIVATE_TEXTS
from dispatch.model import Place, Plan, Request
from dispatch.store.forgetting.plans import PLAN_COLUMNS
from dispatch.store.forgetting.texts import TEXT_COLUMNS
from dispatch.store.tables import METADATA

# The tests of forgetting search for what these hold.
PERSONAL_IN_RECORDS = {
    "requests": (*PRIVATE_TEXTS, *OTHER_TEXTS, "origin", "destination", "return_to"),
    "places": ("name", "address", "aliases"),
    "vehicles": ("driver", "other_turns"),
    "outages": ("driver", "reason"),
    "changes": ("name", "old_value", "new_value"),
    "source_rows": ("cells",),
    "routes": ("paths",),
    "submissions": ("cells",),
}
# Ids, codes, times, files' names, the fleet's places, and the login names of the office's staff.
NOT_PERSONAL = {
    "requests": "id depart arrive_by not_before return_at status source source_status needs "
    "vehicle return_vehicle repeat except_dates cancelled_dates form_key",
    "vehicles": "id base end_place plate source features weekdays shift_start shift_end shift_gap "
    "break_from break_until",
    "places": "precision",
    "outages": "vehicle start_time end_time source repeat except_dates",
    "changes": "table_name action column_name made_by made_from",
    "current_author": "made_by made_from",
    "sources": "path digest read_with headings",
    "source_rows": "source table_name state",
    "rejected_rows": "source file sheet column_name heading row_id",
    "runs": "command outcome",
    "plans": "made_by author algorithm rules options stages proof",
    "routes": "vehicle plate leaves_base back_at_base",
    "assignments": "request leg vehicle pickup dropoff",
    "unserved": "request reason",
    "closings": "action made_by",
    "trip_results": "request leg result vehicle pickup",
    "odometer_readings": "vehicle",
    "notifications": "role id outcome address fingerprint made_by",  # the address is a digest
    "submissions": "kind state made_by form_key request leg action vehicle settled_by",
    "credentials": "digest kind",
    "users": "name role full_name vehicle language password_hash",  # `user remove` deletes these
}
NOT_PERSONAL_IN_A_REQUEST = (
    "id date depart arrive_by not_before return_at will_call passengers priority needs vehicle "
    "return_vehicle wait alone split wheelchairs stretchers boarding_minutes max_ride repeat"
)
NOT_PERSONAL_IN_A_PLAN = (
    "Vehicle.id Vehicle.plate Vehicle.features Unserved.reason Change.plate Ride.vehicle "
    "Shift.vehicle Remedy.max_km Flag.vehicle Flag.request Move.request Move.vehicle "
    "ReadyTime.request NoShow.vehicle DriverChange.vehicle Revision.delays Revision.drivers "
    "Revision.turns Revision.called_in RejectedRow.file RejectedRow.sheet RejectedRow.column "
    "RejectedRow.heading SearchRecord.algorithm SearchRecord.options SearchRecord.stages "
    "RejectedRow.id TravelRecord.name TravelRecord.failure TravelRecord.digest"
)


def test_every_column_of_text_or_json_is_classed_as_personal_or_not():
    columns = [
        (table.name, column.name)
        for table in METADATA.tables.values()
        for column in table.c
        if isinstance(getattr(column.type, "impl", column.type), sa.String | sa.JSON)
    ]
    impersonal = {table: names.split() for table, names in NOT_PERSONAL.items()}
    classes = PERSONAL_IN_RECORDS, PLAN_COLUMNS, TEXT_COLUMNS, impersonal
    classed = [(table, name) for each in classes for table in each for name in each[table]]
    assert sorted(columns) == sorted(classed)


def test_every_field_of_a_request_and_a_place_is_classed_as_personal_or_not():
    classed = [*PERSONAL_IN_RECORDS["requests"], *NOT_PERSONAL_IN_A_REQUEST.split()]
    assert sorted(each.name for each in dataclasses.fields(Request)) == sorted(classed)
    assert [each.name for each in dataclasses.fields(Place)] == [
        *("name", "latitude", "longitude", "address", "aliases", "precision")
    ]


def test_every_other_text_of_a_plan_is_classed_as_personal_or_not():
    keys = plan_data.DRIVER_KEYS | plan_data.MESSAGE_KEYS | plan_data.PLACE_NAME_KEYS
    others = {name for name in text_fields(Plan) if name.partition(".")[2] not in keys}
    assert others == {*NOT_PERSONAL_IN_A_PLAN.split(), "Outage.reason", "Route.paths"}


def text_fields(kind, name=""):
    if kind is str:
        yield name
    elif dataclasses.is_dataclass(kind) and kind not in (Request, Place):
        for field, hint in typing.get_type_hints(kind).items():
            yield from text_fields(hint, f"{kind.__name__}.{field}")
    for each in typing.get_args(kind):
        yield from text_fields(each, name)

"""Vehicles' places, range, dates and turns; and outages that repeat, or are a driver's."""

import contextlib

import sqlalchemy as sa
from alembic import context, op
from alembic.operations import BatchOperations

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    set_aside = context.script.get_revision("0005").module._views_and_triggers_set_aside
    with set_aside() if is_sqlite else contextlib.nullcontext():
        for name, alter in (("vehicles", _alter_vehicles), ("outages", _alter_outages)):
            highest = _highest_number(name) if is_sqlite else None
            with op.batch_alter_table(name, table_kwargs={"sqlite_autoincrement": True}) as table:
                dates = alter(table)
                for column in dates if is_sqlite else ():
                    is_a_date = f"{column} IS date({column}, '+0 days')"
                    table.create_check_constraint(f"{column}_as_yyyy_mm_dd", is_a_date)
            if highest:
                _set_highest_number(name, highest)


def _alter_vehicles(table: BatchOperations) -> list[str]:
    """Add the columns, and return the names of those that hold dates."""
    dates = ["in_service_from", "in_service_until"]
    for name in ("shift_gap", "other_turns"):
        table.add_column(sa.Column(name, sa.Text))
    for name in ("wheelchair_places", "stretcher_places", "seats_per_wheelchair"):
        table.add_column(sa.Column(name, sa.Integer))
    table.add_column(sa.Column("end_place", sa.Text))
    table.add_column(sa.Column("max_km", sa.Double))
    for name in dates:
        table.add_column(sa.Column(name, sa.Date))
    for name, condition in (
        ("wheelchair_places_from_0_to_99", "wheelchair_places BETWEEN 0 AND 99"),
        ("stretcher_places_from_0_to_99", "stretcher_places BETWEEN 0 AND 99"),
        ("seats_per_wheelchair_from_0_to_9", "seats_per_wheelchair BETWEEN 0 AND 9"),
        ("max_km_in_range", "max_km > 0 AND max_km <= 100000"),
        ("in_service_until_not_before_from", "in_service_until >= in_service_from"),
    ):
        table.create_check_constraint(name, condition)
    return dates


def _alter_outages(table: BatchOperations) -> list[str]:
    """Add the columns, and return the names of those that hold dates."""
    table.alter_column("vehicle", server_default="")
    for name in ("driver", "repeat", "except_dates"):
        table.add_column(sa.Column(name, sa.Text))
    table.add_column(sa.Column("repeat_until", sa.Date))
    table.create_check_constraint("repeat_until_not_before_date", "repeat_until >= date")
    return ["repeat_until"]


def _highest_number(name: str) -> int | None:
    """SQLite makes the table anew, and would forget the numbers of its deleted last rows."""
    query = sa.text("SELECT seq FROM sqlite_sequence WHERE name = :name")
    return op.get_bind().execute(query, {"name": name}).scalar()


def _set_highest_number(name: str, number: int) -> None:
    for statement in (
        "DELETE FROM sqlite_sequence WHERE name = :name",
        "INSERT INTO sqlite_sequence (name, seq) VALUES (:name, :number)",
    ):
        op.get_bind().execute(sa.text(statement), {"name": name, "number": number})

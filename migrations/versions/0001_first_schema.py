"""Places, vehicles, requests, plans and runs."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_RANDOM_ID = {
    "sqlite": "('S-' || hex(randomblob(4)))",
    "postgresql": "'S-' || upper(substr(md5(random()::text), 1, 8))",
}
_MOMENT = sa.DateTime(timezone=True)
_LATEST = "plans.version = (SELECT max(version) FROM plans AS other WHERE other.date = plans.date)"


def upgrade() -> None:
    _create_fleet()
    _create_requests()
    _create_plans()
    _create_parts_of_plans()
    op.execute(f"""
        CREATE VIEW current_assignments AS
        SELECT plans.date, plans.version, request, leg, assignments.vehicle, driver, plate,
               pickup, dropoff
        FROM plans
        JOIN assignments ON assignments.plan = plans.number
        JOIN routes ON routes.plan = plans.number AND routes.vehicle = assignments.vehicle
        WHERE {_LATEST}
    """)
    op.execute(f"""
        CREATE VIEW current_unserved AS
        SELECT plans.date, plans.version, request, reason, message
        FROM plans JOIN unserved ON unserved.plan = plans.number
        WHERE {_LATEST}
    """)


def _required(kind: Any, *names: str, default: Any = None) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False, server_default=default) for name in names]


def _optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def _create_numbered(table: str, *parts: Any) -> None:
    key = sa.PrimaryKeyConstraint("number", name=f"{table}_key")
    op.create_table(table, *_required(sa.Integer, "number"), *parts, key)


def _create_fleet() -> None:
    _create_numbered(
        "places",
        *_required(sa.Text, "name"),
        *_required(sa.Double, "latitude", "longitude"),
        *_required(sa.Text, "address", "aliases", default=""),
        sa.UniqueConstraint("name", name="places_name_unique"),
        sa.CheckConstraint("name <> ''", "name_not_empty"),
        sa.CheckConstraint("latitude BETWEEN -90 AND 90", "latitude_in_degrees"),
        sa.CheckConstraint("longitude BETWEEN -180 AND 180", "longitude_in_degrees"),
    )
    _create_numbered(
        "vehicles",
        *_required(sa.Text, "id"),
        *_required(sa.Integer, "seats"),
        *_required(sa.Text, "base"),
        *_required(sa.Text, "shift_start", default="06:00"),
        *_required(sa.Text, "shift_end", default="18:00"),
        *_required(sa.Text, "driver", "plate", default=""),
        *_required(sa.Double, "cost_per_km", default=sa.text("1")),
        *_required(sa.Double, "fixed_cost", default=sa.text("0")),
        *_optional(sa.Text, "source"),
        sa.UniqueConstraint("id", name="vehicles_id_unique"),
        sa.CheckConstraint("id <> ''", "id_not_empty"),
        sa.CheckConstraint("seats BETWEEN 1 AND 999", "seats_from_1_to_999"),
        sa.CheckConstraint("cost_per_km >= 0 AND fixed_cost >= 0", "costs_not_negative"),
    )


def _create_requests() -> None:
    dialect = op.get_bind().dialect.name
    is_a_date = sa.CheckConstraint("date IS date(date, '+0 days')", "date_as_yyyy_mm_dd")
    _create_numbered(
        "requests",
        *_required(sa.Text, "id", default=sa.text(_RANDOM_ID[dialect])),
        *_required(sa.Date, "date"),
        *_required(sa.Text, "depart"),
        *_optional(sa.Text, "return_at"),
        *_required(sa.Text, "origin", "destination", default=""),
        *_required(sa.Integer, "passengers"),
        *_required(sa.Double, "priority", default=sa.text("1")),
        *_optional(sa.Text, "requester", "names", "phone", "purpose"),
        *_required(sa.Text, "status", default="booked"),
        *_optional(sa.Double, "origin_latitude", "origin_longitude"),
        *_optional(sa.Double, "destination_latitude", "destination_longitude"),
        *_optional(sa.Text, "source", "source_status"),
        sa.UniqueConstraint("date", "id", name="requests_date_id_unique"),
        sa.CheckConstraint("id <> ''", "id_not_empty"),
        sa.CheckConstraint("date BETWEEN '1900-01-01' AND '2999-12-31'", "date_in_range"),
        *([is_a_date] if dialect == "sqlite" else []),
        sa.CheckConstraint("passengers BETWEEN 1 AND 999", "passengers_from_1_to_999"),
        sa.CheckConstraint("priority > 0", "priority_above_0"),
        sa.CheckConstraint("status IN ('booked', 'cancelled')", "status_booked_or_cancelled"),
    )
    op.create_index("requests_by_source", "requests", ["source"])
    _create_numbered(
        "rejected_rows",
        *_required(sa.Text, "source"),
        *_optional(sa.Date, "date"),
        *_required(sa.Text, "file", "sheet"),
        *_required(sa.Integer, "row_number"),
        *_required(sa.Text, "column_name", "heading", "message"),
    )
    op.create_index("rejected_rows_by_date", "rejected_rows", ["date"])


def _create_plans() -> None:
    _create_numbered(
        "runs",
        *_required(sa.Text, "command"),
        *_optional(sa.Date, "date"),
        *_required(_MOMENT, "started_at"),
        *_optional(_MOMENT, "finished_at"),
        *_required(sa.Text, "outcome", default="running"),
        *_required(sa.Text, "log", default=""),
    )
    op.create_index("runs_by_command_date", "runs", ["command", "date"])
    _create_numbered(
        "plans",
        *_required(sa.Date, "date"),
        *_required(sa.Integer, "version"),
        *_required(_MOMENT, "made_at"),
        *_required(sa.Text, "made_by"),
        *_optional(sa.Integer, "run"),
        *_required(sa.Integer, "requests", "served", "vehicles_used"),
        *_required(sa.Double, "distance_km", "cost"),
        *_required(sa.Text, "algorithm"),
        *_required(sa.BigInteger, "seed"),
        *_required(sa.Integer, "threads"),
        *_required(sa.BigInteger, "iterations"),
        *_required(sa.Double, "seconds"),
        *_required(sa.Boolean, "interrupted"),
        *_optional(_MOMENT, "published_at", "mailed_at"),
        *_required(sa.JSON, "rules", "snapshot"),
        sa.UniqueConstraint("date", "version", name="plans_date_version_unique"),
        sa.ForeignKeyConstraint(["run"], ["runs.number"], "plans_run_exists", ondelete="SET NULL"),
    )


def _create_parts_of_plans() -> None:
    _create_part(
        "routes",
        ["vehicle"],
        *_required(sa.Text, "driver", "plate", "leaves_base", "back_at_base"),
        *_required(sa.Double, "distance_km"),
    )
    _create_part(
        "assignments",
        ["request", "leg"],
        *_required(sa.Text, "vehicle", "pickup", "dropoff"),
        *_required(sa.Integer, "pickup_stop", "dropoff_stop"),
    )
    _create_part("unserved", ["request"], *_required(sa.Text, "reason", "message"))


def _create_part(table: str, key: list[str], *columns: sa.Column[Any]) -> None:
    exists = f"{table}_plan_exists"
    op.create_table(
        table,
        *_required(sa.Integer, "plan"),
        *_required(sa.Text, *key),
        *columns,
        sa.PrimaryKeyConstraint("plan", *key, name=f"{table}_key"),
        sa.ForeignKeyConstraint(["plan"], ["plans.number"], exists, ondelete="CASCADE"),
    )

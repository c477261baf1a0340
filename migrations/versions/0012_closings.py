"""The closing of a day and its corrections, with their trip results and odometer readings."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.create_table(
        "closings",
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("made_by", sa.Text, nullable=False),
        sa.Column("reason", sa.Text, nullable=False, server_default=""),
        sa.PrimaryKeyConstraint("number", name="closings_key"),
    )
    op.create_index("closings_by_date", "closings", ["date"])
    op.create_table(
        "trip_results",
        sa.Column("closing", sa.Integer, nullable=False),
        sa.Column("request", sa.Text, nullable=False),
        sa.Column("leg", sa.Text, nullable=False),
        sa.Column("result", sa.Text, nullable=False),
        sa.Column("passengers", sa.Integer, nullable=False),
        sa.Column("department", sa.Text, nullable=False, server_default=""),
        sa.Column("vehicle", sa.Text, nullable=False, server_default=""),
        sa.Column("pickup", sa.Text),
        sa.PrimaryKeyConstraint("closing", "request", "leg", name="trip_results_key"),
        _part_of_a_closing("trip_results"),
    )
    op.create_table(
        "odometer_readings",
        sa.Column("closing", sa.Integer, nullable=False),
        sa.Column("vehicle", sa.Text, nullable=False),
        sa.Column("turn", sa.Integer, nullable=False),
        sa.Column("start_km", sa.Double, nullable=False),
        sa.Column("end_km", sa.Double, nullable=False),
        sa.Column("questioned", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("closing", "vehicle", "turn", name="odometer_readings_key"),
        _part_of_a_closing("odometer_readings"),
    )


def _part_of_a_closing(table: str) -> sa.ForeignKeyConstraint:
    name = f"{table}_closing_exists"
    return sa.ForeignKeyConstraint(["closing"], ["closings.number"], name, ondelete="CASCADE")

"""A route for each turn of a vehicle, and an assignment for each part of a party."""

import contextlib

import sqlalchemy as sa
from alembic import context, op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    set_aside = context.script.get_revision("0005").module._views_and_triggers_set_aside
    with set_aside() if is_sqlite else contextlib.nullcontext():
        with op.batch_alter_table("routes") as routes:
            routes.add_column(_count("turn"))
            routes.drop_constraint("routes_key", type_="primary")
            routes.create_primary_key("routes_key", ["plan", "vehicle", "turn"])
        with op.batch_alter_table("assignments") as assignments:
            for name in ("turn", "part", "boarding_minutes", "unconfirmed"):
                assignments.add_column(_count(name))
            assignments.add_column(sa.Column("passengers", sa.Integer))
            assignments.drop_constraint("assignments_key", type_="primary")
            key = ["plan", "vehicle", "pickup_stop", "turn"]
            assignments.create_primary_key("assignments_key", key)
    # In Postgres, replacing a view keeps the rights that others have on it.
    if is_sqlite:
        op.execute("DROP VIEW current_assignments")
    op.execute(f"""
        CREATE {"" if is_sqlite else "OR REPLACE"} VIEW current_assignments AS
        SELECT plans.date, plans.version, request, leg, assignments.vehicle, driver, plate,
               pickup, dropoff, assignments.turn, part, passengers, unconfirmed
        FROM plans
        JOIN assignments ON assignments.plan = plans.number
        JOIN routes ON routes.plan = plans.number AND routes.vehicle = assignments.vehicle
            AND routes.turn = assignments.turn
        WHERE plans.version =
            (SELECT max(version) FROM plans AS other WHERE other.date = plans.date)
    """)


def _count(name: str) -> sa.Column[int]:
    return sa.Column(name, sa.Integer, server_default=sa.text("0"), nullable=False)

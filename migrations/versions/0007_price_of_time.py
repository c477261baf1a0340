"""A request's earliest pickup, which may be its only time, and a vehicle's cost per hour."""

import contextlib

import sqlalchemy as sa
from alembic import context, op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    # A released migration never changes, so its way of keeping views and triggers is safe to use.
    set_aside = context.script.get_revision("0005").module._views_and_triggers_set_aside
    with set_aside() if is_sqlite else contextlib.nullcontext():
        with op.batch_alter_table("requests") as requests:
            requests.add_column(sa.Column("not_before", sa.Text))
            requests.drop_constraint("depart_or_arrive_by", type_="check")
            requests.create_check_constraint(
                "depart_or_arrive_by",
                "depart IS NOT NULL OR arrive_by IS NOT NULL OR not_before IS NOT NULL",
            )
        with op.batch_alter_table("vehicles") as vehicles:
            vehicles.add_column(sa.Column("cost_per_hour", sa.Double))
            # The upper limit also keeps out infinity and Postgres's NaN.
            vehicles.create_check_constraint(
                "cost_per_hour_in_range", "cost_per_hour BETWEEN 0 AND 1000000"
            )

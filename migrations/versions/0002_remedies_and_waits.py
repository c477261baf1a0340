"""Remedies for unserved requests, waits at stops, and the distance without sharing."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("plans", sa.Column("separate_km", sa.Double))
    for name in ("pickup_wait", "dropoff_wait"):
        wait = sa.Column(name, sa.Integer, nullable=False, server_default=sa.text("0"))
        op.add_column("assignments", wait)
    op.add_column("unserved", sa.Column("remedies", sa.Text, nullable=False, server_default=""))
    op.add_column("unserved", sa.Column("details", sa.JSON))
    # In Postgres, replacing a view keeps the rights that others have on it.
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    if is_sqlite:
        op.execute("DROP VIEW current_unserved")
    op.execute(f"""
        CREATE {"" if is_sqlite else "OR REPLACE"} VIEW current_unserved AS
        SELECT plans.date, plans.version, request, reason, message, remedies
        FROM plans JOIN unserved ON unserved.plan = plans.number
        WHERE plans.version =
            (SELECT max(version) FROM plans AS other WHERE other.date = plans.date)
    """)

"""Where a plan's distances came from, and the streets of its routes."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("plans", sa.Column("travel", sa.JSON))
    op.add_column("routes", sa.Column("paths", sa.JSON))

"""A lower bound on a plan's cost, and what it proves."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.add_column("plans", sa.Column("bound", sa.Double))
    op.add_column("plans", sa.Column("proof", sa.JSON(none_as_null=True)))

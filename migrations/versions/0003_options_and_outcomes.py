"""A search's options and stages, and what really became of a request."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("plans", sa.Column("options", sa.JSON))
    op.add_column("plans", sa.Column("stages", sa.JSON))
    op.add_column("requests", sa.Column("outcome", sa.Text))

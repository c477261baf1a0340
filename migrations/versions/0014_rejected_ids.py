"""The id that a rejected row gives, by which a dispatcher looks for it."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.add_column("rejected_rows", sa.Column("row_id", sa.Text))

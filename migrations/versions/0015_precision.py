"""How exactly a place was found, if it was looked up."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.add_column("places", sa.Column("precision", sa.Text))

"""The desk's users, their credentials and submissions, and who owns a request or made a plan."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def _text(name: str) -> sa.Column[str]:
    return sa.Column(name, sa.Text, nullable=False, server_default="")


def upgrade() -> None:
    op.create_table(
        "users",
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("role", sa.Text, nullable=False),
        *map(_text, ("full_name", "vehicle", "language")),
        sa.Column("password_hash", sa.Text),
        sa.PrimaryKeyConstraint("number", name="users_key"),
        sa.UniqueConstraint("name", name="users_name_unique"),
    )
    op.create_table(
        "credentials",
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("account", sa.Integer),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("digest", name="credentials_key"),
        sa.ForeignKeyConstraint(
            ["account"], ["users.number"], name="credentials_account_exists", ondelete="CASCADE"
        ),
    )
    op.create_table(
        "submissions",
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("account", sa.Integer),
        sa.Column("made_by", sa.Text, nullable=False),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("form_key", sa.Text, nullable=False),
        _text("request"),
        sa.Column("leg", sa.Text),
        *map(_text, ("action", "vehicle")),
        sa.Column("turn", sa.Integer, nullable=False, server_default=sa.text("0")),
        sa.Column("amount", sa.Double, nullable=False, server_default=sa.text("0")),
        sa.Column("cells", sa.JSON, nullable=False),
        _text("reply"),
        sa.Column("settled_by", sa.Text),
        sa.Column("settled_at", sa.DateTime(timezone=True)),
        sa.PrimaryKeyConstraint("number", name="submissions_key"),
        sa.UniqueConstraint("form_key", name="submissions_form_key_unique"),
        sa.ForeignKeyConstraint(
            ["account"], ["users.number"], name="submissions_account_exists", ondelete="SET NULL"
        ),
    )
    op.create_index("submissions_by_date", "submissions", ["date"])
    op.create_index("submissions_by_state", "submissions", ["state"])
    op.add_column("requests", sa.Column("owner", sa.Integer))
    op.add_column("requests", sa.Column("form_key", sa.Text))
    op.create_index("requests_by_owner", "requests", ["owner"])
    op.create_index("requests_by_form_key", "requests", ["form_key"])
    op.add_column("plans", sa.Column("author", sa.Text))

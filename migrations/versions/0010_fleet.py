"""The columns for places, range, turns and drivers' outages."""

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    pass

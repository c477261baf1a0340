"""The columns for wheelchairs, boarding, journeys and the other rules of a party."""

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    pass

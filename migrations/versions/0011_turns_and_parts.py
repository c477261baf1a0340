"""A route for each turn of a vehicle, and an assignment for each part of a party."""

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    pass

"""The columns for wheelchairs, boarding, journeys and the other rules of a party."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

_RANGES = {
    "wheelchairs": (0, 999),
    "stretchers": (0, 999),
    "boarding_minutes": (0, 240),
    "max_ride": (5, 1440),
}
_TEXTS = ("journey", "return_to", "return_vehicle", "share_group", "notes", "department", "email")
_FEATURE_LISTS = {"requests": "needs", "vehicles": "features"}
_RESPELT = {
    **dict.fromkeys(("stretchers", "gurney", "maca", "macas", "camilla", "camillas"), "stretcher"),
    "sillas de ruedas": "wheelchair",
}


def upgrade() -> None:
    # Each check is part of its column. SQLite then keeps the table, with its last `number`.
    for name, (low, high) in _RANGES.items():
        check = sa.CheckConstraint(f"{name} BETWEEN {low} AND {high}", f"{name}_in_range")
        op.add_column("requests", sa.Column(name, sa.Integer, check))
    for name in _TEXTS:
        op.add_column("requests", sa.Column(name, sa.Text))
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    checks = [sa.CheckConstraint("split IN (0, 1)", "split_0_or_1")] if is_sqlite else []
    op.add_column("requests", sa.Column("split", sa.Boolean, *checks))
    op.add_column("rejected_rows", sa.Column("journey", sa.Text))
    for table, column in _FEATURE_LISTS.items():
        _respell_features(table, column)


def _respell_features(name: str, column: str) -> None:
    """Store the new synonyms as the reader now gives them, or an import would find them edited."""
    connection = op.get_bind()
    table = sa.table(name, sa.column(column))
    for old in connection.scalars(sa.select(table.c[column]).distinct()).all():
        if (new := _respelt(old)) != old:
            connection.execute(table.update().where(table.c[column] == old).values({column: new}))
    said = sa.table("source_rows", *map(sa.column, ("number", "table_name", "cells")))
    has_one = sa.or_(*(said.c.cells.contains(word) for word in _RESPELT))
    query = sa.select(said.c.number, said.c.cells).where(said.c.table_name == name, has_one)
    for number, text in connection.execute(query).all():
        if column in (cells := json.loads(text)):
            cells[column] = _respelt(cells[column])
            update = said.update().where(said.c.number == number)
            connection.execute(update.values(cells=json.dumps(cells)))


def _respelt(features: object) -> object:
    names = features.split(", ") if isinstance(features, str) else []
    if _RESPELT.keys().isdisjoint(names):
        return features
    return ", ".join(sorted({_RESPELT.get(name, name) for name in names}))
